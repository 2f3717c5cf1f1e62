#include "simulation/further_observables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace wigner {
namespace {

constexpr std::array group_names{"variances", "negative_volume", "angular_momentum"};
constexpr std::size_t most_own_columns = 100;

/// Appends a group's values. Collective.
using Measure = std::function<void(Solver& solver, std::vector<double>& values)>;

/// ∫ … dx dk/(2π)^d over this rank's rows, from the sum over each row. Any threads give the same.
double integrate_rows(const Domain& domain, const std::function<double(Index k)>& row_sum) {
  std::vector<double> sums(domain.rows.size());
  parallel_for(domain.rows,
               [&](Index k, int /*thread*/) { sums[k - domain.rows.begin] = row_sum(k); });
  return std::accumulate(sums.begin(), sums.end(), 0.0) * domain.grid.x.cell_volume() *
         domain.grid.k_weight();
}

/// Of each coordinate, among weights at some points of each rank. Zero where there is no mass.
void append_variances(const Domain& domain, const std::vector<double>& weights,
                      const std::function<Point(Index)>& point, std::vector<double>& values) {
  std::array<double, 1 + 2 * max_dimension> sums{};
  for (Index i = 0; i < std::ssize(weights); ++i) {
    const Point place = point(i);
    sums[0] += weights[i];
    for (int axis = 0; axis < max_dimension; ++axis) {
      sums[1 + 2 * axis] += weights[i] * place[axis];
      sums[2 + 2 * axis] += weights[i] * place[axis] * place[axis];
    }
  }
  domain.communicator.sum(sums);
  for (int axis = 0; axis < domain.grid.dimension(); ++axis) {
    values.push_back(sums[0] == 0 ? 0
                                  : sums[2 + 2 * axis] / sums[0] -
                                        std::pow(sums[1 + 2 * axis] / sums[0], 2));
  }
}

void measure_variances(Solver& solver, std::vector<double>& values) {
  const Domain& domain = solver.domain();
  const Field& w = solver.solution();
  std::vector<double> by_column(w.columns());
  std::vector<double> by_row;
  for (Index k = w.rows().begin; k < w.rows().end; ++k) {
    w.read_row(k, [&](std::span<const double> row) {
      std::ranges::transform(by_column, row, by_column.begin(), std::plus());
      by_row.push_back(std::reduce(row.begin(), row.end()));
    });
  }
  append_variances(
      domain, by_column, [&](Index i) { return domain.block.point(i); }, values);
  append_variances(
      domain, by_row, [&](Index i) { return domain.grid.k.point(w.rows().begin + i); }, values);
}

void measure_negative_volume(Solver& solver, std::vector<double>& values) {
  const Field& w = solver.solution();
  values.push_back(solver.domain().communicator.sum(integrate_rows(solver.domain(), [&](Index k) {
    return w.read_row(k, [](std::span<const double> row) {
      return std::transform_reduce(row.begin(), row.end(), 0.0, std::plus(),
                                   [](double value) { return (std::abs(value) - value) / 2; });
    });
  })));
}

/// In a plane there is only the part along z.
int first_spin_axis(int dimension) { return dimension == 3 ? 0 : 2; }

/// x × ħk about the origin.
void measure_angular_momentum(Solver& solver, std::vector<double>& values) {
  const Domain& domain = solver.domain();
  const Moments& moments = solver.moments();
  const double scale = solver.problem().material.units.hbar * domain.grid.x.cell_volume();
  Point total{};
  for (Index column = domain.columns.begin; column < domain.columns.end; ++column) {
    Point k{};
    for (int axis = 0; axis < domain.grid.dimension(); ++axis)
      k[axis] = scale * moments.wavevector(axis, column);
    std::ranges::transform(total, cross(domain.block.point(column), k), total.begin(), std::plus());
  }
  domain.communicator.sum(total);
  values.insert(values.end(), total.begin() + first_spin_axis(domain.grid.dimension()),
                total.end());
}

/// ∫ f w dx dk/(2π)^d. The formula is tabulated when first needed, over the variables that it uses.
class OwnColumn {
 public:
  OwnColumn(PhaseFunction formula, bool uses_x, bool uses_k)
      : formula_(std::move(formula)), uses_x_(uses_x), uses_k_(uses_k) {}

  void operator()(Solver& solver, std::vector<double>& values) {
    const Domain& domain = solver.domain();
    if (table_.empty()) domain.communicator.agree([&] { tabulate(domain); });
    const Field& w = solver.solution();
    values.push_back(domain.communicator.sum(integrate_rows(domain, [&](Index k) {
      const std::vector<double>& line = table_[uses_k_ ? k - domain.rows.begin : 0];
      return w.read_row(k, [&](std::span<const double> row) {
        return uses_x_ ? std::transform_reduce(line.begin(), line.end(), row.begin(), 0.0)
                       : line[0] * std::reduce(row.begin(), row.end());
      });
    })));
  }

 private:
  void tabulate(const Domain& domain) {
    std::vector<Point> places(uses_x_ ? domain.block.size() : 1);
    for (Index i = 0; i < std::ssize(places); ++i) places[i] = domain.block.point(i);
    table_.resize(uses_k_ ? std::max<Index>(domain.rows.size(), 1) : 1);
    for (Index row = 0; row < std::min(std::ssize(table_), domain.rows.size()); ++row) {
      const Point k = domain.grid.k.point(domain.rows.begin + row);
      table_[row].reserve(places.size());
      for (const Point& x : places) table_[row].push_back(formula_(x, k));
    }
  }

  PhaseFunction formula_;
  bool uses_x_;
  bool uses_k_;
  std::vector<std::vector<double>> table_;
};

void read_groups(const Section& output, int dimension, std::vector<std::string>& names,
                 std::vector<Measure>& measures) {
  if (!output.has("observables")) return;
  std::array<bool, group_names.size()> wanted{};
  for (const std::string& entry : output.entries("observables"))
    wanted[output.choice(entry, {group_names.begin(), group_names.end()})] = true;
  if (wanted[0]) {
    for (const auto& axes : {space_names, wave_names}) {
      for (int axis = 0; axis < dimension; ++axis)
        names.push_back(fmt::format("variance_{}", axes[axis]));
    }
    measures.emplace_back(measure_variances);
  }
  if (wanted[1]) {
    names.emplace_back("negative_volume");
    measures.emplace_back(measure_negative_volume);
  }
  if (wanted[2]) {
    if (dimension == 1)
      output.fail("observables", "a line has no angular momentum; remove it from the list");
    for (int axis = first_spin_axis(dimension); axis < max_dimension; ++axis)
      names.push_back(fmt::format("angular_momentum_{}", space_names[axis]));
    measures.emplace_back(measure_angular_momentum);
  }
}

/// Whether the program writes it for some deck, so that a reader would take it for that.
bool is_reserved_column(const std::string& name) {
  for (const auto& axes : {space_names, wave_names}) {
    for (const std::string_view axis : axes) {
      for (const char* stem : {"mean", "variance", "angular_momentum"}) {
        if (name == fmt::format("{}_{}", stem, axis)) return true;
      }
    }
  }
  constexpr std::array<std::string_view, 9> plain{
      "time",         "step",   "mass",           "energy", "kinetic_energy", "potential_energy",
      "field_energy", "purity", "negative_volume"};
  return name.starts_with("escaped_") || std::ranges::count(plain, name) > 0;
}

std::string read_column_name(const Section& entry, const std::vector<std::string>& earlier) {
  std::string name = entry.text("name");
  if (!is_identifier(name))
    entry.fail("name", "heads a column, so use a letter, then letters, digits and _");
  if (is_reserved_column(name) || std::ranges::count(earlier, name) > 0)
    entry.fail("name", fmt::format("\"{}\" is taken; choose another", name));
  return name;
}

/// A formula such as 1/x fails here, before any work. Nodes are tried along x and along k.
void try_on_the_grid(const PhaseFunction& formula, const Grid& grid) {
  constexpr Index most = 1 << 18;
  for (Index i = 0; i < std::min(most, grid.x.size()); ++i)
    formula(grid.x.point(i), grid.k.point(0));
  for (Index i = 0; i < std::min(most, grid.k.size()); ++i)
    formula(grid.x.point(0), grid.k.point(i));
}

}  // namespace

ExtraObservables read_further_observables(const Deck& deck, Problem& problem) {
  const Section output = deck.section("output");
  const int dimension = problem.grid.dimension();
  ExtraObservables further;
  std::vector<Measure> measures;
  read_groups(output, dimension, further.names, measures);
  const std::vector<Section> entries = output.sections("columns");
  if (entries.size() > most_own_columns)
    output.fail("columns", fmt::format("give at most {} of them", most_own_columns));
  for (const Section& entry : entries) {
    const std::string& name = further.names.emplace_back(read_column_name(entry, further.names));
    const PhaseFunction formula = entry.phase_function("expression", dimension);
    try_on_the_grid(formula, problem.grid);
    std::string text = entry.text("expression");
    const std::set<std::string> used = Expression::names_in(text);
    const auto is_used = [&](std::string_view axis) { return used.contains(std::string(axis)); };
    const bool uses_x = std::ranges::any_of(space_names, is_used);
    const bool uses_k = std::ranges::any_of(wave_names, is_used);
    measures.emplace_back(OwnColumn(formula, uses_x, uses_k));
    if (uses_x && uses_k) ++problem.observed_fields;
    std::erase_if(text, [](unsigned char c) { return std::isspace(c) != 0; });
    further.formulas[name] = text;
  }
  if (measures.empty()) return further;
  further.measure = [measures](Solver& solver) mutable {
    std::vector<double> values;
    for (Measure& measure : measures) measure(solver, values);
    return values;
  };
  return further;
}

}  // namespace wigner
