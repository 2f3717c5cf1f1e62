// What the Adams schemes of adams.cpp declare.

#include "stepping/adams_weights.hpp"
#include "stepping/schemes.hpp"
#include "stepping/startup.hpp"

namespace wigner {
namespace {

void read_adams(const Section& table, bool is_chosen, Method& method) {
  const auto wanted = [&](const char* key, bool applies) { return applies || table.has(key); };
  if (wanted("order", is_chosen)) {
    method.order = static_cast<int>(table.integer("order", 1, Method::max_order, method.order));
  }
  if (wanted("startup", is_chosen)) {
    method.startup = static_cast<Startup>(
        table.choice("startup", {"runge-kutta", "predictor-corrector"}, "runge-kutta"));
  }
  if (wanted("startup_substeps", method.startup == Startup::predictor_corrector)) {
    method.startup_substeps =
        static_cast<int>(table.integer("startup_substeps", 1, 1000, method.startup_substeps));
  }
}

void check_adams(const Section& table, const Problem& problem) {
  if (problem.method.startup == Startup::predictor_corrector && problem.method.order > 3) {
    table.fail("startup", "this start-up cannot keep an order above 3; use \"runge-kutta\"");
  }
}

Polynomial explicit_characteristic(const Method& method, std::complex<double> z) {
  Polynomial polynomial{1};
  for (int j = 0; j < method.order; ++j) {
    polynomial.push_back(-((j == 0 ? 1.0 : 0.0) + z * adams_bashforth[method.order - 1][j]));
  }
  return polynomial;
}

Polynomial corrected_characteristic(const Method& method, std::complex<double> z) {
  const AdamsWeights& corrector = adams_moulton[method.order - 1];
  Polynomial polynomial = explicit_characteristic(method, z);
  for (int j = 0; j < method.order; ++j) {
    const double history = j + 1 < method.order ? corrector[j + 1] : 0;
    polynomial[j + 1] = -((j == 0 ? 1.0 : 0.0) + z * (history - corrector[0] * polynomial[j + 1]));
  }
  return polynomial;
}

Lags explicit_lags(const Method& method) {
  Lags sums{{1}};
  for (int j = 1; j <= method.order; ++j) sums[0].push_back(j);
  return sums;
}

Lags corrected_lags(const Method& method) {
  Lags sums(2, explicit_lags(method).front());
  sums.back().back() = 0;
  return sums;
}

Memory adams_memory(const Problem& problem, const Block& /*block*/) {
  return {.fields = 1.0 + problem.method.order + startup_fields(problem.method)};
}

}  // namespace

SchemeKind adams_kind() {
  return {.name = "adams",
          .keys = {{"method.order", "of the Adams schemes"},
                   {"method.startup", "how an Adams scheme takes its first steps"},
                   {"method.startup_substeps", "of the predictor-corrector start-up"}},
          .read = read_adams,
          .check = check_adams,
          .characteristic = explicit_characteristic,
          .order = [](const Method& method) { return method.order; },
          .lags = explicit_lags,
          .memory = adams_memory,
          .make = make_adams};
}

SchemeKind adams_pc_kind() {
  SchemeKind kind = adams_kind();
  kind.name = "adams-pc";
  kind.characteristic = corrected_characteristic;
  kind.lags = corrected_lags;
  return kind;
}

}  // namespace wigner
