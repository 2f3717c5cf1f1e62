#include "reading/readers.hpp"

namespace wigner {

void read_method(const Deck& deck, Problem& problem) {
  const Section table = deck.section("method");
  Method& method = problem.method;
  method.scheme = static_cast<Scheme>(
      table.choice("scheme", {"adams", "adams-pc", "strang", "split4"}, "adams"));
  // Options of the schemes and shifts not chosen are still checked, if they are given.
  const auto wanted = [&](const char* key, bool applies) { return applies || table.has(key); };
  if (wanted("order", method.is_adams())) {
    method.order = static_cast<int>(table.integer("order", 1, Method::max_order, method.order));
  }
  if (wanted("startup", method.is_adams())) {
    method.startup = static_cast<Startup>(
        table.choice("startup", {"runge-kutta", "predictor-corrector"}, "runge-kutta"));
  }
  if (wanted("startup_substeps", method.startup == Startup::predictor_corrector)) {
    method.startup_substeps =
        static_cast<int>(table.integer("startup_substeps", 1, 1000, method.startup_substeps));
  }
  method.planning =
      static_cast<Planning>(table.choice("planning", {"estimate", "measure"}, "estimate"));

  TransportSettings& transport = problem.transport;
  transport.shift = static_cast<ShiftKind>(
      table.choice("shift", {"spline", "lagrange", "fourier", "linear", "upwind"}, "spline"));
  if (wanted("points", transport.shift == ShiftKind::lagrange)) {
    transport.lagrange_points =
        static_cast<int>(table.integer("points", 4, 12, transport.lagrange_points));
  }
}

void check_method(const Deck& deck, const Problem& problem) {
  const Section table = deck.section("method");
  const Method& method = problem.method;
  if (problem.transport.shift == ShiftKind::fourier && !problem.grid.x.fully_periodic()) {
    table.fail("shift",
               "the Fourier shift needs every boundary to be \"periodic\"; set them so, or use "
               "\"lagrange\"");
  }
  if (method.is_adams() && method.startup == Startup::predictor_corrector && method.order > 3) {
    table.fail("startup", "this start-up cannot keep an order above 3; use \"runge-kutta\"");
  }
  if (method.scheme != Scheme::split4) return;
  const auto refuse_if = [&](bool present, const std::string& what) {
    if (!present) return;
    table.fail("scheme", "split4 cannot keep its fourth order with " + what +
                             ", since its middle kick corrects for a given potential and a "
                             "parabolic band only; use \"strang\" or \"adams\"");
  };
  refuse_if(problem.collisions.has_value(), "collisions");
  refuse_if(problem.poisson.has_value(), "Poisson's equation");
  refuse_if(deck.section("physics").has("velocity"), "physics.velocity");
}

}  // namespace wigner
