#include "device/steady/rounded_stack.hpp"

#include <algorithm>
#include <cmath>

#include "core/grid.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

enum Property { band_edge, mass_ratio, inverse_mass };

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
    const double a = p * p / 2;
    const double filter = std::exp(-a) * (1 + a + a * a / 2);
    sum += (1 - filter * filter) * std::cos(p * z) / (4 * a * a);
  }
  return sum * dp / pi;
}

}  // namespace

RoundedStack::RoundedStack(const Device& device, double width) : device_(device), width_(width) {
  constexpr double dx = 1e-6;
  const Stack& stack = device.stack;
  for (std::size_t i = 1; i < stack.layers().size(); ++i) {
    Face face{stack.faces()[i]};
    const double x = face.position;
    for (const Property p : {band_edge, mass_ratio, inverse_mass}) {
      const double left = sharp(i - 1, x)[p], right = sharp(i, x)[p];
      face.step[p] = right - left;
      face.kink[p] = ((sharp(i, x + dx)[p] - right) - (left - sharp(i - 1, x - dx)[p])) / dx;
    }
    if (face.step != Values{} || face.kink != Values{}) faces_.push_back(face);
  }
  restore_lost_parts();
  if (!stack.has_one_mass() && !faces_.empty()) tabulate_coordinate();
}

RoundedStack::Values RoundedStack::sharp(std::size_t layer, double x) const {
  const Stack& stack = device_.stack;
  const double depth = x - stack.faces()[layer];
  const double ratio = device_.mass(layer, depth) / stack.gas().mass();
  return {stack.layers()[layer].at(depth).band_offset, ratio, 1 / ratio};
}

// In ψ' = m χ, χ' = 2 (V − E) ψ/ħ², let a and b be the integrals of the parts that m and V have
// lost. Averaged over their ripples, they add −a s to m and b s to V, s = 2 (a (V − E) − b m)/ħ².
void RoundedStack::restore_lost_parts() {
  const Stack& stack = device_.stack;
  const double scale =
      2 * stack.gas().mass() * std::pow(width_, 3) / std::pow(device_units.hbar, 2);
  for (Face& face : faces_) {
    const Values right = sharp(stack.layer_at(face.position), face.position);
    const double height = right[band_edge] - face.step[band_edge] / 2 - device_.mass_energy;
    const double mass = right[mass_ratio] - face.step[mass_ratio] / 2;
    double coupling = 0;
    for (const Face& other : faces_) {
      coupling += (other.step[mass_ratio] * height - other.step[band_edge] * mass) *
                  lost_coupling((other.position - face.position) / width_);
    }
    face.spike = {scale * coupling * face.step[band_edge],
                  -scale * coupling * face.step[mass_ratio]};
  }
}

RoundedStack::Values RoundedStack::rounded(double x) const {
  Values values = sharp(device_.stack.layer_at(x), x);
  const double reach = filter_reach * width_;
  for (auto face = std::ranges::lower_bound(faces_, x - reach, {}, &Face::position);
       face != faces_.end() && face->position < x + reach; ++face) {
    const double z = (x - face->position) / width_;
    const double step = rounded_step(z) - (x >= face->position ? 1 : 0);
    const double kink =
        face->kink == Values{} ? 0 : width_ * (rounded_corner(z) - std::max(z, 0.0));
    const double spike = rounded_spike(z) / width_;
    for (const Property p : {band_edge, mass_ratio, inverse_mass}) {
      values[p] += face->step[p] * step + face->kink[p] * kink + face->spike[p] * spike;
    }
  }
  return values;
}

double RoundedStack::stretch(double x) const { return std::sqrt(rounded(x)[mass_ratio]); }

void RoundedStack::tabulate_coordinate() {
  const double first = faces_.front().position - filter_reach * width_;
  last_x_ = faces_.back().position + filter_reach * width_;
  const Axis x{first, last_x_, std::llround(std::min(16 * (last_x_ - first) / width_, 2e6))};
  std::vector<double> u{first};
  for (Index i = 0; i < x.cells; ++i) {
    const double middle = stretch(x.node(i) + x.spacing() / 2);
    u.push_back(u.back() +
                x.spacing() / 6 * (stretch(x.node(i)) + 4 * middle + stretch(x.node(i + 1))));
  }
  if (!std::isfinite(u.back())) {
    throw InputError(
        "device.layers: the masses differ too much for the Wigner solver to round their steps; set "
        "device.solver = \"coherent\"");
  }
  u_range_ = {first, u.back()};
  last_stretch_ = stretch(last_x_);
  x_of_u_.emplace(std::move(u), x.coordinates(), Shape::smooth);
}

double RoundedStack::x_at(double u) const {
  if (!x_of_u_ || u <= u_range_[0]) return u;
  return u < u_range_[1] ? (*x_of_u_)(u) : last_x_ + (u - u_range_[1]) / last_stretch_;
}

double RoundedStack::potential(double u, double transverse) const {
  const double x = x_at(u);
  const Values here = rounded(x);
  const double band = here[band_edge] + transverse * (here[inverse_mass] - 1);
  if (!x_of_u_ || u <= u_range_[0] || u >= u_range_[1]) return band;
  // (ħ²/2m0) f''(u)/f with f = m^(−¼), in derivatives along x.
  const double dx = width_ / 500;
  const double m = here[mass_ratio];
  const double before = rounded(x - dx)[mass_ratio], after = rounded(x + dx)[mass_ratio];
  const double slope = (after - before) / (2 * dx * m);
  const double curvature = (after - 2 * m + before) / (dx * dx * m);
  return band + std::pow(device_units.hbar, 2) / (8 * m * device_.stack.gas().mass()) *
                    (1.75 * slope * slope - curvature);
}

double RoundedStack::linear_share(double x) const {
  const Stack& stack = device_.stack;
  const auto corner = [&](int side) {
    return rounded_corner((x - stack.inner_face(side)) / width_);
  };
  return (corner(0) - corner(1)) * width_ / (stack.inner_face(1) - stack.inner_face(0));
}

}  // namespace wigner
