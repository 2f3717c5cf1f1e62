#include "tables/sheet.hpp"

#include <fmt/core.h>

#include <cmath>

#include "tables/characters.hpp"
#include "tables/numbers.hpp"
#include "tables/table.hpp"
#include "tables/text.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

constexpr std::size_t longest_line = 4096;

struct Line {
  long number;
  std::string_view text;
};
using Fields = std::vector<std::string_view>;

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

/// Returns the lines that have content, and files the comments as notes.
std::vector<Line> content_lines(std::string_view text, Sheet& sheet) {
  std::vector<Line> lines;
  for (long number = 1; !text.empty(); ++number) {
    if (number > max_table_lines) {
      refuse_line(sheet.name, number,
                  fmt::format("a table may have {} lines: thin it out", max_table_lines));
    }
    const std::size_t length = std::min(text.find('\n'), text.size());
    if (length > longest_line) {
      refuse_line(sheet.name, number,
                  fmt::format("a line may have {} bytes: write one row for each x", longest_line));
    }
    const std::string_view line = trimmed(text.substr(0, length));
    text.remove_prefix(std::min(length + 1, text.size()));
    const std::size_t comment = comment_start(line);
    if (comment < line.size()) {
      sheet.notes.push_back({number, std::string(trimmed(line.substr(comment), "#!%/ \t")), true});
    }
    // Empty spreadsheet rows and rules under a header hold nothing.
    const std::string_view content = line.substr(0, comment);
    if (!trimmed(content, " \t,;|\"-=+:_").empty()) lines.push_back({number, content});
  }
  return lines;
}

bool is_number(std::string_view field) { return parse_numeral(field).has_value(); }
bool is_row(const Fields& fields) {
  return fields.size() > 1 && std::all_of(fields.begin(), fields.end(), is_number);
}

/// The separator that makes rows of the most lines, out of a sample.
char find_separator(const std::vector<Line>& lines) {
  char best = ' ';
  long most = 0;
  for (const char separator : {';', '\t', '|', ',', ' '}) {
    long rows = 0;
    for (std::size_t i = 0; i < lines.size(); i += 1 + lines.size() / 500) {
      rows += is_row(split_fields(lines[i].text, separator));
    }
    if (rows > most) best = separator;
    most = std::max(most, rows);
  }
  return best;
}

/// Whether a line beside the data is a damaged row, which must not pass for a title or a footer.
bool resembles_row(std::string_view line, char separator) {
  const Fields fields = split_fields(line, separator);
  if (fields.empty()) return false;
  const std::string_view first = fields[0].substr(0, fields[0].find_first_of(" \t;"));
  const auto letters = std::count_if(first.begin(), first.end(), is_letter);
  const auto digits = std::count_if(first.begin(), first.end(), is_digit);
  if (is_number(first) || is_missing_value(first) || digits > letters) return true;
  return letters <= digits && fields.size() > 1 && is_number(fields[1]);
}

[[noreturn]] void refuse_row(const Sheet& sheet, const Line& line) {
  for (const std::string_view field : split_fields(line.text, sheet.separator)) {
    if (is_missing_value(field)) {
      refuse_line(sheet.name, line.number,
                  fmt::format("{} is not a finite number: mend or remove the row", excerpt(field)));
    }
    if (!is_number(field)) {
      refuse_line(sheet.name, line.number,
                  fmt::format("{} is not a number. Rows hold plain numbers, with units in the "
                              "header; start a line of text with #",
                              excerpt(field)));
    }
  }
  refuse_line(
      sheet.name, line.number,
      fmt::format("{} is a single number, but a row needs x and a value", excerpt(line.text)));
}

/// Returns the rows of data, and files the text around them as notes.
std::vector<Line> data_rows(const std::vector<Line>& lines, Sheet& sheet) {
  const auto holds_row = [&](const Line& line) {
    return is_row(split_fields(line.text, sheet.separator));
  };
  const auto damaged = [&](const Line& line) { return resembles_row(line.text, sheet.separator); };
  const auto first = std::find_if(lines.begin(), lines.end(), holds_row);
  if (first == lines.end()) {
    const auto attempt = std::find_if(lines.begin(), lines.end(), damaged);
    if (attempt != lines.end()) refuse_row(sheet, *attempt);
    throw InputError(sheet.name + " has no rows of numbers: write x and a value on each line");
  }
  const auto end = std::find_if(lines.rbegin(), lines.rend(), holds_row).base();
  std::vector<Line> rows(first, end);
  if (first != lines.begin()) {
    const Line& above = *std::prev(first);
    // Files that were joined repeat their header; Fortran programs write the row count first.
    std::erase_if(rows, [&](const Line& row) { return row.text == above.text; });
    if (damaged(above) && trimmed(above.text) != std::to_string(rows.size())) {
      refuse_row(sheet, above);
    }
  }
  for (auto line = end; line != lines.end(); ++line) {
    if (damaged(*line)) refuse_row(sheet, *line);
  }
  for (auto line = lines.begin(); line != lines.end(); ++line) {
    if (line < first || line >= end) sheet.notes.push_back({line->number, std::string(line->text)});
  }
  std::stable_sort(sheet.notes.begin(), sheet.notes.end(),
                   [](const Note& a, const Note& b) { return a.line < b.line; });
  return rows;
}

void read_numbers(const std::vector<Line>& rows, Sheet& sheet) {
  DecimalMarks marks(sheet.separator != ';');
  std::vector<std::size_t> doubtful_rows;
  sheet.columns.resize(split_fields(rows[0].text, sheet.separator).size());
  for (const Line& row : rows) {
    const Fields fields = split_fields(row.text, sheet.separator);
    if (fields.size() != sheet.columns.size()) {
      if (!is_row(fields)) refuse_row(sheet, row);
      refuse_line(sheet.name, row.number,
                  fmt::format("this row has {} numbers, but line {} has {}{}", fields.size(),
                              rows[0].number, sheet.columns.size(),
                              sheet.separator == ','
                                  ? ". With decimal commas, separate the columns by semicolons"
                                  : ": give every row the same columns"));
    }
    for (std::size_t column = 0; column < fields.size(); ++column) {
      const auto numeral = parse_numeral(fields[column]);
      if (!numeral) refuse_row(sheet, row);
      if (!std::isfinite(numeral->value)) {
        refuse_line(sheet.name, row.number, excerpt(fields[column]) + " is not a finite number");
      }
      marks.learn(*numeral);
      if (numeral->doubtful != 0) doubtful_rows.push_back(sheet.lines.size());
      sheet.columns[column].push_back(numeral->value);
    }
    sheet.lines.push_back(row.number);
  }
  for (const std::size_t row : doubtful_rows) {
    const Fields fields = split_fields(rows[row].text, sheet.separator);
    for (std::size_t column = 0; column < fields.size(); ++column) {
      const Numeral numeral = parse_numeral(fields[column]).value();
      const std::optional<double> value = marks.value(numeral);
      if (!value) {
        refuse_line(sheet.name, rows[row].number,
                    fmt::format("{} could be {} or {}. Use one decimal mark throughout, no "
                                "thousands separator, and other than three decimals",
                                excerpt(fields[column]), numeral.value, numeral.grouped_value));
      }
      sheet.columns[column][row] = *value;
    }
  }
}

}  // namespace

std::vector<std::string_view> split_fields(std::string_view line, char separator) {
  Fields fields;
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

Sheet read_sheet(std::string_view bytes, const std::string& name) {
  const std::string text = without_typography(decode_text(bytes, name));
  Sheet sheet{name};
  const std::vector<Line> lines = content_lines(text, sheet);
  sheet.separator = find_separator(lines);
  read_numbers(data_rows(lines, sheet), sheet);
  return sheet;
}

}  // namespace wigner
