#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "tables/lines.hpp"

namespace wigner {

/// A text table taken apart, with no meaning given to its columns yet.
struct Sheet {
  std::string name;
  char separator = ' ';  ///< a space stands for any run of blanks
  std::vector<Note> notes;
  std::vector<long> lines;  ///< of each row
  std::vector<std::vector<double>> columns;
};

/// Finds the separator and the decimal mark. Refuses ragged rows and doubtful numbers.
Sheet read_sheet(std::string_view bytes, const std::string& name);

}  // namespace wigner
