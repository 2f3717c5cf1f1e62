#include "device/stack/compound.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "tables/characters.hpp"
#include "tables/numbers.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

/// Each element of a formula, with its share if it has one.
using Elements = std::map<std::string, std::optional<double>>;

/// Empty if the text is no formula. Al₀.₃, Al(0.3) and Al_{0.3} all stand for Al0.3.
Elements elements_of(std::string_view formula) {
  std::string text(formula);
  for (char digit = 0; digit < 10; ++digit) {
    text = replaced(text, std::string("\xE2\x82") + static_cast<char>(0x80 + digit),
                    std::to_string(digit));
  }
  std::erase_if(text, [](char c) { return is_one_of(c, " ()_{}"); });
  Elements elements;
  for (std::size_t at = 0; at < text.size();) {
    if (text[at] < 'A' || text[at] > 'Z') return {};
    const std::size_t letters =
        at + 1 < text.size() && text[at + 1] >= 'a' && text[at + 1] <= 'z' ? 2 : 1;
    const std::size_t end =
        std::min(text.find_first_not_of("0123456789.,-", at + letters), text.size());
    const auto [element, is_new] = elements.try_emplace(text.substr(at, letters));
    if (!is_new) return {};
    if (end > at + letters) {
      const auto share =
          parse_numeral(replaced(text.substr(at + letters, end - at - letters), ",", "."));
      if (!share) return {};
      element->second = share->value;
    }
    at = end;
  }
  return elements;
}

/// The element that sets each part of an alloy apart, if the formula has just the alloy's elements.
std::optional<std::array<std::string, 2>> mixed_elements(const MaterialEntry& alloy,
                                                         const Elements& given) {
  const std::array parts{elements_of(alloy.parts[0]), elements_of(alloy.parts[1])};
  std::array<std::string, 2> own;
  for (const int side : {0, 1}) {
    for (const auto& [element, share] : parts[side]) {
      if (!given.contains(element)) return {};
      if (!parts[1 - side].contains(element)) own[side] = element;
    }
  }
  if (own[0].empty() || own[1].empty() || given.size() != parts[0].size() + 1) return {};
  return own;
}

/// As in Al0.3Ga0.7As.
std::string example_of(const MaterialEntry& entry) {
  if (entry.parts.empty()) return entry.name;
  const auto mixed = mixed_elements(entry, elements_of(entry.name));
  if (!mixed) return entry.name;
  const bool has_indium = (*mixed)[0] == "In";  // the usual one matches InP
  return replaced(replaced(entry.name, (*mixed)[0], (*mixed)[0] + (has_indium ? "0.53" : "0.3")),
                  (*mixed)[1], (*mixed)[1] + (has_indium ? "0.47" : "0.7"));
}

double first_share(const MaterialEntry& alloy, Elements given,
                   const std::array<std::string, 2>& mixed, std::string_view formula) {
  const auto refusal = [&](std::string_view why) {
    return InputError(
        fmt::format("{} {}; write it as in {}", excerpt(formula), why, example_of(alloy)));
  };
  const std::optional<double> first = given[mixed[0]], second = given[mixed[1]];
  if (!first && !second) throw refusal("has no composition");
  given.erase(mixed[0]);
  given.erase(mixed[1]);
  if (std::ranges::any_of(given, [](const auto& entry) { return entry.second.value_or(1) != 1; })) {
    throw refusal("gives a share to an element that both parts have");
  }
  const double whole = first && second && std::abs(*first + *second - 100) < 1e-4 ? 100 : 1;
  const double x = first ? *first / whole : 1 - *second;
  const double rest = second ? *second / whole : 1 - x;
  if (x < 0 || rest < 0 || std::abs(x + rest - 1) > 1e-6) {
    throw refusal(
        fmt::format("is no composition: the shares of {} and {} must lie between 0 and 1 "
                    "and add up to 1",
                    mixed[0], mixed[1]));
  }
  return x;
}

[[noreturn]] void refuse_unknown(const MaterialTable& table, std::string_view formula) {
  std::vector<std::string> names;
  for (const MaterialEntry& entry : table.entries()) names.push_back(example_of(entry));
  const bool names_doping = formula.find_first_of(":+") != formula.npos ||
                            is_one_of(formula.substr(0, 2), {"n-", "p-", "i-", "u-"});
  throw InputError(
      fmt::format("{} is no known material. {}Choose from {}, or add it with device.materials_file",
                  excerpt(formula), names_doping ? "Give its doping apart from its name. " : "",
                  fmt::join(names, ", ")));
}

double figure_of(const MaterialEntry& entry, Figure figure, int later = 0) {
  const auto& value = entry[static_cast<Figure>(static_cast<int>(figure) + later)];
  return value ? value->constant : 0;
}

}  // namespace

Compound::Compound(const MaterialTable& table, std::string_view formula) {
  formula = trimmed(formula);
  if (const MaterialEntry* entry = table.find(formula); entry != nullptr && entry->parts.empty()) {
    parts_ = {entry, entry};
    return;
  }
  const Elements given = elements_of(formula);
  for (const MaterialEntry& alloy : table.entries()) {
    const auto mixed = alloy.parts.empty() ? std::nullopt : mixed_elements(alloy, given);
    if (!mixed) continue;
    alloy_ = &alloy;
    parts_ = {table.find(alloy.parts[0]), table.find(alloy.parts[1])};
    x_ = first_share(alloy, given, *mixed, formula);
    return;
  }
  refuse_unknown(table, formula);
}

template <class Get>
double Compound::blend(Figure figure, const Get& get) const {
  double value = x_ * get(*parts_[0]) + (1 - x_) * get(*parts_[1]);
  if (alloy_ == nullptr) return value;
  if (const auto& bowing = (*alloy_)[figure]) {
    value -= x_ * (1 - x_) * (bowing->constant + bowing->slope * x_);
  }
  return value;
}

double Compound::operator[](Figure figure) const {
  return blend(figure, [&](const MaterialEntry& part) { return figure_of(part, figure); });
}

std::optional<double> Compound::gap(Figure valley, double temperature) const {
  if (!(*parts_[0])[valley] || !(*parts_[1])[valley]) return {};
  return blend(valley, [&](const MaterialEntry& part) {
    return figure_of(part, valley) - figure_of(part, valley, 1) * temperature * temperature /
                                         (temperature + figure_of(part, valley, 2));
  });
}

double Compound::strain_along(double strain) const {
  return -2 * (*this)[Figure::c_across] / (*this)[Figure::c_along] * strain;
}

double Compound::conduction_edge(double temperature, double strain) const {
  return (*this)[Figure::valence_edge] + gap(Figure::gap, temperature).value() +
         (*this)[Figure::deformation] * (2 * strain + strain_along(strain));
}

double Compound::polarisation(double strain) const {
  return (*this)[Figure::polarisation] + 2 * (*this)[Figure::e31] * strain +
         (*this)[Figure::e33] * strain_along(strain);
}

std::optional<std::array<Compound, 2>> Compound::in_one_alloy(const MaterialTable& table,
                                                              const Compound& a,
                                                              const Compound& b) {
  for (const MaterialEntry& alloy : table.entries()) {
    if (alloy.parts.empty()) continue;
    std::array pair{a, b};
    const auto join = [&](Compound& member) {
      if (member.alloy_ != nullptr) return member.alloy_ == &alloy;
      const MaterialEntry* pure = member.parts_[0];
      member.alloy_ = &alloy;
      member.parts_ = {table.find(alloy.parts[0]), table.find(alloy.parts[1])};
      member.x_ = pure == member.parts_[0] ? 1 : 0;
      return pure == member.parts_[0] || pure == member.parts_[1];
    };
    if (join(pair[0]) && join(pair[1])) return pair;
  }
  return {};
}

Compound Compound::towards(const Compound& other, double share) const {
  Compound between = *this;
  between.x_ += share * (other.x_ - x_);
  return between;
}

std::string Compound::describe(const MaterialTable& table, std::string_view name) {
  std::string text;
  const MaterialEntry* entry = table.find(name);
  if (entry == nullptr || entry->parts.empty()) {
    const Compound compound(table, name);
    text = fmt::format(
        "{} at 300 K, unstrained: gap {:.4f} eV, conduction edge {:.4f} eV, mass {:.4f}, "
        "permittivity {:.2f}, lattice {:.5f} nm\n",
        name, compound.gap(Figure::gap, 300).value(), compound.conduction_edge(300, 0),
        compound[Figure::mass], compound[Figure::permittivity], compound[Figure::lattice]);
    entry = compound.alloy_ != nullptr ? compound.alloy_ : compound.parts_[0];
  }
  std::vector entries{entry};
  for (const std::string& part : entry->parts) entries.push_back(table.find(part));
  for (const MaterialEntry* each : entries) text += table.describe(*each);
  return text + table.describe_sources(entries);
}

std::string Compound::describe_all(const MaterialTable& table) {
  std::string text =
      "At 300 K, unstrained. An alloy takes any composition. `wigner materials NAME` gives each "
      "figure with its source.\n"
      "  material        crystal       gap (eV)  edge (eV)    mass  permittivity  lattice (nm)\n";
  std::vector<const MaterialEntry*> entries;
  for (const MaterialEntry& entry : table.entries()) {
    entries.push_back(&entry);
    Compound compound;
    compound.parts_ = {&entry, &entry};
    const std::string formula = example_of(entry);
    if (formula != entry.name) compound = Compound(table, formula);
    if (!compound.parts_[0]->parts.empty()) continue;  // an alloy whose name is no formula
    text += fmt::format("  {:<16}{:<12}{:>10.4f}{:>11.4f}{:>8.4f}{:>14.2f}{:>14.5f}{}\n", formula,
                        compound.crystal(), compound.gap(Figure::gap, 300).value(),
                        compound.conduction_edge(300, 0), compound[Figure::mass],
                        compound[Figure::permittivity], compound[Figure::lattice],
                        entry.parts.empty() ? "" : "  " + entry.name);
  }
  return text + table.describe_sources(entries);
}

}  // namespace wigner
