#include "tables/records.hpp"

#include <algorithm>

#include "tables/characters.hpp"

namespace wigner {
namespace {

/// Takes one cell off the text, and leaves what ends it. `line` counts the line ends in quotes.
std::string take_cell(std::string_view& text, char separator, const std::string& name, long& line) {
  while (text.starts_with(' ')) text.remove_prefix(1);
  std::string cell;
  if (text.starts_with('"')) {
    const long opened = line;
    for (text.remove_prefix(1); !text.starts_with('"') || text.starts_with("\"\"");) {
      if (text.empty()) refuse_line(name, opened, "a quote opens here and never closes: close it");
      line += text[0] == '\n';
      cell += text[0] == '\n' ? ' ' : text[0];
      text.remove_prefix(text[0] == '"' ? 2 : 1);
    }
    text.remove_prefix(1);
  }
  const std::size_t end = std::min(text.find_first_of(std::string{separator, '\n'}), text.size());
  cell += text.substr(0, end);
  text.remove_prefix(end);
  return std::string(trimmed(cell, " \t'"));
}

}  // namespace

std::vector<Record> split_records(std::string_view text, char separator, const std::string& name) {
  std::vector<Record> records;
  for (long line = 1; !text.empty(); ++line) {
    Record record{line};
    for (bool more = true; more;) {
      record.cells.push_back(take_cell(text, separator, name, line));
      more = text.starts_with(separator);
      if (!text.empty()) text.remove_prefix(1);
    }
    std::string& first = record.cells.front();
    record.commented = first.starts_with('#');
    if (record.commented) first = std::string(trimmed(first, "# "));
    const auto is_empty = [](const std::string& cell) { return trimmed(cell, " -=:_").empty(); };
    if (!std::ranges::all_of(record.cells, is_empty)) records.push_back(std::move(record));
  }
  return records;
}

}  // namespace wigner
