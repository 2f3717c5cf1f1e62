#include "tables/header.hpp"

#include <fmt/core.h>

#include <cmath>

#include "tables/characters.hpp"
#include "tables/labels.hpp"
#include "tables/numbers.hpp"
#include "tables/unit_names.hpp"
#include "tables/unit_remarks.hpp"

namespace wigner {
namespace {

constexpr std::size_t longest_label = 80;

struct Header {
  const Note* note = nullptr;
  std::vector<Label> labels;

  bool has_names() const {
    return std::any_of(labels.begin(), labels.end(),
                       [](const Label& l) { return !l.name.empty(); });
  }
};

/// Whether the first of three or more columns only numbers the rows, as pandas and R write it.
bool counts_rows(const Sheet& sheet) {
  const std::vector<double>& first = sheet.columns[0];
  for (std::size_t i = 1; i < first.size(); ++i) {
    if (first[i] != first[i - 1] + 1) return false;
  }
  return sheet.columns.size() > 2 && (first[0] == 0 || first[0] == 1);
}

/// The labels, unless the fields read as prose: "height 0.3 eV, width 5 nm" heads no columns.
template <class Fields>
std::vector<Label> as_labels(const Fields& fields) {
  std::vector<Label> labels;
  for (const std::string_view field : fields) {
    if (field.size() > longest_label) return {};
    labels.push_back(parse_label(field));
    for (const std::string_view word : split_fields(labels.back().name, ' ')) {
      if (parse_numeral(word)) return {};
    }
  }
  // Among bare units, V is the volt.
  const auto is_bare = [](const Label& l) { return l.name.empty() || l.name == "V"; };
  if (std::all_of(labels.begin(), labels.end(), is_bare)) {
    for (Label& label : labels) {
      if (label.unit.empty()) std::swap(label.name, label.unit);
    }
  }
  return labels;
}

bool has_length(const std::vector<Label>& labels) {
  return std::any_of(labels.begin(), labels.end(),
                     [](const Label& label) { return label.quantity() == Quantity::length; });
}

/// The note's labels if it heads `count` columns; none if it is a title or a remark.
std::vector<Label> header_labels(const Note& note, char separator, std::size_t count) {
  std::string_view text = note.text;
  const std::size_t colon = text.find_first_of(":=");
  if (colon != std::string_view::npos &&
      is_one_of(lower_case(trimmed(text.substr(0, colon))), {"columns", "units", "variables"})) {
    text.remove_prefix(colon + 1);
  }
  const auto heads_columns = [&](const std::vector<Label>& labels, bool set_as_data) {
    const auto has_unit = [](const Label& label) { return !label.unit.empty(); };
    return labels.size() == count && (set_as_data || has_length(labels) ||
                                      std::all_of(labels.begin(), labels.end(), has_unit));
  };
  for (const char candidate : {separator, '\t', ';', ',', '|'}) {
    if (candidate == ' ') continue;
    auto labels = as_labels(split_fields(text, candidate));
    if (heads_columns(labels, candidate == separator && !note.commented)) return labels;
  }
  const std::string gaps_as_tabs = replaced(text, "  ", "\t");
  for (const auto& labels :
       {as_labels(split_labels(text)), as_labels(split_fields(gaps_as_tabs, '\t'))}) {
    if (heads_columns(labels, false)) return labels;
  }
  return {};
}

/// The rows of units above the data, and last the nearest row of names; any may be missing.
std::vector<Header> find_headers(const Sheet& sheet, std::size_t count) {
  constexpr int reach = 100;
  std::vector<Header> headers;
  int tried = 0;
  for (auto note = sheet.notes.rbegin(); note != sheet.notes.rend(); ++note) {
    if (note->line >= sheet.lines[0]) continue;
    if (++tried > reach) break;
    Header header{&*note, header_labels(*note, sheet.separator, count)};
    if (header.labels.empty()) continue;
    const bool named = !headers.empty() && headers.back().has_names();
    if (named && header.has_names()) break;
    headers.insert(named ? headers.begin() : headers.end(), header);
  }
  return headers;
}

/// For each wanted column, its place among the labels.
std::vector<std::size_t> column_order(const Header& header, const TableSpec& spec,
                                      const std::string& name) {
  const std::size_t count = header.labels.size();
  const auto wanted = std::span(spec.columns).first(count);
  std::vector<std::size_t> order(count, count);
  std::vector<std::size_t> unnamed;
  for (std::size_t i = 0; i < count; ++i) {
    const Label& label = header.labels[i];
    const auto quantity = label.quantity();
    if (wanted.back() == Quantity::amplitude && label.is_polar_part()) {
      refuse_line(name, header.note->line,
                  excerpt(label.name) + " is a modulus or a phase: give x, Re psi and Im psi");
    }
    if (!quantity) {
      unnamed.push_back(i);
      continue;
    }
    std::size_t slot = label.is_imaginary_part() ? 2 : 0;
    while (slot < count && (wanted[slot] != *quantity || order[slot] != count)) ++slot;
    if (slot >= count) {
      refuse_line(
          name, header.note->line,
          fmt::format("column {} is {}, but this table needs {} and then {}",
                      excerpt(label.name.empty() ? label.unit : label.name),
                      label.is_imaginary_part() ? "an imaginary part" : quantity_name(*quantity),
                      quantity_name(wanted[0]), quantity_name(wanted[1])));
    }
    order[slot] = i;
  }
  auto next = unnamed.begin();
  for (std::size_t& place : order) {
    if (place == count) place = *next++;
  }
  // "V in meV, x in nm" and "Potential, smoothed" need not list the columns in their order.
  if (order[0] != 0 && (contains(header.note->text, " in ") || !has_length(header.labels))) {
    refuse_line(name, header.note->line,
                fmt::format("{} leaves open which column is x. Put a header such as 'x (nm), "
                            "V (eV)' below it",
                            excerpt(header.note->text)));
  }
  return order;
}

void check_column_count(const Sheet& sheet, const TableSpec& spec, std::size_t count) {
  const auto least = static_cast<std::size_t>(spec.required_columns);
  const std::string_view hint =
      sheet.separator == ',' ? ". With decimal commas, separate the columns by semicolons" : "";
  if (count < least || count > spec.columns.size()) {
    refuse_line(
        sheet.name, sheet.lines[0],
        fmt::format("the rows have {} columns, but this table takes {}{}: x, then {}{}", count,
                    least, least < spec.columns.size() ? fmt::format(" or {}", least + 1) : "",
                    quantity_name(spec.columns[1]), hint));
  }
  // Three columns under two names are two columns with a decimal comma, or a shifted header.
  for (const Note& note : sheet.notes) {
    if (note.line + 1 != sheet.lines[0] || note.commented || sheet.separator == ' ') continue;
    const auto labels = as_labels(split_fields(note.text, sheet.separator));
    if (labels.size() > 1 && labels.size() != count && labels.size() != sheet.columns.size() &&
        has_length(labels) && Header{&note, labels}.has_names()) {
      refuse_line(sheet.name, note.line,
                  fmt::format("the header names {} columns, but the rows have {}{}", labels.size(),
                              count, hint));
    }
  }
}

}  // namespace

std::vector<ColumnSource> locate_columns(const Sheet& sheet, const TableSpec& spec) {
  std::vector<Header> headers = find_headers(sheet, sheet.columns.size());
  std::size_t skipped = 0;
  if (counts_rows(sheet)) {
    if (headers.empty()) {
      headers = find_headers(sheet, sheet.columns.size() - 1);
      // Only a header in the data's own form can show that a column has no name.
      if (!headers.empty() && headers.back().note->commented) headers.clear();
      skipped = !headers.empty();
    } else if (is_one_of(lower_case(headers.back().labels[0].name), {"i", "index", "row", "no"})) {
      for (Header& header : headers) header.labels.erase(header.labels.begin());
      skipped = 1;
    }
  }
  const std::size_t count = sheet.columns.size() - skipped;
  check_column_count(sheet, spec, count);

  std::vector<ColumnSource> sources(count);
  for (std::size_t i = 0; i < count; ++i) sources[i].index = i;
  if (!headers.empty()) {
    const auto order = column_order(headers.back(), spec, sheet.name);
    for (std::size_t i = 0; i < count; ++i) sources[i].index = order[i];
  }
  const auto declare = [&](std::size_t column, std::string_view unit, long line) {
    ColumnSource& source = sources[column];
    const double factor = unit_factor(spec.columns[column], unit, spec.scaled_units,
                                      fmt::format("{}:{}", sheet.name, line));
    if (source.unit_line != 0 && std::abs(factor / source.factor - 1) > 1e-9) {
      refuse_line(sheet.name, line,
                  fmt::format("the unit {} contradicts line {}: keep one of them", excerpt(unit),
                              source.unit_line));
    }
    source = {source.index, factor, line};
  };
  for (const Header& header : headers) {
    for (std::size_t column = 0; column < count; ++column) {
      const std::string& unit = header.labels[sources[column].index].unit;
      if (!unit.empty()) declare(column, unit, header.note->line);
    }
  }

  std::vector<UnitRemark> remarks;
  for (const Note& note : sheet.notes) {
    const auto is_this = [&](const Header& header) { return header.note == &note; };
    if (std::none_of(headers.begin(), headers.end(), is_this)) find_unit_remarks(note, remarks);
  }
  std::stable_partition(remarks.begin(), remarks.end(), [](const auto& r) { return r.definite; });
  for (const UnitRemark& remark : remarks) {
    for (std::size_t column = 0; column < count; ++column) {
      if (spec.columns[column] != remark.quantity) continue;
      if (remark.definite) {
        declare(column, remark.unit, remark.line);
      } else if (sources[column].unit_line == 0 &&
                 (spec.scaled_units ||
                  parse_unit(remark.unit).value_or(Unit{{}, {}, 0}).factor != 1)) {
        refuse_line(sheet.name, remark.line,
                    fmt::format("this line mentions {}, but no column has it. Name the units in "
                                "a header, such as 'x (nm), V (meV)'",
                                excerpt(remark.unit)));
      }
    }
  }
  for (ColumnSource& source : sources) source.index += skipped;
  return sources;
}

}  // namespace wigner
