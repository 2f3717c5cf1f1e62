#include "physics/terms/coherence_absorber.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "physics/terms/terms.hpp"

namespace wigner {
namespace {

/// Zero, unless there are absorbing layers.
double usual_absorber_rate(const Reading& reading) {
  const Section layers = reading.deck.section("absorber");
  if (!layers.exists()) return 0;
  const Grid& grid = reading.model.grid;
  const Point widths = layers.per_axis("width", grid.dimension(), true);
  const Point speeds = top_speeds(grid.k, reading.model.transport.velocity);
  double rate = 0;
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    // A coherence crosses the absorber's whole band, η_max wide with a mean rate of A/3, at the
    // speed with which its two ends part. That is rarely more than the top speed.
    if (widths[axis] > 0)
      rate = std::max(rate, 3 * 10 * speeds[axis] / grid.k[axis].max_frequency());
  }
  // By itself it must not make an explicit step unstable.
  return reading.step_has_limit ? std::min(rate, 0.1 / (reading.step * grid.dimension())) : rate;
}

void read_coherence_absorber(const Reading& reading) {
  const double rate = reading.deck.section("method").non_negative("coherence_absorber",
                                                                  usual_absorber_rate(reading));
  if (rate > 0) reading.model.terms.push_back(coherence_absorber_term(rate, reading.model.grid.k));
}

}  // namespace

double coherence_absorber_shape(double eta, const Axis& k) {
  return std::pow(std::max(0.0, 2 * std::abs(eta) / k.max_frequency() - 1), 2);
}

EquationTerm coherence_absorber_term(double rate, const Mesh& waves) {
  const auto damping = [rate, waves](const Point& eta) {
    double shape = 0;
    for (int axis = 0; axis < waves.dimension(); ++axis)
      shape += coherence_absorber_shape(eta[axis], waves[axis]);
    return rate * shape;
  };
  return {.name = "the coherence absorber",
          .invariants = {.purity = false},
          .stiffness = {.damping = rate * waves.dimension()},
          .build = [damping](const TermContext&,
                             Operators& operators) { operators.dampings.emplace_back(damping); },
          .summary = fmt::format(
              "coherence absorber: a rate of up to {:g}, on coherences longer than {:.3g} along x",
              rate, waves[0].max_frequency() / 2),
          .suits_gradient_correction = true,
          .absorbs_far_coherences = true};
}

TermKind coherence_absorber_kind() {
  return {{{"method.coherence_absorber", "the peak rate at which long coherences are removed"}},
          read_coherence_absorber};
}

}  // namespace wigner
