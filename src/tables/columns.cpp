#include "tables/columns.hpp"

#include <fmt/format.h>

#include "tables/characters.hpp"
#include "tables/header.hpp"
#include "tables/unit_names.hpp"
#include "tables/unit_remarks.hpp"

namespace wigner {
namespace {

/// Whether the first of three or more columns only numbers the rows, as pandas and R write it.
bool counts_rows(const Sheet& sheet) {
  const std::vector<double>& first = sheet.columns[0];
  for (std::size_t i = 1; i < first.size(); ++i) {
    if (first[i] != first[i - 1] + 1) return false;
  }
  return sheet.columns.size() > 2 && (first[0] == 0 || first[0] == 1);
}

/// Refuses labels that say that the numbers are not the plain values.
void check_labels(const Header& header, const TableSpec& spec, const std::string& name) {
  const bool is_wave = spec.columns[1] == Quantity::amplitude;
  const bool has_suffixed_unit = std::ranges::any_of(header.labels, &Label::suffixed);
  for (std::size_t i = 0; i < header.labels.size(); ++i) {
    const Label& label = header.labels[i];
    const auto refuse = [&](std::string_view why) {
      refuse_line(name, header.notes[i]->line, fmt::format("{} {}", excerpt(label.name), why));
    };
    if (is_wave && label.is_polar_part()) {
      refuse("may be a modulus or a phase: give x, Re psi and Im psi, under those names");
    }
    if (!spec.units.scaled && label.unit.empty() && has_word(label.name, {"voltage"})) {
      refuse("has the opposite sign to an electron's energy. Give the energy, as 'V (eV)'");
    }
    if (label.is_rescaled()) {
      refuse(
          "has a factor or a logarithm. Give plain values, or put the factor into the unit, as "
          "in 'N (1e18 cm^-3)'");
    }
    if (!is_wave && has_suffixed_unit && label.has_unknown_suffix()) {
      refuse("may end in a unit that is not known. Put its unit in brackets, as in 'V (meV)'");
    }
  }
  if (is_wave && header.labels.size() == 3 && header.has_names() &&
      !(std::ranges::any_of(header.labels, &Label::is_real_part) &&
        std::ranges::any_of(header.labels, &Label::is_imaginary_part))) {
    refuse_line(name, header.notes[0]->line,
                "this line names no real and imaginary part. Head the columns 'x, Re psi, Im psi'");
  }
}

/// With no row of names, a remark is all that tells of other columns than x, Re ψ and Im ψ.
void check_wave_remarks(const Sheet& sheet) {
  for (const Note& note : sheet.notes) {
    const auto words = words_of(note.text);
    const auto part = std::ranges::find_if(words, [](const std::string& word) {
      return Label{word}.is_real_part() || Label{word}.is_imaginary_part();
    });
    const bool starts_with_x = !words.empty() && quantity_called(words[0]) == Quantity::length;
    if ((part != words.end() && Label{*part}.is_imaginary_part()) ||
        has_word(note.text, {"probability"}) || note.text.starts_with('|') ||
        (starts_with_x && Label{note.text}.is_polar_part())) {
      refuse_line(sheet.name, note.line,
                  fmt::format("{} leaves open what the columns are. Give x, Re psi and Im psi, "
                              "under a header with those names",
                              excerpt(note.text)));
    }
  }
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
    if (!quantity) {
      unnamed.push_back(i);
      continue;
    }
    std::size_t slot = label.is_imaginary_part() ? 2 : 0;
    while (slot < count && (wanted[slot] != *quantity || order[slot] != count)) ++slot;
    if (slot >= count) {
      refuse_line(
          name, header.notes[i]->line,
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
  const Label& x = header.labels[order[0]];
  if (order[0] != 0 && !(header.is_certain() && (x.name.empty() || x.named_quantity()))) {
    refuse_line(name, header.notes[0]->line,
                fmt::format("{} leaves open which column is x. Put a header such as 'x (nm), "
                            "V (eV)' below it",
                            excerpt(header.notes[0]->text)));
  }
  return order;
}

/// The order of the last header, with which the other rows of names must agree.
std::vector<std::size_t> agreed_order(const std::vector<Header>& headers, const TableSpec& spec,
                                      const std::string& name) {
  for (const Header& header : headers) check_labels(header, spec, name);
  auto order = column_order(headers.back(), spec, name);
  for (const Header& header : headers) {
    if (header.has_names() && column_order(header, spec, name) != order) {
      refuse_line(name, header.notes[0]->line,
                  fmt::format("line {} names the columns in another order: keep one of them",
                              headers.back().notes[0]->line));
    }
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
    const Header header = split_as_data(note, sheet.separator);
    const std::size_t names = header.labels.size();
    const auto is_x = [](const Label& label) { return label.named_quantity() == Quantity::length; };
    if (names > 1 && names != count && names != sheet.columns.size() &&
        std::ranges::any_of(header.labels, is_x)) {
      refuse_line(
          sheet.name, note.line,
          fmt::format("the header names {} columns, but the rows have {}{}", names, count, hint));
    }
  }
}

/// Whether a unit that a remark mentions would change a column that has none.
bool casts_doubt(const UnitRemark& remark, Quantity quantity, const Units& units) {
  if (remark.quantity.value_or(quantity) != quantity) return false;
  const auto unit = parse_unit(remark.unit);
  if (unit && unit->kind == Unit::Kind::physical)
    return units.scaled || units_differ(unit->factor, working_size(unit->quantity, units));
  if (means_atomic_units(remark.unit, units)) return false;
  // ψ is normalised anyway, and a scaled deck leaves the choice of units to the user.
  if (quantity == Quantity::amplitude) return false;
  return !units.scaled || (unit && unit->kind == Unit::Kind::foreign);
}

std::vector<ColumnSource> labelled_columns(const Sheet& sheet, const TableSpec& spec) {
  const auto refuse = [&](const std::string& why) {
    refuse_line(sheet.name, sheet.lines[0], "the deck's list of columns " + why);
  };
  if (spec.labels.size() != sheet.columns.size()) {
    refuse(fmt::format("has {} entries, and this row has {}. Name each, with \"\" for one to skip",
                       spec.labels.size(), sheet.columns.size()));
  }
  std::vector<ColumnSource> sources(spec.columns.size());
  for (std::size_t index = 0; index < spec.labels.size(); ++index) {
    if (spec.labels[index].empty()) continue;
    const Label label = parse_label(spec.labels[index]);
    std::size_t column =
        std::ranges::find(spec.columns, label.named_quantity()) - spec.columns.begin();
    if (label.named_quantity() == Quantity::amplitude && label.is_imaginary_part()) ++column;
    if (column >= sources.size() || sources[column].unit_line != 0 || label.is_rescaled() ||
        label.is_polar_part()) {
      refuse(fmt::format("has no use for {}. Name x and {} once each, and skip the rest with \"\"",
                         excerpt(spec.labels[index]), quantity_symbol(spec.columns[1])));
    }
    const Quantity quantity = spec.columns[column];
    const std::string usual = working_unit(quantity, spec.units);
    if (label.unit.empty() && !usual.empty()) {
      refuse(fmt::format("gives {0} no unit. Add it, as in \"{0} ({1})\"", label.name, usual));
    }
    sources[column] = {index, unit_factor(quantity, label.unit, spec.units, sheet.name),
                       sheet.lines[0], label.unit};
  }
  for (int column = 0; column < spec.required_columns; ++column) {
    if (sources[column].unit_line != 0) continue;
    refuse(fmt::format("lacks {}. Add it", quantity_symbol(spec.columns[column])));
  }
  std::erase_if(sources, [](const ColumnSource& source) { return source.unit_line == 0; });
  return sources;
}

}  // namespace

std::vector<ColumnSource> locate_columns(const Sheet& sheet, const TableSpec& spec) {
  if (!spec.labels.empty()) return labelled_columns(sheet, spec);
  std::vector<Header> headers = find_headers(sheet, sheet.columns.size());
  std::size_t skipped = 0;
  if (counts_rows(sheet)) {
    if (headers.empty()) {
      headers = find_headers(sheet, sheet.columns.size() - 1);
      // Only a header in the data's own form can show that a column has no name.
      if (!headers.empty() && headers.back().notes[0]->commented) headers.clear();
      skipped = !headers.empty();
    } else if (is_one_of(lower_case(headers.back().labels[0].name), {"i", "index", "row", "no"})) {
      for (Header& header : headers) {
        header.labels.erase(header.labels.begin());
        header.notes.erase(header.notes.begin());
      }
      skipped = 1;
    }
  }
  const std::size_t count = sheet.columns.size() - skipped;
  check_column_count(sheet, spec, count);

  std::vector<ColumnSource> sources(count);
  for (std::size_t i = 0; i < count; ++i) sources[i].index = i;
  if (!headers.empty()) {
    const auto order = agreed_order(headers, spec, sheet.name);
    for (std::size_t i = 0; i < count; ++i) sources[i].index = order[i];
  }
  if (spec.columns[1] == Quantity::amplitude && (headers.empty() || !headers.back().has_names())) {
    check_wave_remarks(sheet);
  }
  const auto declare = [&](std::size_t column, std::string_view unit, long line) {
    ColumnSource& source = sources[column];
    const double factor =
        unit_factor(spec.columns[column], unit, spec.units, fmt::format("{}:{}", sheet.name, line));
    if (source.unit_line != 0 && units_differ(source.factor, factor)) {
      refuse_line(sheet.name, line,
                  fmt::format("the unit {} contradicts line {}: keep one of them", excerpt(unit),
                              source.unit_line));
    }
    source = {source.index, factor, line, std::string(unit)};
  };
  for (const Header& header : headers) {
    for (std::size_t column = 0; column < count; ++column) {
      const std::size_t place = sources[column].index;
      const std::string& unit = header.labels[place].unit;
      if (!unit.empty()) declare(column, unit, header.notes[place]->line);
    }
  }

  std::vector<UnitRemark> remarks;
  for (const Note& note : sheet.notes) {
    const auto is_this = [&](const Header& header) {
      return std::ranges::count(header.notes, &note) > 0;
    };
    if (std::none_of(headers.begin(), headers.end(), is_this)) find_unit_remarks(note, remarks);
  }
  std::stable_partition(remarks.begin(), remarks.end(), [](const auto& r) { return r.definite; });
  for (const UnitRemark& remark : remarks) {
    for (std::size_t column = 0; column < count; ++column) {
      if (remark.definite) {
        if (spec.columns[column] == remark.quantity) declare(column, remark.unit, remark.line);
      } else if (sources[column].unit_line == 0 &&
                 casts_doubt(remark, spec.columns[column], spec.units)) {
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
