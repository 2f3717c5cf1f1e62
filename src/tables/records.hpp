#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace wigner {

inline constexpr std::array record_separators{';', '\t', '|', ','};

/// A row of a spreadsheet, whose cells may be words or empty.
struct Record {
  long line = 0;
  /// Without quotes and padding. One at least is not empty.
  std::vector<std::string> cells;
  bool commented = false;  ///< the line starts with #, which the first cell has lost
};

/// Takes decoded text apart as CSV. Empty rows and rules are left out. Throws InputError for a
/// quote that is never closed.
std::vector<Record> split_records(std::string_view text, char separator, const std::string& name);

}  // namespace wigner
