#pragma once

#include <functional>
#include <string>
#include <vector>

#include "device/stack/medium.hpp"

namespace wigner {

/// The medium that it inherits is the one at its left face.
struct Layer : Medium {
  Layer(double nm = 0, double offset = 0, double donors = 0, double epsilon = Medium{}.permittivity)
      : Medium{offset, donors, epsilon}, thickness(nm) {}
  Layer(double nm, const Medium& medium) : Medium(medium), thickness(nm) {}

  double thickness;
  /// Positive charges per nm² at the left face, polarisation included.
  double sheet_charge = 0;
  /// Of a graded layer: the medium at a depth from the left face. It is smooth, and goes on past
  /// the right face, so that the next layer can be recognised as more of the same grade.
  std::function<Medium(double depth)> grade;
  std::string name;
  std::string material;

  Medium at(double depth) const { return grade ? grade(depth) : Medium(*this); }
  /// Side 0 is the left, side 1 the right.
  Medium at_face(int side) const { return at(side * thickness); }
};

/// Joins each layer to the one before it if it only continues that one. A stack that would be left
/// with no inner layer keeps its first and last rows apart.
std::vector<Layer> merge_layers(const std::vector<Layer>& rows);

/// The index of the innermost layer on that side that can stand for the contact: one so thick and
/// well doped that it screens the device from the caps beyond, even when it holds `voltage`.
std::size_t find_reservoir(const std::vector<Layer>& layers, int side, double temperature,
                           double voltage);

/// How deep a voltage depletes a doped medium, if an undoped `gap` in nm shares that voltage.
double depletion_depth(const Medium& medium, double voltage, double gap = 0);

}  // namespace wigner
