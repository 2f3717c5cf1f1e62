#include "device/stack/rounded_band.hpp"

#include <algorithm>
#include <cmath>

#include "core/grid.hpp"

namespace wigner {
namespace {

/// In widths: past it the filter has no effect in double precision.
constexpr double filter_reach = 9;

double normal_density(double z) { return std::exp(-z * z / 2) / std::sqrt(2 * pi); }
double normal_share(double z) { return std::erfc(-z / std::sqrt(2.0)) / 2; }

/// The filter applied to δ(z), to its integral the unit step, and to max(z, 0).
double rounded_spike(double z) {
  if (std::abs(z) > filter_reach) return 0;
  return normal_density(z) * (15 - 10 * z * z + z * z * z * z) / 8;
}

double rounded_step(double z) {
  if (std::abs(z) > filter_reach) return z > 0 ? 1 : 0;
  return normal_share(z) + normal_density(z) * z * (7 - z * z) / 8;
}

double rounded_corner(double z) {
  if (std::abs(z) > filter_reach) return std::max(z, 0.0);
  return z * normal_share(z) + normal_density(z) * (3 + z * z) / 8;
}

/// (1/π) ∫ (1 − F²) cos(pz) / p⁴ dp over p > 0, for two steps z widths apart.
double lost_coupling(double z) {
  if (std::abs(z) > 2 * filter_reach) return 0;
  constexpr double dp = 0.02;
  double sum = 0;
  for (double p = dp / 2; p < 100; p += dp) {
    const double u = p * p / 2;
    const double filter = std::exp(-u) * (1 + u + u * u / 2);
    sum += (1 - filter * filter) * std::cos(p * z) / (4 * u * u);
  }
  return sum * dp / pi;
}

}  // namespace

RoundedBand::RoundedBand(const Stack& stack, double width)
    : steps_(stack.band_steps()),
      left_offset_(stack.contact(0).band_offset),
      faces_{stack.inner_face(0), stack.inner_face(1)},
      width_(width) {
  // A component V_p of the potential lowers a slow electron's energy by 2m |V_p|² / (ħp)².
  const double scale = 2 * stack.gas().mass() * std::pow(width, 3) / std::pow(device_units.hbar, 2);
  for (const BandStep& step : steps_) {
    double coupling = 0;
    for (const BandStep& other : steps_) {
      coupling += other.height * lost_coupling((other.position - step.position) / width);
    }
    well_areas_.push_back(scale * step.height * coupling);
  }
}

double RoundedBand::offset(double x) const {
  double sum = left_offset_;
  for (std::size_t i = 0; i < steps_.size(); ++i) {
    const double z = (x - steps_[i].position) / width_;
    sum += steps_[i].height * rounded_step(z) - well_areas_[i] * rounded_spike(z) / width_;
  }
  return sum;
}

double RoundedBand::linear_share(double x) const {
  const auto corner = [&](int side) { return rounded_corner((x - faces_[side]) / width_); };
  return (corner(0) - corner(1)) * width_ / (faces_[1] - faces_[0]);
}

}  // namespace wigner
