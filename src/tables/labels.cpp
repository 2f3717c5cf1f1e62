#include "tables/labels.hpp"

#include "tables/characters.hpp"
#include "tables/lines.hpp"
#include "tables/unit_names.hpp"

namespace wigner {
namespace {

/// V(x) and Re(psi) have brackets that hold no unit.
std::string without_arguments(std::string_view text) {
  std::string plain(text);
  for (const char* argument : {"(x)", "(y)", "(z)", "(r)", "(X)", "[x]"}) {
    plain = replaced(plain, argument, "");
  }
  for (const char* argument : {"(psi)", "(Psi)", "[psi]", "(\u03C8)", "(\u03A8)"}) {
    plain = replaced(plain, argument, "_psi");
  }
  return plain;
}

/// Whether `rest`, which follows the name and a blank, _ or the like, is its unit.
bool is_suffixed_unit(std::string_view name, char joint, std::string_view rest) {
  const bool known = Label{std::string(name)}.named_quantity().has_value();
  // After a known name, a word in another script is a unit even if it cannot be read.
  if (known && joint == ' ' && !rest.empty() && !is_ascii(rest[0]) &&
      std::none_of(rest.begin(), rest.end(), is_letter) && !has_word(rest, {"psi"})) {
    return true;
  }
  // x_1 is a name, and so are "potential V" and "sample A"; potential_V is in volts.
  if (rest == "1" || (joint == ' ' && rest == "V")) return false;
  return parse_unit(rest) && (rest.size() > 1 || known || joint == '_');
}

}  // namespace

std::vector<std::string> words_of(std::string_view text) {
  std::string spaced = lower_case(replaced(replaced(text, "\u03C8", " psi "), "\u03A8", " psi "));
  std::replace_if(
      spaced.begin(), spaced.end(), [](char c) { return is_ascii(c) && !is_letter(c); }, ' ');
  const auto words = split_fields(spaced, ' ');
  return {words.begin(), words.end()};
}

bool has_word(std::string_view text, std::initializer_list<std::string_view> wanted) {
  const auto words = words_of(text);
  return std::any_of(words.begin(), words.end(),
                     [&](const std::string& word) { return is_one_of(word, wanted); });
}

std::optional<Quantity> quantity_called(std::string_view word) {
  const std::string lower = lower_case(word);
  if (is_one_of(lower, {"x", "z", "position", "positions", "pos", "distance", "depth", "coordinate",
                        "length", "lengths"})) {
    return Quantity::length;
  }
  if (is_one_of(lower, {"v", "u", "e", "ec", "potential", "pot", "energy", "energies"})) {
    return Quantity::energy;
  }
  if (is_one_of(lower, {"n", "nd", "doping", "density", "concentration", "donor", "donors",
                        "background"})) {
    return Quantity::density;
  }
  if (is_one_of(lower, {"psi", "re", "real", "im", "imag", "imaginary", "repsi", "impsi", "psire",
                        "psiim"})) {
    return Quantity::amplitude;
  }
  return std::nullopt;
}

std::optional<Quantity> Label::named_quantity() const {
  const auto words = words_of(name);
  const auto called = words.empty() ? std::nullopt : quantity_called(words[0]);
  const auto agrees = [&](const std::string& word) {
    if (const auto other = quantity_called(word)) return other == called;
    // One letter is a subscript, as in E_c.
    return word.size() == 1 || is_one_of(word, {"axis", "part", "component"});
  };
  return std::all_of(words.begin(), words.end(), agrees) ? called : std::nullopt;
}

std::optional<Quantity> Label::unit_quantity() const {
  const auto parsed = parse_unit(unit);
  if (parsed && parsed->kind == Unit::Kind::physical) return parsed->quantity;
  return std::nullopt;
}

std::optional<Quantity> Label::quantity() const {
  if (const auto named = named_quantity()) return named;
  // "Band edge along z (eV)" is no length.
  if (const auto measured = unit_quantity()) return measured;
  for (const std::string& word : words_of(name)) {
    if (const auto called = quantity_called(word)) return called;
  }
  return std::nullopt;
}

bool Label::has_unknown_suffix() const {
  const auto words = words_of(name);
  return unit.empty() && !named_quantity() && !words.empty() && quantity_called(words[0]);
}

bool Label::is_rescaled() const {
  for (std::size_t i = 0; i < name.size(); ++i) {
    const bool starts_number = i == 0 || (!is_digit(name[i - 1]) && name[i - 1] != '.');
    const std::string_view rest = std::string_view(name).substr(i);
    if (starts_number && is_power_of_ten(rest.substr(0, rest.find_first_of(" _")))) return true;
  }
  return contains(name, "*") || has_word(name, {"log", "ln", "lg", "logn", "lognd"});
}

bool Label::is_real_part() const {
  return has_word(name, {"re", "real", "repsi", "psire"}) ||
         (has_word(name, {"psi"}) && has_word(name, {"r"}));
}

bool Label::is_imaginary_part() const {
  return has_word(name, {"im", "imag", "imaginary", "impsi", "psiim"}) ||
         (has_word(name, {"psi"}) && has_word(name, {"i"}));
}

bool Label::is_polar_part() const {
  const std::string plain = replaced(lower_case(name), "\u03C8", "psi");
  const auto signs = {"|", "^2", "\u00B2", "*", "psi2"};
  return std::any_of(signs.begin(), signs.end(),
                     [&](const char* s) { return contains(plain, s); }) ||
         has_word(name, {"abs", "modulus", "magnitude", "phase", "angle", "arg", "prob",
                         "probability", "density", "rho", "sq", "squared"});
}

Label parse_label(std::string_view written) {
  const std::string plain = without_arguments(written);
  const std::string_view text = trimmed(plain, " \t.,;:");
  const auto cut = [&](std::size_t name_end, std::size_t unit_begin) {
    std::string_view unit = trimmed(text.substr(unit_begin), " ()[]{}<>");
    if (unit.starts_with("in ")) unit.remove_prefix(3);
    return Label{std::string(trimmed(text.substr(0, name_end), " /_,")), std::string(unit),
                 name_end > 0 && text.find_first_of("([{<") == std::string_view::npos};
  };
  if (text.size() > 1 && !quantity_called(text) && parse_unit(text)) return cut(0, 0);
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (is_one_of(text[i], "([{<")) {
      // In "x_um (measured)" the unit comes before the bracket.
      Label before = parse_label(text.substr(0, i));
      Label bracketed = cut(i, i);
      if (before.unit.empty()) return bracketed;
      return parse_unit(bracketed.unit) ? cut(before.name.size(), before.name.size()) : before;
    }
    // In "depth in the sample (nm)" the bracket holds the unit.
    if (text.substr(i).starts_with(" in ") && !is_one_of(text.back(), ")]")) return cut(i, i + 4);
    const std::string_view rest = text.substr(i + 1);
    if (text[i] == '/' ||
        (is_one_of(text[i], " _,:.-") && is_suffixed_unit(text.substr(0, i), text[i], rest))) {
      return cut(i, i + 1);
    }
    const auto glued = quantity_called(text.substr(0, i + 1));  // xnm, EnergyMeV
    if (glued && rest.size() > 1 && !is_one_of(rest[0], " _*") && parse_unit(rest))
      return cut(i + 1, i + 1);
  }
  // A unit anywhere else ("meV_V", "x_um_raw") must not be passed over.
  for (const std::string& word : words_of(text)) {
    const auto unit = parse_unit(word);
    if (word.size() > 1 && unit && unit->kind == Unit::Kind::physical) return cut(text.size(), 0);
  }
  return {std::string(text), ""};
}

std::vector<std::string> split_labels(std::string_view line) {
  std::vector<std::string> labels;
  bool open = false;  // whether the last label still waits for its rest
  for (const std::string_view word : split_fields(line, ' ')) {
    const bool is_unit = is_one_of(word[0], "([{</") || word == "in" || is_power_of_ten(word) ||
                         (parse_unit(word) && !quantity_called(word));
    const Label last = labels.empty() ? Label{} : parse_label(labels.back());
    const bool follows_part =
        is_one_of(lower_case(last.name), {"re", "im", "real", "imag", "imaginary"}) &&
        has_word(word, {"psi", "part", "component"}) && !has_word(word, {"re", "im"});
    if (open || follows_part || (is_unit && !last.name.empty() && last.unit.empty())) {
      labels.back().append(" ").append(word);
    } else {
      labels.emplace_back(word);
    }
    const std::string& label = labels.back();
    const auto count = [&](std::string_view set) {
      return std::count_if(label.begin(), label.end(), [&](char c) { return is_one_of(c, set); });
    };
    open =
        count("([{") > count(")]}") || is_one_of(word, {"in", "/", "per"}) || is_power_of_ten(word);
  }
  return labels;
}

std::vector<std::string> split_after_brackets(std::string_view line) {
  std::vector<std::string> labels(1);
  int depth = 0;
  for (const char c : without_arguments(line)) {
    labels.back() += c;
    depth += is_one_of(c, "([{");
    if (is_one_of(c, ")]}") && --depth == 0) labels.emplace_back();
  }
  if (trimmed(labels.back(), " \t.,;\"").empty()) labels.pop_back();
  return labels;
}

}  // namespace wigner
