#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "device/stack/layer.hpp"

namespace wigner {

/// Where the band edge jumps, and by how much from left to right.
struct BandStep {
  double position = 0;
  double height = 0;
};

/// Layers from x = 0 rightwards. The two outer ones are the contacts, and go on for ever.
/// Side 0 is the left, side 1 the right.
class Stack {
 public:
  /// Rows that continue each other become one layer. One with no mass takes that of the gas.
  Stack(std::vector<Layer> rows, const ElectronGas& gas);

  /// The same device at the same x, whose contacts are the innermost layers that screen it from
  /// all beyond them, while they hold up to `voltage`. That is 0 under a linear drop.
  Stack without_caps(double voltage) const;
  /// What that left out on one side, from left to right.
  const std::vector<Layer>& caps(int side) const { return caps_[side]; }

  const std::vector<Layer>& layers() const { return layers_; }
  /// Layer i lies between faces i and i + 1.
  const std::vector<double>& faces() const { return faces_; }
  double temperature() const { return gas().temperature(); }

  const Layer& contact(int side) const { return side == 0 ? layers_.front() : layers_.back(); }
  /// Above the band edge of that contact.
  double fermi_level(int side) const { return fermi_levels_[side]; }
  /// The parabolic gas that holds the contact's doping at that level. In a Kane band its mass is
  /// above the band edge's.
  const ElectronGas& gas(int side = 0) const { return gases_[side]; }
  double lighter_doping() const { return std::min(contact(0).doping, contact(1).doping); }
  /// About the current in A/cm² that the lighter-doped contact sends in.
  double weaker_inflow() const;

  /// Where that contact meets the inner layers.
  double inner_face(int side) const { return faces_[side == 0 ? 1 : layers_.size() - 1]; }
  /// Where it ends on the growth sheet.
  double outer_face(int side) const { return side == 0 ? faces_.front() : faces_.back(); }
  std::vector<BandStep> band_steps() const;
  /// Where the active region ends on that side: at the outermost step or grade of the band edge or
  /// the mass, or with fewer than two such faces at the contact. Beyond it lies the lead.
  double active_face(int side) const { return active_faces_[side]; }
  /// 0 in the active region, rising smoothly to 1 over the first nanometres of each lead.
  double lead_share(double x) const;

  /// Whether all layers have one parabolic band, so that transverse motion separates.
  bool has_one_mass() const;
  /// A face belongs to the layer on its right.
  std::size_t layer_at(double x) const;
  Medium at(double x) const;
  /// On an interface, the mean of the two sides.
  double band_offset(double x) const;
  double mean_doping(double from, double to) const;
  /// The harmonic mean, as for capacitors in series.
  double mean_permittivity(double from, double to) const;
  /// The fixed charge per nm³ of the finite volume about node x, between its two neighbours. Two
  /// nodes share a sheet between them so that the potential is exact at both.
  double fixed_charge(double before, double x, double after) const;

  /// The electrostatic energy of the right contact; that of the left is 0. It sets the right
  /// Fermi level `bias` below the left one, so unequal contacts bring a built-in voltage.
  double right_potential(double bias) const;
  /// The share of right_potential at x, when it drops linearly across the inner layers.
  double linear_share(double x) const;

 private:
  void arrange(double origin, double temperature);
  template <class Property>
  double integral(double from, double to, Property property) const;
  double elastance(double from, double to) const;

  std::vector<Layer> layers_;
  std::array<std::vector<Layer>, 2> caps_;
  std::vector<double> faces_;
  std::array<double, 2> active_faces_{};
  std::array<ElectronGas, 2> gases_;
  std::array<double, 2> fermi_levels_{};
};

}  // namespace wigner
