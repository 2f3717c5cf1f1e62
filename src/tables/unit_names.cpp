#include "tables/unit_names.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <span>

#include "tables/characters.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

struct Named {
  std::string_view name;
  double factor;
};

constexpr double bohr = bohr_in_nm;
constexpr double hartree = hartree_in_ev;
constexpr double joule = si_units.energy_in_ev;

constexpr Named lengths[] = {
    {"fm", 1e-6},        {"pm", 1e-3},        {"nm", 1},           {"um", 1e3},
    {"mm", 1e6},         {"cm", 1e7},         {"m", 1e9},          {"angstrom", 0.1},
    {"ang", 0.1},        {"aa", 0.1},         {"bohr", bohr},      {"a0", bohr},
    {"nanometer", 1},    {"nanometre", 1},    {"micron", 1e3},     {"mum", 1e3},
    {"micrometer", 1e3}, {"micrometre", 1e3}, {"meter", 1e9},      {"metre", 1e9},
    {"millimeter", 1e6}, {"millimetre", 1e6}, {"centimeter", 1e7}, {"centimetre", 1e7},
    {"picometer", 1e-3}, {"picometre", 1e-3}, {"нм", 1},           {"мкм", 1e3}};
constexpr Named energies[] = {
    {"uev", 1e-6},        {"mev", 1e-3},        {"ev", 1},
    {"kev", 1e3},         {"electronvolt", 1},  {"millielectronvolt", 1e-3},
    {"hartree", hartree}, {"ha", hartree},      {"rydberg", hartree / 2},
    {"ry", hartree / 2},  {"j", joule},         {"joule", joule},
    {"eh", hartree},      {"ryd", hartree / 2}, {"эВ", 1},
    {"мэВ", 1e-3}};

std::optional<double> look_up(std::span<const Named> units, std::string_view name) {
  for (const Named& unit : units) {
    const bool plural = unit.name.size() > 3 && name.ends_with('s');
    if (unit.name == name.substr(0, name.size() - plural)) return unit.factor;
  }
  return std::nullopt;
}

/// Takes a leading 1e18, 10^18 or ×10¹⁸ off the text.
double take_power_of_ten(std::string_view& text) {
  const std::string_view rest = text.substr(is_one_of(text.front(), "x*") ? 1 : 0);
  // Without a caret, 100 is no power.
  const bool is_power = rest.size() > 2 && (is_one_of(rest.substr(0, 2), {"1e", "1E"}) ||
                                            (rest.starts_with("10") && !is_digit(rest[2])));
  if (!is_power) return 1;
  const auto unit = std::find_if(rest.begin() + 2, rest.end(),
                                 [](char c) { return is_letter(c) || is_one_of(c, " /"); });
  const std::string exponent = plain_unit(std::string_view(rest.begin() + 2, unit));
  const char* last = exponent.data() + exponent.size();
  int power = 0;
  const auto [end, error] =
      std::from_chars(exponent.data() + exponent.starts_with('+'), last, power);
  if (error != std::errc() || end != last || power < -40 || power > 40) return 1;
  text = std::string_view(unit, rest.end());
  return std::pow(10.0, power);
}

std::optional<double> length_factor(std::string_view name) {
  return name == "A" ? 0.1 : look_up(lengths, lower_case(name));
}

/// The length unit in prefix + unit + suffix.
std::optional<double> length_between(std::string_view text, std::string_view prefix,
                                     std::string_view suffix) {
  if (!text.starts_with(prefix)) return std::nullopt;
  text.remove_prefix(prefix.size());
  if (!text.ends_with(suffix)) return std::nullopt;
  return length_factor(text.substr(0, text.size() - suffix.size()));
}

std::optional<Unit> physical_unit(const std::string& name, double scale) {
  const auto unit = [&](Quantity quantity, double factor) {
    return Unit{Unit::Kind::physical, quantity, scale * factor};
  };
  const std::string lower = lower_case(name);

  if (name.starts_with('M') && lower == "mev") return Unit{};  // most likely a slip for meV
  if (const auto factor = length_factor(name)) return unit(Quantity::length, *factor);
  if (const auto factor = look_up(energies, lower)) return unit(Quantity::energy, *factor);
  if (is_one_of(lower, {"/cc", "1/cc", "percc"})) return unit(Quantity::density, 1e-21);
  // "doping_cm3" drops the sign of the power.
  for (const auto& [prefix, suffix] :
       {std::pair{"", "-3"}, {"1/", "3"}, {"/", "3"}, {"per", "3"}, {"", "3"}}) {
    if (const auto factor = length_between(name, prefix, suffix)) {
      return unit(Quantity::density, 1 / (*factor * *factor * *factor));
    }
  }
  for (const auto& [prefix, suffix] : {std::pair{"", "-1/2"}, {"", "-0.5"}, {"1/sqrt", ""}}) {
    if (const auto factor = length_between(name, prefix, suffix)) {
      return unit(Quantity::amplitude, 1 / std::sqrt(*factor));
    }
  }
  return std::nullopt;
}

bool is_voltage(std::string_view text) {
  return is_one_of(lower_case(plain_unit(text)), {"v", "mv", "kv", "uv", "volt", "volts"});
}

}  // namespace

std::string plain_unit(std::string_view text) {
  constexpr Respelling spellings[] = {{"\u00B5", "u"},
                                      {"\u03BC", "u"},
                                      {"\u039C", "u"},
                                      {"\\mu", "u"},
                                      {"\u00C5ngstr\u00F6m", "angstrom"},
                                      {"\u00E5ngstr\u00F6m", "angstrom"},
                                      {"\u00C5", "ang"},
                                      {"\u212B", "ang"},
                                      {"A\u030A", "ang"},
                                      {"\u207B", "-"},
                                      {"\u2070", "0"},
                                      {"\u00B9", "1"},
                                      {"\u00B2", "2"},
                                      {"\u00B3", "3"},
                                      {"\u2074", "4"},
                                      {"\u2075", "5"},
                                      {"\u2076", "6"},
                                      {"\u2077", "7"},
                                      {"\u2078", "8"},
                                      {"\u2079", "9"},
                                      {"\u221A", "sqrt"}};
  std::string result = without_typography(text);
  for (const auto& [sign, plain] : spellings) {
    if (contains(result, sign)) result = replaced(result, sign, plain);
  }
  std::erase_if(result, [](char c) { return is_one_of(c, " \t^*{}()[]$\\_"); });
  return result;
}

std::optional<Unit> parse_unit(std::string_view text) {
  text = trimmed(text, " \t()[]");
  if (text.empty() || text.size() > 60) return std::nullopt;
  const double scale = take_power_of_ten(text);
  const std::string name = plain_unit(text);
  if (const auto unit = physical_unit(name, scale)) return unit;

  const std::string word = replaced(lower_case(name), ".", "");
  if (is_one_of(word, {"1", "-", "scaled", "dimensionless", "unitless"})) {
    return Unit{Unit::Kind::dimensionless, {}, scale};
  }
  // Au is gold.
  if (name != "Au" && is_one_of(word, {"au", "arb", "arbu", "arbunit", "arbunits", "arbitrary",
                                       "arbitraryunits"})) {
    return Unit{Unit::Kind::arbitrary, {}, scale};
  }
  // The last is µm after a trip through an unknown code page. Before it, мкм and мэВ likewise.
  if (is_voltage(name) || is_one_of(name, {"K", "SI"}) ||
      is_one_of(word, {"km",   "inch",   "mil",   "ft",       "kt",  "kbt",  "kelvin", "erg",
                       "kj",   "kj/mol", "kcal",  "kcal/mol", "thz", "ghz",  "hz",     "cm-1",
                       "1/cm", "cm-2",   "1/cm2", "cm2",      "m-2", "nm-1", "1/nm",   "nm-2",
                       "fs",   "ps",     "deg",   "rad",      "%",   "ìêì",  "ìýÂ"}) ||
      (word.size() > 1 && word.size() < 6 && word.ends_with('m') &&
       std::none_of(word.begin(), word.end() - 1,
                    [](char c) { return is_ascii(c) && c != '?'; }))) {
    return Unit{};
  }
  return std::nullopt;
}

bool means_atomic_units(std::string_view unit, const Units& units) {
  if (units.length != atomic_units.length) return false;
  const std::string name = replaced(lower_case(plain_unit(unit)), ".", "");
  return name == "atomicunits" ||
         (name.ends_with("au") && parse_unit(unit).value_or(Unit{}).kind == Unit::Kind::arbitrary);
}

bool is_power_of_ten(std::string_view text) {
  if (text.starts_with("100")) return text.find_first_not_of('0', 1) == std::string_view::npos;
  return !text.empty() && take_power_of_ten(text) != 1 && text.empty();
}

std::string_view quantity_name(Quantity quantity) {
  constexpr std::string_view names[] = {"a length", "an energy", "a density", "a wave function"};
  return names[static_cast<int>(quantity)];
}

std::string_view quantity_symbol(Quantity quantity) {
  constexpr std::string_view symbols[] = {"x", "V", "doping", "psi"};
  return symbols[static_cast<int>(quantity)];
}

std::string working_unit(Quantity quantity, const Units& units) {
  if (units.scaled || quantity == Quantity::amplitude) return "";
  if (quantity == Quantity::energy) return std::string(units.energy);
  return units.length_to(quantity == Quantity::length ? 1 : -3);
}

double working_size(Quantity quantity, const Units& units) {
  if (quantity == Quantity::energy) return units.energy_in_ev;
  if (quantity == Quantity::length) return units.length_in_nm;
  return std::pow(units.length_in_nm, quantity == Quantity::density ? -3 : -0.5);
}

double unit_factor(Quantity quantity, std::string_view unit, const Units& units,
                   const std::string& where) {
  if (trimmed(unit).empty()) return 1;
  const auto refusal = [&](std::string_view why) {
    return InputError(fmt::format("{}: the unit {} {}", where, excerpt(unit), why));
  };
  const Unit parsed = parse_unit(unit).value_or(Unit{});
  const bool is_pure_number =
      parsed.kind == Unit::Kind::dimensionless || parsed.kind == Unit::Kind::arbitrary;
  if (is_pure_number && (units.scaled || quantity == Quantity::amplitude)) return parsed.factor;
  if (means_atomic_units(unit, units)) return parsed.factor;
  if (units.scaled) {
    throw refusal("has no meaning in scaled units. Remove it, or set physics.units = \"nano\"");
  }
  if (parsed.kind == Unit::Kind::physical && parsed.quantity == quantity)
    return parsed.factor / working_size(quantity, units);
  if (quantity == Quantity::energy && is_voltage(unit)) {
    throw refusal(
        "is a voltage, whose sign is opposite to an electron's energy. Give the potential energy "
        "in eV or meV");
  }
  if (is_power_of_ten(unit)) {
    throw refusal("is only a factor. Write it with its unit, as in (1e18 cm^-3) or (1e-3 eV)");
  }
  constexpr std::string_view choices[] = {"nm, um, pm, angstrom, bohr, mm, cm or m",
                                          "eV, meV, ueV, keV, hartree, Ry or J",
                                          "nm^-3, cm^-3 or m^-3", "nm^-1/2, a.u. or no unit"};
  throw refusal(fmt::format("is not known for {}. Use {}", quantity_name(quantity),
                            choices[static_cast<int>(quantity)]));
}

}  // namespace wigner
