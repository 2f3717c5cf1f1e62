#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/grid.hpp"

namespace wigner {

inline constexpr Index max_table_lines = 2'000'000;

enum class Quantity { length, energy, density, amplitude };

struct TableSpec {
  std::vector<Quantity> columns;  ///< a length first; two amplitudes are Re ψ and Im ψ
  int required_columns = 2;
  bool scaled_units = false;
};

/// The columns that the file has, in the spec's order and in working units (nm, eV, nm⁻³), sorted
/// by the first, which is strictly ascending. Throws InputError with `name` and the line.
std::vector<std::vector<double>> read_table(std::string_view bytes, const std::string& name,
                                            const TableSpec& spec);

/// One `unit` in working units; 1 for an empty one. Throws InputError, starting with `where`, for
/// a unit that is unknown, of another quantity, or of the other unit system.
double unit_factor(Quantity quantity, std::string_view unit, bool scaled_units,
                   const std::string& where);

/// Numbers with no unit count as nm, eV or nm⁻³. If these can only be SI or per cm³, says so.
std::string implausibility(Quantity quantity, const std::vector<double>& values);

}  // namespace wigner
