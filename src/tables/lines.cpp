#include "tables/lines.hpp"

#include <fmt/format.h>

#include "tables/characters.hpp"
#include "tables/numbers.hpp"
#include "tables/table.hpp"

namespace wigner {
namespace {

constexpr std::size_t longest_line = 4096;

std::size_t comment_start(std::string_view line) {
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (!is_one_of(line[i], "#!%/")) continue;
    const std::string_view rest = line.substr(i);
    if (line[i] == '#' && is_missing_value(rest.substr(0, 8))) return line.size();
    // A percent sign after a number is no comment, unless words follow.
    const bool starts = line[i] == '%'
                            ? i == 0 || (line[i - 1] == ' ' && rest.size() > 2 &&
                                         std::any_of(rest.begin(), rest.end(), is_letter))
                            : line[i] != '/' || rest.starts_with("//");
    if (starts && (i == 0 || is_one_of(line[i - 1], " \t,;\""))) return i;
  }
  return line.size();
}

/// Under a header that ends in "Remarks" or "Material", the last column is a comment.
void cut_remarks(std::vector<Line>& lines, std::vector<Note>& notes) {
  for (auto header = lines.begin(); header != lines.end() && header - lines.begin() < 100;
       ++header) {
    const std::size_t last = header->text.find_last_of(";\t,");
    if (last == std::string_view::npos ||
        !is_one_of(lower_case(trimmed(header->text.substr(last + 1), " \"sS")),
                   {"remark", "comment", "note", "label", "layer", "material", "region"})) {
      continue;
    }
    const char separator = header->text[last];
    const auto kept = split_fields(header->text, separator).size() - 1;
    for (Line& line : std::span(header, lines.end())) {
      const std::vector<std::string_view> fields = split_fields(line.text, separator);
      // A number there may be the second half of a decimal comma.
      if (kept < 2 || fields.size() <= kept || (separator == ',' && parse_numeral(fields[kept])))
        continue;
      const std::size_t cut = fields[kept].data() - line.text.data();
      notes.push_back({line.number, std::string(line.text.substr(cut)), true});
      line.text = line.text.substr(0, cut);
    }
    return;
  }
}

}  // namespace

std::vector<Line> content_lines(std::string_view text, const std::string& name,
                                std::vector<Note>& notes) {
  std::vector<Line> lines;
  for (long number = 1; !text.empty(); ++number) {
    if (number > max_table_lines) {
      refuse_line(name, number,
                  fmt::format("a table may have {} lines: thin it out", max_table_lines));
    }
    const std::size_t length = std::min(text.find('\n'), text.size());
    if (length > longest_line) {
      refuse_line(name, number,
                  fmt::format("a line may have {} bytes: write one row for each x", longest_line));
    }
    const std::string_view line = trimmed(text.substr(0, length));
    text.remove_prefix(std::min(length + 1, text.size()));
    const std::size_t comment = comment_start(line);
    if (comment < line.size()) {
      notes.push_back({number, std::string(trimmed(line.substr(comment), "#!%/ \t")), true});
    }
    // Empty spreadsheet rows and rules under a header hold nothing.
    const std::string_view content = line.substr(0, comment);
    if (!trimmed(content, " \t,;|\"-=+:_").empty()) lines.push_back({number, content});
  }
  cut_remarks(lines, notes);
  return lines;
}

std::vector<std::string_view> split_fields(std::string_view line, char separator) {
  std::vector<std::string_view> fields;
  bool quoted = false;
  std::size_t begin = 0;
  for (std::size_t i = 0; i <= line.size(); ++i) {
    if (i < line.size()) {
      quoted ^= line[i] == '"';
      if (quoted || (line[i] != separator && (separator != ' ' || line[i] != '\t'))) continue;
    }
    const std::string_view field = trimmed(line.substr(begin, i - begin), " \t\"'");
    if (!field.empty()) fields.push_back(field);
    begin = i + 1;
  }
  return fields;
}

}  // namespace wigner
