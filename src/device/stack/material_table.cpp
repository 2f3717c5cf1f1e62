#include "device/stack/material_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <toml++/toml.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "tables/characters.hpp"
#include "tables/text.hpp"

namespace wigner {
namespace {

struct FigureRule {
  std::string_view name;
  double least, most;  ///< of a compound: beyond them the unit is wrong
  bool is_required;
  std::string_view meaning;
};

/// In the order of Figure.
constexpr std::array<FigureRule, figure_count> figure_rules{{
    {"lattice", 0.2, 1, true, "nm, in the plane of the layers"},
    {"valence_edge", -10, 10, true, "eV, on one scale for each kind of crystal"},
    {"gap", 0.05, 15, true, "eV at Gamma and 0 K"},
    {"gap_alpha", -0.01, 0.01, false, "eV/K: the gap falls by alpha T^2 / (T + beta)"},
    {"gap_beta", 0, 1e4, false, "K"},
    {"gap_X", 0.05, 15, false, "eV at X and 0 K"},
    {"gap_X_alpha", -0.01, 0.01, false, "eV/K"},
    {"gap_X_beta", 0, 1e4, false, "K"},
    {"gap_L", 0.05, 15, false, "eV at L and 0 K"},
    {"gap_L_alpha", -0.01, 0.01, false, "eV/K"},
    {"gap_L_beta", 0, 1e4, false, "K"},
    {"mass", 1e-3, 20, true, "electron masses, at the band edge"},
    {"permittivity", 1, 1e3, true, "static and relative"},
    {"deformation", -50, 50, false, "eV: the conduction band's shift for a change of volume"},
    {"c_across", 1, 2000, true, "GPa: c12, or c13 in wurtzite"},
    {"c_along", 1, 2000, true, "GPa: c11, or c33 in wurtzite"},
    {"polarisation", -2, 2, false, "C/m^2 along c, spontaneous"},
    {"e31", -10, 10, false, "C/m^2, piezoelectric"},
    {"e33", -10, 10, false, "C/m^2, piezoelectric"},
}};

[[noreturn]] void refuse_node(const std::string& file, const toml::node& node,
                              const std::string& message) {
  refuse_line(file, node.source().begin.line, message);
}

void read_figure(MaterialEntry& entry, const std::string& source, std::string_view name,
                 const toml::node& node, const std::string& file) {
  const auto rule = std::ranges::find(figure_rules, name, &FigureRule::name);
  if (rule == figure_rules.end()) {
    std::vector<std::string_view> names(figure_count);
    std::ranges::transform(figure_rules, names.begin(), &FigureRule::name);
    refuse_node(file, node,
                fmt::format("{} has no figure {}; there are {}", entry.name, excerpt(name),
                            fmt::join(names, ", ")));
  }
  MaterialEntry::Value value{node.value_or(std::nan("")), 0, source};
  const toml::array* pair = node.as_array();
  if (pair != nullptr && pair->size() == 2 && !entry.parts.empty()) {
    value = {(*pair)[0].value_or(std::nan("")), (*pair)[1].value_or(std::nan("")), source};
  }
  if (!std::isfinite(value.constant + value.slope)) {
    refuse_node(file, node, fmt::format("{} of {} must be a number", name, entry.name));
  }
  if (entry.parts.empty() && (value.constant < rule->least || value.constant > rule->most)) {
    refuse_node(file, node,
                fmt::format("{} of {} is {:g}; give {:g} to {:g} ({})", name, entry.name,
                            value.constant, rule->least, rule->most, rule->meaning));
  }
  entry.values[rule - figure_rules.begin()] = value;
}

void read_entry(MaterialEntry& entry, const toml::table& table,
                const std::map<std::string, std::string>& sources, const std::string& file) {
  entry.crystal = table["crystal"].value_or(entry.crystal);
  if (const toml::array* parts = table["of"].as_array()) {
    entry.parts.clear();
    for (const toml::node& part : *parts) entry.parts.push_back(part.value_or(std::string()));
  }
  for (const auto& [key, node] : table) {
    const std::string source(key.str());
    if (source == "crystal" || source == "of") continue;
    if (!node.is_table() || !sources.contains(source)) {
      refuse_node(file, node,
                  fmt::format("each figure of {0} needs a source: put it under [{0}.NAME], and "
                              "describe NAME under [sources]",
                              entry.name));
    }
    for (const auto& [name, value] : *node.as_table()) {
      read_figure(entry, source, name.str(), value, file);
    }
  }
}

/// Empty if the entry can be used.
std::string fault_of(const MaterialEntry& entry, const MaterialTable& table) {
  if (!entry.parts.empty()) {
    const MaterialEntry *first = table.find(entry.parts.front()),
                        *last = table.find(entry.parts.back());
    const bool is_pair = entry.parts.size() == 2 && first != nullptr && last != nullptr &&
                         first != last && first->parts.empty() && last->parts.empty();
    return is_pair && first->crystal == last->crystal
               ? ""
               : R"(must be of two known compounds of one crystal, as in of = ["AlAs", "GaAs"])";
  }
  if (!is_one_of(entry.crystal, {"zincblende", "wurtzite"})) {
    return R"(needs crystal = "zincblende" or "wurtzite", or as an alloy of = ["AlAs", "GaAs"])";
  }
  for (std::size_t i = 0; i < figure_count; ++i) {
    if (!figure_rules[i].is_required || entry.values[i]) continue;
    return fmt::format("lacks {} ({}); add it", figure_rules[i].name, figure_rules[i].meaning);
  }
  return "";
}

}  // namespace

MaterialTable::MaterialTable() {
  add(
#include "materials.inc"
      , "materials.toml");
}

void MaterialTable::add_file(std::string_view bytes, const std::string& name) {
  add(normalise_deck(bytes, name), name);
}

void MaterialTable::add(std::string_view text, const std::string& name) {
  toml::table root;
  try {
    root = toml::parse(text);
  } catch (const toml::parse_error& error) {
    refuse_line(name, error.source().begin.line,
                fmt::format("this is not valid TOML: {}", error.description()));
  }
  if (const toml::table* sources = root["sources"].as_table()) {
    for (const auto& [key, node] : *sources) {
      sources_[std::string(key.str())] = node.value_or(std::string());
    }
    root.erase("sources");
  }
  for (const auto& [key, node] : root) {
    if (!node.is_table()) {
      refuse_node(name, node, fmt::format("{} must stand under a material", excerpt(key.str())));
    }
    if (find(key.str()) == nullptr) entries_.push_back({std::string(key.str())});
    read_entry(entries_[find(key.str()) - entries_.data()], *node.as_table(), sources_, name);
  }
  for (const MaterialEntry& entry : entries_) {
    const std::string fault = fault_of(entry, *this);
    if (fault.empty()) continue;
    const toml::node* node = root.get(entry.name);
    refuse_node(name, node != nullptr ? *node : root, entry.name + " " + fault);
  }
}

const MaterialEntry* MaterialTable::find(std::string_view name) const {
  const auto found = std::ranges::find(entries_, name, &MaterialEntry::name);
  return found == entries_.end() ? nullptr : &*found;
}

std::string MaterialTable::describe(const MaterialEntry& entry) const {
  std::string text =
      entry.parts.empty()
          ? fmt::format("{}: {}\n", entry.name, entry.crystal)
          : fmt::format("{}: x {} + (1 - x) {}, less x (1 - x) times these bowings\n", entry.name,
                        entry.parts[0], entry.parts[1]);
  for (std::size_t i = 0; i < figure_count; ++i) {
    const auto& value = entry.values[i];
    if (!value) continue;
    const std::string number = value->slope == 0
                                   ? fmt::format("{:g}", value->constant)
                                   : fmt::format("{:g} + {:g} x", value->constant, value->slope);
    text += fmt::format("  {:<14}{:<17}{:<19}{}\n", figure_rules[i].name, number, value->source,
                        figure_rules[i].meaning);
  }
  return text;
}

std::string MaterialTable::describe_sources(
    const std::vector<const MaterialEntry*>& entries) const {
  std::set<std::string> used;
  for (const MaterialEntry* entry : entries) {
    for (const auto& value : entry->values) {
      if (value) used.insert(value->source);
    }
  }
  std::string text = "sources:\n";
  for (const std::string& name : used) text += fmt::format("  {}: {}\n", name, sources_.at(name));
  return text;
}

}  // namespace wigner
