#include "tables/table.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "tables/characters.hpp"
#include "tables/columns.hpp"
#include "tables/sheet.hpp"

namespace wigner {

std::string implausibility(Quantity quantity, const std::vector<double>& values,
                           const Units& units) {
  double size = 0;
  for (const double value : values) size = std::max(size, std::abs(value));
  if (size == 0 || units.scaled) return "";
  const auto doubt = [&](std::string_view likely) {
    return fmt::format("values up to {:g} are implausible in {}, and may be in {}", size,
                       working_unit(quantity, units), likely);
  };
  const bool is_si = units.length == si_units.length;
  if (quantity == Quantity::length && (is_si ? size > 0.1 : size < 1e-3))
    return doubt(is_si ? "nm" : "m");
  if (quantity == Quantity::energy && (is_si ? size > 1e-9 : size < 1e-15))
    return doubt(is_si ? "eV" : "J");
  if (quantity == Quantity::density && (is_si ? size < 1e3 : size > 1e3))
    return doubt(is_si ? "nm^-3" : "cm^-3");
  return "";
}

std::string column_summary(std::string_view symbol, std::string_view source, std::string_view unit,
                           const std::vector<double>& values) {
  const auto [least, most] = std::minmax_element(values.begin(), values.end());
  return fmt::format("{} is {}{}{}, {:g} to {:g}", symbol, source, unit.empty() ? "" : " in ", unit,
                     *least, *most);
}

Table read_table(std::string_view bytes, const std::string& name, const TableSpec& spec) {
  const Sheet sheet = read_sheet(bytes, name);
  const std::vector<ColumnSource> sources = locate_columns(sheet, spec);
  for (std::size_t column = 0; column < sources.size(); ++column) {
    if (sources[column].unit_line != 0) continue;
    const std::string doubt =
        implausibility(spec.columns[column], sheet.columns[sources[column].index], spec.units);
    if (!doubt.empty()) {
      refuse_line(name, sheet.lines[0], doubt + ". Name the unit in a header, as in 'x (nm)'");
    }
  }
  const auto value = [&](std::size_t column, std::size_t row) {
    return sheet.columns[sources[column].index][row] * sources[column].factor;
  };

  std::vector<std::size_t> order(sheet.lines.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return value(0, a) < value(0, b); });
  std::vector<std::vector<double>> table(sources.size());
  for (std::size_t i = 0; i < order.size(); ++i) {
    const std::size_t row = order[i];
    const bool repeated = i > 0 && value(0, row) == table[0].back();
    for (std::size_t column = 0; column < table.size(); ++column) {
      if (!std::isfinite(value(column, row))) {
        refuse_line(name, sheet.lines[row], "a number is too large in working units");
      }
      if (!repeated) {
        table[column].push_back(value(column, row));
      } else if (value(column, row) != table[column].back()) {
        refuse_line(name, sheet.lines[row],
                    fmt::format("x = {} has another value on line {}. Keep one row, or for a step "
                                "move one x a little",
                                sheet.columns[sources[0].index][row], sheet.lines[order[i - 1]]));
      }
    }
  }
  if (table[0].size() < 2) refuse_line(name, sheet.lines[0], "a table needs at least two rows");

  std::string summary = fmt::format("{} rows", sheet.lines.size());
  for (std::size_t column = 0; column < sources.size(); ++column) {
    const ColumnSource& source = sources[column];
    const Quantity quantity = spec.columns[column];
    const std::string_view part = sources.size() < 3 || column == 0 ? ""
                                  : column == 1                     ? "Re "
                                                                    : "Im ";
    summary +=
        "; " + std::string(part) +
        column_summary(quantity_symbol(quantity), fmt::format("column {}", source.index + 1),
                       source.unit.empty() ? working_unit(quantity, spec.units) : source.unit,
                       sheet.columns[source.index]);
  }
  return {std::move(table), summary};
}

}  // namespace wigner
