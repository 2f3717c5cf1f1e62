#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace wigner {

/// A line that holds no data: a title, a header, a comment or a footer.
struct Note {
  long line = 0;
  std::string text;  ///< without its comment sign
  bool commented = false;
};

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

/// The fields of a line without padding and quotes. Empty ones are left out.
std::vector<std::string_view> split_fields(std::string_view line, char separator);

}  // namespace wigner
