#pragma once

#include <optional>
#include <vector>

#include "device/steady/device.hpp"
#include "tables/interpolation.hpp"

namespace wigner {

/// A stack as a k grid can carry it: with rounded steps, and with one mass.
///
/// A sharp step scatters to every k, and what wraps round the grid leaks through the barriers.
/// A hard cut of its spectrum rings all the way to the contacts, which drain the ringing as a false
/// current. So the spectra of the band edge and the mass are multiplied by F = e^(−a) (1 + a +
/// a²/2), a = (p·width)²/2, which is flat to sixth order and leaves them alone a few widths away.
/// What the lost parts did to the electrons in second order is put back as a spike at each step.
///
/// In the coordinate u = ∫ √(m/m0) dx, where m0 is the left contact's mass, −(ħ²/2) ∂x (1/m) ∂x
/// is the kinetic energy of the constant mass m0 plus a potential. The flux is the same in u and x,
/// and n dx = n_u du. In the left contact u is x.
class RoundedStack {
 public:
  RoundedStack(const Device& device, double width);

  double x_at(double u) const;
  /// For electrons whose transverse energy in the left contact is `transverse`.
  double potential(double u, double transverse) const;
  /// du/dx
  double stretch(double x) const;
  /// Stack::linear_share with its two corners rounded by the same filter.
  double linear_share(double x) const;

 private:
  /// What is rounded: the band edge, m/m0 and m0/m.
  using Values = std::array<double, 3>;
  struct Face {
    double position = 0;
    Values step{};
    Values kink{};
    Values spike{};  ///< its area
  };

  Values sharp(std::size_t layer, double x) const;
  Values rounded(double x) const;
  void restore_lost_parts();
  void tabulate_coordinate();

  const Device& device_;
  double width_;
  std::vector<Face> faces_;
  /// Where the mass varies, if it does.
  std::optional<Curve> x_of_u_;
  std::array<double, 2> u_range_{};
  double last_x_ = 0;
  double last_stretch_ = 1;
};

}  // namespace wigner
