#include "device/stack/layers_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "device/stack/medium.hpp"
#include "io/checksum.hpp"
#include "tables/characters.hpp"
#include "tables/labels.hpp"
#include "tables/lines.hpp"
#include "tables/numbers.hpp"
#include "tables/records.hpp"
#include "tables/text.hpp"
#include "tables/unit_names.hpp"
#include "tables/unit_remarks.hpp"

namespace wigner {
namespace {

using Kind = LayerKey::Kind;

struct SheetColumn {
  const LayerKey* key = nullptr;  ///< null for one that is skipped
  std::string unit;               ///< as written
  double factor = 1;              ///< to the unit of the key
};

/// Only the letters and digits, in lower case.
std::string squeezed(std::string_view text) {
  std::string kept = lower_case(text);
  std::erase_if(kept, [](char c) { return is_ascii(c) && !is_letter(c) && !is_digit(c); });
  return kept;
}

const LayerKey* key_called(std::string_view name) {
  const std::string wanted = squeezed(name);
  for (const LayerKey& key : layer_keys()) {
    if (squeezed(key.name) == wanted) return &key;
    for (const std::string_view other : split_fields(key.other_names, ',')) {
      if (squeezed(other) == wanted) return &key;
    }
  }
  return nullptr;
}

/// Has no key if the heading is not known.
SheetColumn column_called(const std::string& heading) {
  if (heading.find('(') == std::string::npos && key_called(heading) != nullptr) {
    // "doping_cm3" has its unit in its name; "doping cm-3" is the same.
    const bool has_unit = std::ranges::any_of(heading, is_digit);
    const Kind kind = key_called(heading)->kind;
    return {key_called(heading), has_unit && kind == Kind::density ? "cm^-3" : ""};
  }
  const Label label = parse_label(heading);
  return {label.is_rescaled() && label.name != "m*" ? nullptr : key_called(label.name), label.unit};
}

bool is_thickness(const SheetColumn& column) {
  return column.key != nullptr && column.key->name == "thickness";
}

/// For the units that only layers have. A power of ten may come first.
double layer_unit_factor(Kind kind, const std::string& unit, const std::string& where) {
  struct Spelling {
    Kind kind;
    std::string_view name;
    double factor;
  };
  constexpr Spelling spellings[] = {
      {Kind::sheet, "cm-2", 1},        {Kind::sheet, "1/cm2", 1},
      {Kind::sheet, "/cm2", 1},        {Kind::sheet, "m-2", 1e-4},
      {Kind::sheet, "nm-2", 1e14},     {Kind::mobility, "cm2/Vs", 1},
      {Kind::mobility, "cm2/V/s", 1},  {Kind::mobility, "cm2V-1s-1", 1},
      {Kind::mobility, "m2/Vs", 1e4},  {Kind::mass, "m0", 1},
      {Kind::mass, "me", 1},           {Kind::mass, "m\u2080", 1},
      {Kind::polarisation, "C/m2", 1}, {Kind::strain, "%", 0.01}};
  const std::string written = plain_unit(unit);
  if (is_one_of(written, {"", "-", "1"})) return 1;
  std::vector<std::string_view> choices;
  for (const Spelling& spelling : spellings) {
    if (spelling.kind != kind) continue;
    choices.push_back(spelling.name);
    if (written == spelling.name) return spelling.factor;
    const std::size_t blank = unit.find(' ');
    if (blank != std::string::npos && plain_unit(unit.substr(blank)) == spelling.name) {
      if (const auto scale = parse_unit(unit.substr(0, blank) + " nm")) {
        return scale->factor * spelling.factor;
      }
    }
  }
  throw InputError(
      fmt::format("{}: the unit {} is not known there. Use {}", where, excerpt(unit),
                  choices.empty() ? "none" : fmt::format("{}", fmt::join(choices, ", "))));
}

std::optional<Quantity> quantity_of(const SheetColumn& column) {
  if (column.key == nullptr) return {};
  if (column.key->kind == Kind::length) return Quantity::length;
  if (column.key->kind == Kind::energy) return Quantity::energy;
  if (column.key->kind == Kind::density) return Quantity::density;
  return {};
}

double factor_of(const SheetColumn& column, const std::string& unit, const std::string& where) {
  if (column.key == nullptr || column.key->kind == Kind::text || unit.empty()) return 1;
  const std::optional<Quantity> quantity = quantity_of(column);
  if (!quantity) return layer_unit_factor(column.key->kind, unit, where);
  const double factor = unit_factor(*quantity, unit, device_units, where);
  if (quantity != Quantity::density) return factor;
  return units_differ(factor, per_cm3) ? factor / per_cm3 : 1;
}

std::vector<SheetColumn> columns_called(const std::vector<std::string>& headings,
                                        const std::string& where) {
  std::vector<SheetColumn> columns;
  const bool has_name =
      std::ranges::any_of(headings, [](auto& h) { return squeezed(h) == "name"; });
  for (const std::string& heading : headings) {
    const std::string plain = squeezed(heading);
    const bool is_aside =
        is_one_of(plain, {"", "no", "nr", "index", "number", "layerno", "unnamed0", "note", "notes",
                          "comment", "comments", "remark", "remarks", "description"}) ||
        (plain == "layer" && has_name);
    const SheetColumn column = is_aside ? SheetColumn{} : column_called(heading);
    if (!is_aside && column.key == nullptr) {
      throw InputError(fmt::format(
          "{}: the column {} is no key of a layer (see wigner keys --explain). Rename it, or list "
          "all columns in device.layers_columns, with \"\" for one to skip",
          where, excerpt(heading)));
    }
    if (!is_aside && std::ranges::count(columns, column.key, &SheetColumn::key) > 0) {
      throw InputError(fmt::format(
          "{}: two columns give {}. Keep one, or skip one with \"\" in device.layers_columns",
          where, column.key->name));
    }
    columns.push_back(column);
    columns.back().factor = factor_of(column, column.unit, where);
  }
  return columns;
}

bool is_blank(const std::string& cell, const LayerKey& key) {
  const bool is_charge = key.kind == Kind::density || key.kind == Kind::sheet;
  return trimmed(cell, "- ").empty() ||
         (is_charge && is_one_of(squeezed(cell), {"undoped", "uid", "nid", "i", "none"}));
}

/// A sheet with its meaning: the records from `first` on are layers.
struct LayerSheet {
  std::string name;
  char separator = ',';
  std::vector<Record> records;
  std::vector<SheetColumn> columns;
  std::size_t first = 0;

  std::string at(const Record& record) const { return fmt::format("{}:{}", name, record.line); }
  bool has_number(const Record& record) const {
    for (std::size_t i = 0; i < std::min(columns.size(), record.cells.size()); ++i) {
      const LayerKey* key = columns[i].key;
      if (key != nullptr && key->kind != Kind::text && parse_numeral(record.cells[i])) return true;
    }
    return false;
  }
};

/// A unit that a title names must not be passed over.
void check_remarks(const LayerSheet& sheet, std::size_t header) {
  std::vector<UnitRemark> remarks;
  for (const Record& record : sheet.records) {
    const long below = record.line - sheet.records[header].line;
    if (below == 0 || (below > 0 && !record.commented && sheet.has_number(record))) continue;
    find_unit_remarks({record.line, fmt::format("{}", fmt::join(record.cells, " "))}, remarks);
  }
  for (const UnitRemark& remark : remarks) {
    const std::optional<Unit> unit = parse_unit(remark.unit);
    for (const SheetColumn& column : sheet.columns) {
      if (!column.unit.empty() || !unit || unit->kind != Unit::Kind::physical ||
          quantity_of(column) != unit->quantity || factor_of(column, remark.unit, "") == 1) {
        continue;
      }
      refuse_line(sheet.name, remark.line,
                  fmt::format("this line mentions {}, but the column of {} names no unit. Add the "
                              "unit to its heading, or to device.layers_columns",
                              excerpt(remark.unit), column.key->name));
    }
  }
}

/// The header is the first line with a thickness among several cells. Units may follow it.
void read_header(LayerSheet& sheet, const std::string& text) {
  std::size_t header = 0, width = 1;
  for (const char separator : record_separators) {
    std::vector<Record> records = split_records(text, separator, sheet.name);
    for (std::size_t i = 0; i < std::min<std::size_t>(records.size(), 100); ++i) {
      const std::vector<std::string>& cells = records[i].cells;
      if (cells.size() <= width || std::ranges::none_of(cells, [](auto& cell) {
            return is_thickness(column_called(cell));
          })) {
        continue;
      }
      width = cells.size();
      header = i;
      sheet.separator = separator;
      sheet.records = std::move(records);
      break;
    }
  }
  if (sheet.records.empty()) {
    throw InputError(fmt::format(
        "{} has no header with a column such as 'Thickness (nm)', parted by commas, semicolons or "
        "tabs. Add one, or name the columns in device.layers_columns",
        sheet.name));
  }
  sheet.columns = columns_called(sheet.records[header].cells, sheet.at(sheet.records[header]));
  sheet.first = header + 1;
  const std::size_t thickness =
      std::ranges::find_if(sheet.columns, is_thickness) - sheet.columns.begin();
  if (sheet.first < sheet.records.size()) {
    const Record& units = sheet.records[sheet.first];
    if (thickness < units.cells.size() && !parse_numeral(units.cells[thickness]) &&
        !sheet.has_number(units) && parse_unit(units.cells[thickness])) {
      for (std::size_t i = 0; i < std::min(width, units.cells.size()); ++i) {
        SheetColumn& column = sheet.columns[i];
        const std::string unit(trimmed(units.cells[i], "()[] -"));
        if (unit.empty()) continue;
        const double factor = factor_of(column, unit, sheet.at(units));
        if (!column.unit.empty() && units_differ(factor, column.factor)) {
          refuse_line(sheet.name, units.line,
                      fmt::format("the unit {} contradicts the header: keep one", excerpt(unit)));
        }
        column = {column.key, unit, factor};
      }
      ++sheet.first;
    }
  }
  check_remarks(sheet, header);
}

/// With the columns given, the layers begin at the first line that has a number in one of them.
void use_columns(LayerSheet& sheet, const std::string& text, const Section& device) {
  std::vector<std::string> headings;
  for (const std::string& entry : device.entries("layers_columns"))
    headings.push_back(device.text(entry));
  sheet.columns = columns_called(headings, device.where("layers_columns"));
  for (const SheetColumn& column : sheet.columns) {
    if (!quantity_of(column) || !column.unit.empty()) continue;
    device.fail("layers_columns", fmt::format("gives {} no unit; add it, as in \"thickness (nm)\"",
                                              column.key->name));
  }
  long most = -1;
  for (const char separator : record_separators) {
    std::vector<Record> records = split_records(text, separator, sheet.name);
    const long rows = std::ranges::count_if(records, [&](const Record& record) {
      return record.cells.size() > 1 && sheet.has_number(record);
    });
    if (rows <= most) continue;
    most = rows;
    sheet.separator = separator;
    sheet.records = std::move(records);
  }
  const auto is_layer = [&](const Record& r) { return !r.commented && sheet.has_number(r); };
  sheet.first = std::ranges::find_if(sheet.records, is_layer) - sheet.records.begin();
}

/// Without comments, repeated headers, a line of totals, and words under the table.
std::vector<Record> layer_records(const LayerSheet& sheet) {
  std::vector<Record> kept;
  for (const Record& record : std::span(sheet.records).subspan(sheet.first)) {
    const auto is_same = [&](const Record& above) { return above.cells == record.cells; };
    const auto word = std::ranges::find_if(record.cells, [](auto& cell) { return !cell.empty(); });
    if (record.commented || is_one_of(squeezed(*word), {"total", "sum", "totalthickness"}) ||
        std::any_of(sheet.records.begin(), sheet.records.begin() + sheet.first, is_same)) {
      continue;
    }
    kept.push_back(record);
  }
  const auto is_prose = [&](const Record& record) {
    return contains(record.cells[0], " ") && !is_digit(record.cells[0][0]) &&
           std::all_of(record.cells.begin() + 1, record.cells.end(),
                       [](auto& cell) { return cell.empty(); });
  };
  while (!kept.empty() && is_prose(kept.back())) kept.pop_back();

  const auto width = [](const Record& record) { return record.cells.size(); };
  for (const Record& record : kept) {
    if (width(record) <= sheet.columns.size()) continue;
    // A decimal comma among commas moves the cells after it, and may leave the last one empty.
    const bool is_even =
        sheet.separator != ',' || width(record) == width(std::ranges::min(kept, {}, width));
    if (is_even && std::all_of(record.cells.begin() + sheet.columns.size(), record.cells.end(),
                               [](auto& cell) { return cell.empty() || cell[0] == '#'; })) {
      continue;
    }
    refuse_line(
        sheet.name, record.line,
        fmt::format("this row has {} cells, but there are {} columns. {}", width(record),
                    sheet.columns.size(),
                    sheet.separator == ','
                        ? "With decimal commas, separate the columns by semicolons; put text "
                          "with a comma in quotes"
                        : "Give each column a heading"));
  }
  return kept;
}

std::vector<LayerRow> read_cells(const LayerSheet& sheet) {
  const std::vector<Record> records = layer_records(sheet);
  DecimalMarks marks(sheet.separator != ';');
  std::vector<LayerRow> rows;
  for (const Record& record : records) {
    LayerRow& row = rows.emplace_back();
    row.ordinal = rows.size();
    row.place = [at = sheet.at(record)](const std::string& key) {
      return key.empty() ? at : fmt::format("{}: {}", at, key);
    };
    for (std::size_t i = 0; i < std::min(sheet.columns.size(), record.cells.size()); ++i) {
      const LayerKey* key = sheet.columns[i].key;
      if (key == nullptr || is_blank(record.cells[i], *key)) continue;
      row.words[std::string(key->name)] =
          key->name == "repeat" ? trimmed(record.cells[i], "x* ") : record.cells[i];
      const auto numeral = parse_numeral(record.cells[i]);
      if (numeral && key->kind != Kind::text) marks.learn(*numeral);
    }
  }
  for (LayerRow& row : rows) {
    for (const SheetColumn& column : sheet.columns) {
      if (column.key == nullptr || column.key->kind == Kind::text) continue;
      const std::string key(column.key->name), cell = row.word(key);
      if (row.words.erase(key) == 0) continue;
      const auto numeral = parse_numeral(cell);
      if (!numeral || !std::isfinite(numeral->value * column.factor)) {
        row.fail(key, excerpt(cell) +
                          " is not a number. Write a plain one, with its unit in the header");
      }
      const std::optional<double> value = marks.value(*numeral);
      if (!value) {
        row.fail(key, fmt::format("{} could be {} or {}. Use one decimal mark throughout, no "
                                  "thousands separator, and other than three decimals",
                                  excerpt(cell), numeral->value, numeral->grouped_value));
      }
      row.numbers[key] = *value * column.factor;
    }
  }
  return rows;
}

}  // namespace

std::vector<LayerRow> read_layers_file(const Section& device, std::string& summary) {
  const std::filesystem::path path = device.file("layers_file");
  LayerSheet sheet{path.string()};
  const std::string text = device.blame("layers_file", [&] {
    return device.ranks().from_root([&] {
      return without_typography(decode_text(read_file(path, max_deck_bytes), sheet.name));
    });
  });
  if (device.has("layers_columns")) {
    use_columns(sheet, text, device);
  } else {
    read_header(sheet, text);
  }
  std::vector<LayerRow> rows = read_cells(sheet);

  std::string contents;
  for (const LayerRow& row : rows) {
    for (const auto& [key, number] : row.numbers) contents += fmt::format("{} {} ", key, number);
    for (const auto& [key, word] : row.words) contents += fmt::format("{} {} ", key, word);
    contents += '\n';
  }
  device.identify("layers_file",
                  fmt::format("a file with the checksum {:08x}", checksum(contents)));
  std::vector<std::string> meanings;
  for (const SheetColumn& column : sheet.columns) {
    meanings.emplace_back(column.key == nullptr ? "(skipped)" : column.key->name);
    if (column.factor != 1) meanings.back() += " from " + column.unit;
  }
  summary = fmt::format("{}: {} rows of {}", path.filename().string(), rows.size(),
                        fmt::join(meanings, ", "));
  return rows;
}

}  // namespace wigner
