#include "stepping/schemes.hpp"

namespace wigner {

const std::vector<SchemeKind>& scheme_kinds() {
  static const std::vector<SchemeKind> kinds{
      WIGNER_KIND(SchemeKind, adams_kind),
      WIGNER_KIND(SchemeKind, adams_pc_kind),
      WIGNER_KIND(SchemeKind, strang_kind),
      WIGNER_KIND(SchemeKind, split4_kind),
  };
  return kinds;
}

const SchemeKind& Method::kind() const { return scheme_kinds()[static_cast<std::size_t>(scheme)]; }

bool Method::has_step_limit() const { return kind().characteristic != nullptr; }

double Problem::kick_duration() const {
  const int divisor = method.kind().kick_divisor;
  return divisor == 0 ? 0 : step / divisor;
}

Keys method_keys() {
  const Keys shared{
      {"method.scheme", "how a step is taken"},
      {"method.shift", "how free flight is interpolated"},
      {"method.points", "of the Lagrange stencil"},
      {"method.planning", "whether FFTW's plans are estimated or timed"},
      {"method.precision", "of fields, transforms, shifts and messages: double or single"}};
  return shared + keys_of(scheme_kinds());
}

void read_scheme(const Deck& deck, Problem& problem) {
  const Section table = deck.section("method");
  Method& method = problem.method;
  const SchemeKind& chosen = choose_kind(table, "scheme", scheme_kinds(), "adams");
  method.scheme = static_cast<Scheme>(&chosen - scheme_kinds().data());
  for (const SchemeKind& kind : scheme_kinds()) {
    if (kind.read != nullptr) kind.read(table, &kind == &chosen, method);
  }
  method.planning =
      static_cast<Planning>(table.choice("planning", {"estimate", "measure"}, "estimate"));
  method.precision =
      static_cast<Precision>(table.choice("precision", {"double", "single"}, "double"));
}

void read_shift(const Deck& deck, Problem& problem) {
  const Section table = deck.section("method");
  TransportSettings& transport = problem.transport;
  transport.shift = static_cast<ShiftKind>(
      table.choice("shift", {"spline", "lagrange", "fourier", "linear", "upwind"}, "spline"));
  if (transport.shift == ShiftKind::lagrange || table.has("points")) {
    transport.lagrange_points =
        static_cast<int>(table.integer("points", 4, 12, transport.lagrange_points));
  }
}

void check_method(const Deck& deck, const Problem& problem) {
  const Section table = deck.section("method");
  if (problem.transport.shift == ShiftKind::fourier && !problem.grid.x.fully_periodic()) {
    table.fail("shift",
               "the Fourier shift needs every boundary to be \"periodic\"; set them so, or use "
               "\"lagrange\"");
  }
  if (const auto check = problem.method.kind().check) check(table, problem);
}

}  // namespace wigner
