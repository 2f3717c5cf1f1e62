#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/grid.hpp"
#include "deck/section.hpp"
#include "physics/model/whereabouts.hpp"

namespace wigner {

/// Every combination of these coordinates, the last running fastest.
using Coordinates = std::vector<std::vector<double>>;

/// A function or an array from the program that calls the solver.
struct SuppliedValues {
  /// Fills the values, and may throw on any rank. Empty for an array.
  std::function<void(const Coordinates&, double time, std::span<double> values)> function;
  std::vector<double> array;
  std::vector<Index> shape;
  Coordinates nodes;  ///< of the array. Empty if it lies on the grid's
  int dimension = 1;  ///< the least that it needs
  bool depends_on_time = false;
  /// Then it lies along x, and each value is a real part and an imaginary one.
  bool is_wavefunction = false;

  /// Throws InputError where a value is not finite. The axes are the k axes, if any, then x's.
  std::vector<double> evaluate(const std::string& name, const Coordinates& axes, int k_axes,
                               double time) const;
  /// The array's own nodes, or else these. Throws InputError if it has another shape.
  Coordinates nodes_or(const std::string& name, const Coordinates& of_grid) const;
  /// Lets some of its values stand for it when decks are compared. Collective.
  void identify(const Section& table, const Coordinates& of_grid, double step) const;
};

/// The deck notes each with a key named `supplied`, so that it cannot run without them.
struct Supplied {
  std::optional<SuppliedValues> potential;
  std::optional<SuppliedValues> initial;

  /// The KEY=VALUE words that make those notes.
  std::vector<std::string> settings() const;
};

/// What the table's key `supplied` stands for. Throws InputError if the caller has not given it.
const SuppliedValues& find_supplied(const Supplied* supplied,
                                    std::optional<SuppliedValues> Supplied::*part,
                                    const Section& table, int dimension);

Coordinates nodes_of(const Mesh& mesh);

/// w at every combination of coordinates along the k axes and then the x axes.
using LatticeFunction = std::function<std::vector<double>(const Coordinates&)>;
/// As for a PhaseFunction, but on lattices of so many points along each axis.
std::optional<Whereabouts> locate(const LatticeFunction& w, int per_axis, const Search& search);

}  // namespace wigner
