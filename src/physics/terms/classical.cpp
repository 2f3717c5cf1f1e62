// The limit ħ → 0 of Θ, δV = η·∇V, which gives Liouville's equation, or Vlasov's with a mean field.

#include <algorithm>

#include "physics/terms/terms.hpp"

namespace wigner {
namespace {

void read_classical(const Reading& reading) {
  const Section physics = reading.deck.section("physics");
  if (!physics.flag("classical", false)) return;
  if (std::ranges::any_of(reading.model.potentials,
                          [](const auto& part) { return part->is_band_limited(); })) {
    physics.fail(
        "classical",
        "a sharp edge or a point charge has no classical force that a grid can hold; give a smooth "
        "potential.expression in its place, such as \"0.3*(tanh((x + 2)/0.5) - tanh((x - "
        "2)/0.5))/2\"");
  }
  reading.model.terms.push_back({.name = "physics.classical",
                                 .invariants = {.physical = false},
                                 .summary = "classical: w follows the trajectories",
                                 .suits_gradient_correction = true,
                                 .is_classical = true});
}

}  // namespace

TermKind classical_kind() {
  return {{{"physics.classical", "solve Liouville's or Vlasov's equation instead"}},
          read_classical};
}

}  // namespace wigner
