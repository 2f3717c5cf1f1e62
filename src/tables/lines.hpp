#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace wigner {

struct Line {
  long number;
  std::string_view text;
};

/// A line that holds no data: a title, a header, a comment or a footer.
struct Note {
  long line = 0;
  std::string text;  ///< without its comment sign
  bool commented = false;
};

/// Returns the lines that have content, and appends the comments to `notes`.
std::vector<Line> content_lines(std::string_view text, const std::string& name,
                                std::vector<Note>& notes);

/// The fields of a line without padding and quotes. Empty ones are left out.
std::vector<std::string_view> split_fields(std::string_view line, char separator);

}  // namespace wigner
