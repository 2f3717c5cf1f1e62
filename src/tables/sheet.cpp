#include "tables/sheet.hpp"

#include <fmt/format.h>

#include <cmath>
#include <span>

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

/// "10 100,5" is 10 and 100.5, or 10100 and 5. Some other row must show which.
void check_comma_against_blank(const std::vector<Line>& lines, const std::string& name) {
  const Line* first = nullptr;
  for (const Line& line : lines) {
    if (!is_row(split_fields(line.text, ','))) continue;
    if (!is_row(split_fields(line.text, ' '))) return;
    if (first == nullptr) first = &line;
  }
  if (first == nullptr) return;
  refuse_line(name, first->number,
              fmt::format("the columns of {} could part at the blank or at the comma. Separate "
                          "them by semicolons or tabs",
                          excerpt(first->text)));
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

/// Whether "0,1" above these rows is more like the column numbers of pandas than a point.
bool stands_apart(std::span<const Line> rows, char separator) {
  std::vector<double> x;
  bool all_floats = separator != ' ';
  for (const Line& row : rows) {
    const Fields fields = split_fields(row.text, separator);
    if (!is_row(fields)) return false;
    x.push_back(parse_numeral(fields[0]).value_or(Numeral{}).value);
    all_floats &= std::ranges::all_of(
        fields, [](std::string_view f) { return f.find_first_of(".,e") != f.npos; });
  }
  const bool out_of_order =
      x.size() > 1 && ((std::ranges::is_sorted(x) && x[0] < 0) ||
                       (std::is_sorted(x.rbegin(), x.rend()) && x.back() != 0 && x[0] > 0));
  return all_floats || out_of_order;
}

/// Refuses a first row that may be a header made of numbers.
void check_first_row(const std::vector<Line>& rows, bool has_text_above, const Sheet& sheet) {
  if (rows.size() < 3) return;
  const Fields first = split_fields(rows[0].text, sheet.separator);
  const Fields second = split_fields(rows[1].text, sheet.separator);
  const std::size_t width = second.size();
  const bool is_indexed = width == first.size() + 1 && second[0] == "0";
  const auto is = [&](std::initializer_list<std::size_t> numbers) {
    return std::ranges::equal(
        first, numbers, [](std::string_view f, std::size_t n) { return f == std::to_string(n); });
  };
  const auto refuse = [&](std::string_view what) {
    refuse_line(sheet.name, rows[0].number,
                fmt::format("{} may be {}. If so, replace it by names such as 'x{}V'; if it is a "
                            "row, write its x as {}.0",
                            excerpt(rows[0].text), what, sheet.separator, first[0]));
  };
  if (is({rows.size() - 1, width}) || is({width, rows.size() - 1})) refuse("the table's shape");
  if ((is({0, 1}) || is({0, 1, 2})) && !has_text_above &&
      (is_indexed || stands_apart(std::span(rows).subspan(1), sheet.separator))) {
    refuse("the column numbers that pandas writes");
  }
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
  if (sheet.separator == ',') check_comma_against_blank(lines, name);
  const std::vector<Line> rows = data_rows(lines, sheet);
  check_first_row(rows, rows[0].number != lines[0].number, sheet);
  read_numbers(rows, sheet);
  return sheet;
}

}  // namespace wigner
