#pragma once

#include <cmath>
#include <string>
#include <string_view>
#include <vector>

#include "core/grid.hpp"
#include "core/units.hpp"

namespace wigner {

inline constexpr Index max_table_lines = 2'000'000;

enum class Quantity { length, energy, density, amplitude };

struct TableSpec {
  std::vector<Quantity> columns;  ///< a length first; two amplitudes are Re ψ and Im ψ
  int required_columns = 2;
  Units units;
  /// If any, one for each column of the file, such as "x (um)", in place of all that the file says
  /// of them. An empty one skips its column.
  std::vector<std::string> labels;
};

struct Table {
  /// Those that the file has, in the spec's order and in working units, sorted by
  /// the first, which is strictly ascending.
  std::vector<std::vector<double>> columns;
  std::string summary;  ///< "3 rows; x is column 1 in nm, -10 to 10; ..."
};

/// Throws InputError with `name` and the line.
Table read_table(std::string_view bytes, const std::string& name, const TableSpec& spec);

/// "V is `source` in meV, 0 to 300", for values as the file has them.
std::string column_summary(std::string_view symbol, std::string_view source, std::string_view unit,
                           const std::vector<double>& values);

/// x, V, doping or psi.
std::string_view quantity_symbol(Quantity quantity);

/// The unit of numbers that name none; empty in scaled units and for ψ.
std::string working_unit(Quantity quantity, const Units& units);

/// The size of that unit in nm, eV or nm⁻³.
double working_size(Quantity quantity, const Units& units);

/// One `unit` in working units; 1 for an empty one. Throws InputError, starting with `where`, for
/// a unit that is unknown, of another quantity, or of the other unit system.
double unit_factor(Quantity quantity, std::string_view unit, const Units& units,
                   const std::string& where);

/// Numbers with no unit count as in working units. If these can only be in others, says so.
std::string implausibility(Quantity quantity, const std::vector<double>& values,
                           const Units& units);

/// Whether two results of `unit_factor` belong to different units, and not to two spellings of one.
inline bool units_differ(double factor, double other) {
  return std::abs(other / factor - 1) > 1e-9;
}

}  // namespace wigner
