#include "tables/sheet.hpp"

#include <fmt/core.h>

#include <cmath>

#include "tables/characters.hpp"
#include "tables/numbers.hpp"
#include "tables/text.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

using Fields = std::vector<std::string_view>;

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
bool resembles_row(std::string_view line, char separator, std::size_t width) {
  const Fields fields = split_fields(line, separator);
  if (fields.empty()) return false;
  const std::string_view first = fields[0].substr(0, fields[0].find_first_of(" \t;"));
  const auto letters = std::count_if(first.begin(), first.end(), is_letter);
  const auto digits = std::count_if(first.begin(), first.end(), is_digit);
  if (is_number(first) || is_missing_value(first) || digits > letters) return true;
  const auto starts_as_number = [](std::string_view field) {
    return is_digit(field[field.size() > 1 && is_one_of(field[0], "+-.") ? 1 : 0]);
  };
  if (fields.size() == width && is_number(fields.back())) return true;
  return fields.size() >= width &&
         std::all_of(fields.end() - width, fields.end(), starts_as_number);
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

  const auto first = std::find_if(lines.begin(), lines.end(), holds_row);
  const std::size_t width =
      first == lines.end() ? 2 : split_fields(first->text, sheet.separator).size();
  const auto damaged = [&](const Line& line) {
    return resembles_row(line.text, sheet.separator, width);
  };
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

Sheet read_sheet(std::string_view bytes, const std::string& name) {
  const std::string text = without_typography(decode_text(bytes, name));
  Sheet sheet{name};
  const std::vector<Line> lines = content_lines(text, name, sheet.notes);
  sheet.separator = find_separator(lines);
  read_numbers(data_rows(lines, sheet), sheet);
  return sheet;
}

}  // namespace wigner
