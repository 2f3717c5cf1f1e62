#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "physics/model/supplied.hpp"
#include "physics/states/states.hpp"
#include "tables/interpolation.hpp"

namespace wigner {
namespace {

/// The caller's w, as a function or as an array on the grid.
class SuppliedState final : public InitialState {
 public:
  /// The deck keeps the values alive.
  SuppliedState(Deck deck, const SuppliedValues& supplied)
      : deck_(std::move(deck)), supplied_(supplied) {}

  void fill(TileSweep& sweep, Field& w) const override {
    const Domain& domain = sweep.domain();
    domain.communicator.agree([&] { supplied_.function ? evaluate(domain, w) : copy(domain, w); });
  }

  std::optional<Whereabouts> whereabouts(const Search& search) const override {
    if (!supplied_.function) return std::nullopt;
    const auto w = [&](const Coordinates& axes) {
      return supplied_.evaluate("initial", axes, search.dimension, 0);
    };
    const int per_axis = std::array{6, 3, 2}[search.dimension - 1];
    std::optional<Whereabouts> found;
    deck_.section("initial").ranks().agree([&] { found = locate(w, per_axis, search); });
    return found;
  }

 private:
  static void set_row(Field& w, Index k, const double* values) {
    w.write_row(k, [&](std::span<double> row) { std::copy_n(values, row.size(), row.begin()); });
  }

  /// Some planes of kx at a time, so that the function's temporaries stay small.
  void evaluate(const Domain& domain, Field& w) const {
    constexpr Index most_values = Index{1} << 22;
    const Mesh& k = domain.grid.k;
    Coordinates axes = nodes_of(k);
    for (int axis = 0; axis < k.dimension(); ++axis) axes.push_back(domain.block.coordinates(axis));
    const Index plane = k.stride(0);
    const Index planes = ceil_div(most_values, plane * w.columns());
    for (Index row = w.rows().begin; row < w.rows().end;) {
      const Index first = row / plane;
      const Index end = std::min(w.rows().end, (first + planes) * plane);
      axes[0].clear();
      for (Index i = first; i * plane < end; ++i) axes[0].push_back(k[0].node(i));
      const std::vector<double> values = supplied_.evaluate("initial", axes, k.dimension(), 0);
      for (; row < end; ++row) set_row(w, row, &values[(row - first * plane) * w.columns()]);
    }
  }

  void copy(const Domain& domain, Field& w) const {
    const Mesh& space = domain.grid.x;
    std::vector<double> values(w.columns());
    for (Index k = w.rows().begin; k < w.rows().end; ++k) {
      pack(&supplied_.array[k * space.size()], Region::all_of(space), domain.block, values.data());
      set_row(w, k, values.data());
    }
  }

  Deck deck_;
  const SuppliedValues& supplied_;
};

void require_same_nodes(const SuppliedValues& supplied, const Coordinates& of_grid) {
  const Coordinates own = supplied.nodes_or("initial", of_grid);
  const auto is_same = [](const std::vector<double>& a, const std::vector<double>& b) {
    const double slack = 1e-7 * (std::abs(b.front()) + std::abs(b.back()));
    return std::ranges::equal(a, b, [&](double p, double q) { return std::abs(p - q) <= slack; });
  };
  if (std::ranges::equal(own, of_grid, is_same)) return;
  throw InputError(
      "the array given as initial has other coordinates than the grid's nodes; give the deck the "
      "array's grid, or give a function");
}

constexpr int most_doublings = 12;

/// The line, doubled as often as it takes to reach the furthest part of ψ. Far out a formula may
/// overflow, which counts as nothing.
Axis line_round_all_of(const SuppliedValues& psi, Axis line) {
  Axis widest = line;
  line = {line.min, line.max, 1 << 14};
  std::vector<double> values(2 * line.nodes());
  double peak = 0;
  for (int doublings = 0; doublings <= most_doublings; ++doublings) {
    psi.function({line.coordinates()}, 0, values);
    double outer = 0;
    for (Index i = 0; i < std::ssize(values); ++i) {
      if (!std::isfinite(values[i])) continue;
      peak = std::max(peak, std::abs(values[i]));
      if (std::abs(i - line.nodes()) > line.nodes() / 2)
        outer = std::max(outer, std::abs(values[i]));
    }
    if (outer > 1e-10 * peak) widest = {line.min, line.max, Index{1} << (8 + doublings)};
    line = {line.min - line.length() / 2, line.max + line.length() / 2, line.cells};
  }
  return widest;
}

/// ψ on a fine line, which is the domain, widened until ψ has fallen off at its ends.
SuppliedValues tabulate_wavefunction(const SuppliedValues& psi, Axis line) {
  line = {line.min, line.max, std::clamp<Index>(16 * line.cells, 1 << 14, 1 << 20)};
  for (int doublings = 0; doublings <= most_doublings; ++doublings) {
    SuppliedValues table{.shape = {line.nodes()}, .nodes = {line.coordinates()}};
    table.array = psi.evaluate("initial", table.nodes, 0, 0);
    const auto size_at = [&](Index i) {
      return std::hypot(table.array[2 * i], table.array[2 * i + 1]);
    };
    double peak = 0;
    for (Index i = 0; i < line.nodes(); ++i) peak = std::max(peak, size_at(i));
    if (std::max(size_at(0), size_at(line.cells)) < 1e-10 * peak) return table;
    line = {line.min - line.length() / 2, line.max + line.length() / 2,
            std::min<Index>(2 * line.cells, 1 << 20)};
  }
  throw InputError(
      "the function given as initial takes no kx, so it is a wave function, but it is zero or "
      "does not fall off; for any other state give w as a function of x and kx");
}

std::shared_ptr<const InitialState> supplied_wavefunction(const SuppliedValues& psi,
                                                          const Axis& line, const Deck& deck) {
  const Section accuracy = deck.section("accuracy");
  SuppliedValues table;
  accuracy.ranks().agree([&] {
    // A domain that is still to be chosen says nothing of where ψ is.
    table = !psi.function ? psi
                          : tabulate_wavefunction(
                                psi, accuracy.exists() ? line_round_all_of(psi, line) : line);
  });
  const std::vector<double> x = table.nodes_or("initial", {line.coordinates()}).front();
  const auto curve = [&](std::size_t part) {
    std::vector<double> values(x.size());
    for (std::size_t i = 0; i < x.size(); ++i) values[i] = table.array[2 * i + part];
    return Curve(x, values, Shape::smooth);
  };
  return wavefunction_state([real = curve(0), imaginary = curve(1)](
                                double at) { return std::complex(real(at), imaginary(at)); },
                            {x.front(), x.back(), std::max<Index>(std::ssize(x) - 1, 1 << 16)});
}

std::shared_ptr<const InitialState> read_supplied_state(const Reading& reading,
                                                        const Section& table) {
  const Grid& grid = reading.model.grid;
  const SuppliedValues& supplied =
      find_supplied(reading.deck.supplied(), &Supplied::initial, table, grid.dimension());
  Coordinates nodes = supplied.is_wavefunction ? Coordinates{} : nodes_of(grid.k);
  for (const Axis& axis : grid.x.axes()) nodes.push_back(axis.coordinates());
  if (supplied.is_wavefunction && grid.dimension() > 1)
    throw InputError("a wave function as initial needs d = 1; give w, over both x and k");
  supplied.identify(table, nodes, 0);
  if (supplied.is_wavefunction) return supplied_wavefunction(supplied, grid.x[0], reading.deck);
  if (!supplied.function) require_same_nodes(supplied, nodes);
  return std::make_shared<SuppliedState>(reading.deck, supplied);
}

}  // namespace

StateKind supplied_state_kind() {
  return {"supplied",
          {{"initial.supplied", "recorded: the axes of one that Python or C++ gave"}},
          read_supplied_state};
}

}  // namespace wigner
