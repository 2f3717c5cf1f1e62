#pragma once

#include <vector>

#include "tables/sheet.hpp"
#include "tables/table.hpp"

namespace wigner {

/// Where a wanted column stands in the file, and what turns it into working units.
struct ColumnSource {
  std::size_t index = 0;
  double factor = 1;
  long unit_line = 0;  ///< zero if the file names no unit
  std::string unit;    ///< as written
};

/// Reads the order and units of the columns from the sheet's notes, in the spec's order.
std::vector<ColumnSource> locate_columns(const Sheet& sheet, const TableSpec& spec);

}  // namespace wigner
