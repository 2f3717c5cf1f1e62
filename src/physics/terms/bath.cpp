// Friction and diffusion in k and in x, as [environment] gives them.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "physics/terms/bath_operators.hpp"
#include "physics/terms/terms.hpp"

namespace wigner {
namespace {

Stiffness bath_stiffness(const BathRates& rates, const Grid& grid) {
  const auto reach = [](const Axis& axis) {
    return std::max(std::abs(axis.min), std::abs(axis.max));
  };
  Stiffness stiffness;
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    const double eta = grid.k[axis].max_frequency();
    const double q = grid.x[axis].max_frequency();
    stiffness.damping += rates.diffusion_k * eta * eta + rates.diffusion_x * q * q +
                         2 * std::abs(rates.diffusion_xk) * q * eta;
    stiffness.oscillation +=
        rates.friction_k * reach(grid.k[axis]) * eta + rates.friction_x * reach(grid.x[axis]) * q;
  }
  return stiffness;
}

/// The rate at which the grid's worst wave grows, where D_xk² exceeds D_k D_x.
double antidiffusion(const BathRates& rates, const Grid& grid) {
  const double cross = std::abs(rates.diffusion_xk);
  // With one wavenumber at its end, and the other where it does most harm.
  const auto worst = [&](double end, double at_end, double other_end, double of_other) {
    const double other = of_other * other_end > cross * end ? cross * end / of_other : other_end;
    return 2 * cross * end * other - at_end * end * end - of_other * other * other;
  };
  double growth = 0;
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    const double eta = grid.k[axis].max_frequency();
    const double q = grid.x[axis].max_frequency();
    growth += std::max({0.0, worst(q, rates.diffusion_x, eta, rates.diffusion_k),
                        worst(eta, rates.diffusion_k, q, rates.diffusion_x)});
  }
  return growth;
}

void check_bath(const Reading& reading, const Section& table, const BathRates& rates) {
  const Model& model = reading.model;
  if (rates.couples_x() && model.has_inflow()) {
    table.fail(rates.friction_x != 0    ? "friction_x"
               : rates.diffusion_x != 0 ? "diffusion_x"
                                        : "diffusion_xk",
               "moves w across a face against the flow, of which an inflow boundary says nothing; "
               "remove it, or use \"zero\" or \"periodic\" boundaries");
  }
  for (const Axis& x : model.grid.x.axes()) {
    if (2 * rates.diffusion_x * reading.step <= x.length() * x.length()) continue;
    table.fail("diffusion_x",
               "spreads w over the whole domain in one step; lower it, or shorten time.step");
  }
  if (rates.diffusion_xk == 0) return;
  if (antidiffusion(rates, model.grid) * reading.deck.section("time").number("end") >
      std::log(1e3)) {
    table.fail(
        "diffusion_xk",
        fmt::format(
            "is larger than sqrt(diffusion_k * diffusion_x) = {:g}, so diffusion runs backwards "
            "and the grid's shortest waves would blow up; lower it, or raise those two",
            std::sqrt(rates.diffusion_k * rates.diffusion_x)));
  }
  for (const EquationTerm& term : model.terms) {
    if (reading.step_has_limit || !term.bends_flight) continue;
    table.fail("diffusion_xk",
               "with " + term.name +
                   " a splitting would take it to first order only; use method.scheme = \"adams\"");
  }
}

/// Warns unless D_k D_x − D_xk² ≥ (γ_k + γ_x)²/16, which keeps a density matrix one.
bool check_lindblad_form(const Reading& reading, const Section& table, const BathRates& rates) {
  const double needed =
      std::pow(rates.friction_k + rates.friction_x, 2) / 16 + std::pow(rates.diffusion_xk, 2);
  const double product = rates.diffusion_k * rates.diffusion_x;
  if (product >= (1 - 1e-6) * needed) return true;
  if (reading.model.any_term(&EquationTerm::is_classical)) return false;
  reading.warnings.push_back(fmt::format(
      "{} is not of Lindblad form, so the state may stop being physical: diffusion_k * diffusion_x "
      "is "
      "{:.4g}, below diffusion_xk^2 + (friction_k + friction_x)^2/16 = {:.4g}; {}",
      table.where(""), product, needed,
      rates.diffusion_k > 0 ? fmt::format("raise diffusion_x to {:.7g}", needed / rates.diffusion_k)
                            : "raise both"));
  return false;
}

void read_bath(const Reading& reading) {
  const Section table = reading.deck.section("environment");
  if (!table.exists()) return;
  const BathRates rates{table.non_negative("friction_k", 0), table.non_negative("friction_x", 0),
                        table.non_negative("diffusion_k", 0), table.non_negative("diffusion_x", 0),
                        table.number("diffusion_xk", 0)};
  if (!rates.couples_x() && rates.friction_k == 0 && rates.diffusion_k == 0) return;
  check_bath(reading, table, rates);
  const bool only_spreads =
      rates.friction_k + rates.friction_x == 0 && antidiffusion(rates, reading.model.grid) == 0;
  // In a magnetic field the components of k do not commute, and that test is not enough.
  const bool is_physical =
      check_lindblad_form(reading, table, rates) && reading.model.material.magnetic == Point{};
  reading.model.terms.push_back(
      {.name = "the bath of [environment]",
       .invariants = {.energy = false,
                      .purity = false,
                      .bounded_square = only_spreads,
                      .physical = is_physical},
       .stiffness = bath_stiffness(rates, reading.model.grid),
       .memory =
           [rates](const Placement& placement) { return bath_memory(rates, placement.model); },
       .build = [rates](const TermContext& context,
                        Operators& operators) { build_bath(rates, context, operators); }});
}

}  // namespace

TermKind bath_kind() {
  return {{{"environment.friction_k", "the rate at which k shrinks"},
           {"environment.friction_x", "the rate at which x shrinks"},
           {"environment.diffusion_k", "half the rate at which the variance of k grows"},
           {"environment.diffusion_x", "the same for x"},
           {"environment.diffusion_xk", "the same for their covariance"}},
          read_bath};
}

}  // namespace wigner
