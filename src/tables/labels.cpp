#include "tables/labels.hpp"

#include "tables/characters.hpp"
#include "tables/lines.hpp"
#include "tables/unit_names.hpp"

namespace wigner {
namespace {

/// The lower-case runs of letters in a name.
std::vector<std::string> words_of(std::string_view name) {
  std::string spaced = lower_case(replaced(replaced(name, "\u03C8", " psi "), "\u03A8", " psi "));
  std::replace_if(
      spaced.begin(), spaced.end(), [](char c) { return is_ascii(c) && !is_letter(c); }, ' ');
  const auto words = split_fields(spaced, ' ');
  return {words.begin(), words.end()};
}

bool has_word(std::string_view name, std::initializer_list<std::string_view> wanted) {
  const auto words = words_of(name);
  return std::any_of(words.begin(), words.end(),
                     [&](const std::string& word) { return is_one_of(word, wanted); });
}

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

}  // namespace

std::optional<Quantity> quantity_called(std::string_view word) {
  const std::string lower = lower_case(word);
  if (is_one_of(lower, {"x", "z", "position", "positions", "pos", "distance", "depth", "coordinate",
                        "length", "lengths"})) {
    return Quantity::length;
  }
  if (is_one_of(lower, {"v", "u", "e", "ec", "potential", "pot", "energy", "energies"})) {
    return Quantity::energy;
  }
  if (is_one_of(lower, {"n", "nd", "doping", "density", "concentration", "donors", "background"})) {
    return Quantity::density;
  }
  if (is_one_of(lower, {"psi", "re", "real", "im", "imag", "imaginary", "repsi", "impsi"})) {
    return Quantity::amplitude;
  }
  return std::nullopt;
}

std::optional<Quantity> Label::quantity() const {
  for (const std::string& word : words_of(name)) {
    if (const auto called = quantity_called(word)) return called;
  }
  const auto parsed = parse_unit(unit);
  if (parsed && parsed->kind == Unit::Kind::physical) return parsed->quantity;
  return std::nullopt;
}

bool Label::is_imaginary_part() const {
  return has_word(name, {"im", "imag", "imaginary", "impsi"});
}

bool Label::is_polar_part() const {
  return contains(name, "|") || contains(name, "^2") || contains(name, "\u00B2") ||
         has_word(name, {"abs", "modulus", "magnitude", "phase", "arg", "prob", "probability"});
}

Label parse_label(std::string_view written) {
  const std::string plain = without_arguments(written);
  const std::string_view text = trimmed(plain, " \t.,;:");
  const auto cut = [&](std::size_t name_end, std::size_t unit_begin) {
    std::string_view unit = trimmed(text.substr(unit_begin), " ()[]{}<>");
    if (unit.starts_with("in ")) unit.remove_prefix(3);
    return Label{std::string(trimmed(text.substr(0, name_end), " /_,")), std::string(unit)};
  };
  if (!quantity_called(text) && parse_unit(text)) return cut(0, 0);
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (is_one_of(text[i], "([{<")) {
      // In "x_um (measured)" the unit comes before the bracket.
      Label before = parse_label(text.substr(0, i));
      Label bracketed = cut(i, i);
      if (before.unit.empty()) return bracketed;
      return parse_unit(bracketed.unit) ? cut(before.name.size(), before.name.size()) : before;
    }
    if (text.substr(i).starts_with(" in ")) return cut(i, i + 4);
    const std::string_view rest = text.substr(i + 1);
    // x_1 is a name, and so is "potential V"; potential_V is in volts.
    const bool is_unit = rest != "1" && (text[i] != ' ' || rest != "V") && parse_unit(rest);
    if (text[i] == '/' || (is_one_of(text[i], " _,:.-*") && is_unit)) return cut(i, i + 1);
    const auto glued = quantity_called(text.substr(0, i + 1));  // xnm, EnergyMeV
    if (glued && rest.size() > 1 && parse_unit(rest)) return cut(i + 1, i + 1);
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
    const bool is_unit =
        is_one_of(word[0], "([{</") || word == "in" || (parse_unit(word) && !quantity_called(word));
    const Label last = labels.empty() ? Label{} : parse_label(labels.back());
    const bool follows_part = is_one_of(lower_case(last.name), {"re", "im", "real", "imag"}) &&
                              has_word(word, {"psi", "part"}) && !has_word(word, {"re", "im"});
    if (open || follows_part || (is_unit && !last.name.empty() && last.unit.empty())) {
      labels.back().append(" ").append(word);
    } else {
      labels.emplace_back(word);
    }
    const std::string& label = labels.back();
    const auto count = [&](std::string_view set) {
      return std::count_if(label.begin(), label.end(), [&](char c) { return is_one_of(c, set); });
    };
    open = count("([{") > count(")]}") || word == "in" || word == "/";
  }
  return labels;
}

}  // namespace wigner
