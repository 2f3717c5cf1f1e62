// Q = −F⁻¹[Γ(x, η) F w]: the density matrix at x ± η/2 decays at the rate Γ.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "physics/sweep/potential_difference.hpp"
#include "physics/terms/terms.hpp"

namespace wigner {
namespace {

class DephasingRate {
 public:
  DephasingRate(const Section& table, int dimension)
      : dimension_(dimension),
        formula_(table.expression("dephasing", variables(dimension))),
        place_(table.where("dephasing")) {}

  bool depends_on_x() const {
    return std::any_of(space_names.begin(), space_names.begin() + dimension_,
                       [&](std::string_view name) { return formula_.uses(std::string(name)); });
  }

  /// Throws InputError unless it is finite and not negative.
  double operator()(const Point& x, const Point& eta) const {
    const double rate = value(x, eta);
    // What rounding leaves of 1 − cos(η) or the like is no fault.
    if (!(rate > -1e-14 && std::isfinite(rate)))
      fail(x, eta, rate, "make it finite and not negative everywhere");
    return std::max(rate, 0.0);
  }

  /// ρ(x, −η) is the conjugate of ρ(x, η), so the two must decay alike.
  void require_even(const Point& x, const Point& eta, double scale) const {
    const double opposite = value(x, {-eta[0], -eta[1], -eta[2]});
    if (std::abs(opposite - value(x, eta)) <= 1e-9 * scale) return;
    fail(x, eta, value(x, eta),
         fmt::format("at the opposite eta it is {:g}; make it even, as with abs(eta)", opposite));
  }

 private:
  static std::vector<std::string> variables(int dimension) {
    std::vector<std::string> names{"eta"};
    for (int axis = 0; axis < dimension; ++axis) {
      names.emplace_back(space_names[axis]);
      names.push_back("eta_" + names.back());
    }
    return names;
  }

  double value(const Point& x, const Point& eta) const {
    const double length = dimension_ == 1 ? eta[0] : std::hypot(eta[0], eta[1], eta[2]);
    return formula_(std::array{length, x[0], eta[0], x[1], eta[1], x[2], eta[2]});
  }

  [[noreturn]] void fail(const Point& x, const Point& eta, double rate,
                         const std::string& cure) const {
    throw InputError(fmt::format("{}: is {:g} at x = ({:g}) and eta = ({:g}); {}", place_, rate,
                                 fmt::join(x.begin(), x.begin() + dimension_, ", "),
                                 fmt::join(eta.begin(), eta.begin() + dimension_, ", "), cure));
  }

  int dimension_;
  Expression formula_;
  std::string place_;
};

struct DephasingSurvey {
  double fastest = 0;
  double on_the_density = 0;  ///< the largest Γ(x, 0)
};

/// On a large grid it looks at some x only. The run checks the rest as it tabulates them.
DephasingSurvey survey(const DephasingRate& rate, const Grid& grid) {
  const TileLayout layout(grid.k);
  const std::vector<Point> places =
      rate.depends_on_x() ? spread_nodes(grid.x, 1e5 / static_cast<double>(layout.rows()))
                          : std::vector<Point>(1);
  DephasingSurvey found;
  for (const Point& x : places) {
    found.on_the_density = std::max(found.on_the_density, rate(x, {}));
    for (const kernels::ModePair& pair : layout.pairs()) {
      const Point eta = layout.even_frequency(pair.plus);
      found.fastest = std::max(found.fastest, rate(x, eta));
      rate.require_even(x, eta, found.fastest + 1e-5);
    }
  }
  return found;
}

void read_dephasing(const Reading& reading) {
  const Section table = reading.deck.section("environment");
  if (!table.has("dephasing")) return;
  const DephasingRate rate(table, reading.model.grid.dimension());
  const DephasingSurvey found = survey(rate, reading.model.grid);
  if (found.fastest == 0) return;
  const bool keeps_mass = found.on_the_density <= 1e-12 * found.fastest;
  if (!keeps_mass) {
    reading.warnings.push_back(
        fmt::format("{} is up to {:.3g} at eta = 0, so it removes particles as well as coherence; "
                    "for dephasing "
                    "alone make it vanish there, as 1 - exp(-eta^2) does",
                    table.where("dephasing"), found.on_the_density));
  }
  const bool is_local = rate.depends_on_x();
  reading.model.terms.push_back(
      {.name = "environment.dephasing",
       .invariants = {.mass = keeps_mass, .energy = false, .purity = false, .physical = keeps_mass},
       .stiffness = {.damping = found.fastest},
       .memory = [is_local](const Placement&) { return Memory{.tables = is_local ? 0.5 : 0}; },
       .build =
           [rate, is_local](const TermContext&, Operators& operators) {
             if (is_local) {
               operators.local_dampings.emplace_back(rate);
             } else {
               operators.dampings.emplace_back([rate](const Point& eta) { return rate({}, eta); });
             }
           }});
}

}  // namespace

TermKind dephasing_kind() {
  return {{{"environment.dephasing", "the rate at which coherence decays: a formula in x and eta"}},
          read_dephasing};
}

}  // namespace wigner
