#include "core/formula_tokens.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <string_view>

#include "wigner/errors.hpp"

namespace wigner {
namespace {

using TokenKind = FormulaToken::Kind;

struct Spelling {
  std::string_view typed;
  std::string_view meant;
};

/// From Python, MATLAB, Fortran and typeset text. A blank stands for white space.
constexpr auto spellings = std::to_array<Spelling>({
    {"**", "^"},     {".^", "^"},      {".*", "*"},    {"./", "/"},     {"//", "//"},
    {"<=", "<="},    {">=", ">="},     {"==", "=="},   {"!=", "!="},    {"~=", "!="},
    {"/=", "!="},    {"<>", "!="},     {"&&", "&&"},   {"||", "||"},    {".and.", "&&"},
    {".or.", "||"},  {".not.", "not"}, {".lt.", "<"},  {".le.", "<="},  {".gt.", ">"},
    {".ge.", ">="},  {".eq.", "=="},   {".ne.", "!="}, {"−", "-"},      {"–", "-"},
    {"‐", "-"},      {"×", "*"},       {"·", "*"},     {"⋅", "*"},      {"∗", "*"},
    {"÷", "/"},      {"≤", "<="},      {"≥", ">="},    {"≠", "!="},     {"π", "pi"},
    {"ħ", "hbar"},   {"ℏ", "hbar"},    {"√", "sqrt"},  {"\u00a0", " "}, {"\u2009", " "},
    {"\u202f", " "},
});

constexpr auto superscripts = std::to_array<Spelling>({
    {"⁻", "-"},
    {"⁰", "0"},
    {"¹", "1"},
    {"²", "2"},
    {"³", "3"},
    {"⁴", "4"},
    {"⁵", "5"},
    {"⁶", "6"},
    {"⁷", "7"},
    {"⁸", "8"},
    {"⁹", "9"},
});

constexpr auto libraries = std::to_array<std::string_view>(
    {"np.", "numpy.", "math.", "scipy.special.", "special.", "std::"});

bool is_digit(char c) { return std::isdigit(static_cast<unsigned char>(c)) != 0; }

bool is_letter(char c) { return std::isalpha(static_cast<unsigned char>(c)) != 0 || c == '_'; }

template <std::size_t Size>
const Spelling* spelling_at(const std::array<Spelling, Size>& table, std::string_view text) {
  const auto same = [](char lower, unsigned char c) {
    return lower == static_cast<char>(c < 128 ? std::tolower(c) : c);
  };
  for (const Spelling& entry : table) {
    if (std::ranges::equal(entry.typed, text.substr(0, entry.typed.size()), same)) return &entry;
  }
  return nullptr;
}

/// An exponent needs its digits, so 2e is a number and then a name.
std::size_t number_length(std::string_view text) {
  const auto at = [&](std::size_t i) { return i < text.size() ? text[i] : ' '; };
  std::size_t end = 0;
  while (is_digit(at(end))) ++end;
  const bool starts_operator = is_letter(at(end + 1)) && spelling_at(spellings, text.substr(end));
  if (at(end) == '.' && !starts_operator && (end > 0 || is_digit(at(1)))) ++end;
  while (is_digit(at(end))) ++end;
  if (end == 0 || std::string_view("eEdD").find(at(end)) == std::string_view::npos) return end;
  std::size_t power = end + (at(end + 1) == '+' || at(end + 1) == '-' ? 2 : 1);
  if (!is_digit(at(power))) return end;
  while (is_digit(at(power))) ++power;
  return power;
}

[[noreturn]] void refuse_character(std::string_view text) {
  const char c = text.front();
  if (c == '=') throw InputError("'=' would assign; compare with '==', '<=' or '>='");
  if (std::string_view("[]{}").find(c) != std::string_view::npos)
    throw InputError(fmt::format("'{}' has no meaning; use round brackets", c));
  if (c == '.') throw InputError("a point stands outside any number; np. and math. may come first");
  if (c == '\\') throw InputError("LaTeX is not read; write as in sqrt(2)*exp(-x^2/2)");
  std::size_t length = 1;
  while (length < text.size() && (text[length] & 0xc0) == 0x80) ++length;
  throw InputError(
      fmt::format("'{}' has no meaning; write names in the letters a to z, and use + - * / ^",
                  text.substr(0, length)));
}

/// Appends the tokens at the start of the text, and returns how much of it they take.
std::size_t read_tokens(std::string_view text, std::size_t offset,
                        std::vector<FormulaToken>& tokens) {
  const auto add = [&](TokenKind kind, std::string_view meant, std::string_view library = {}) {
    tokens.push_back({kind, std::string(meant), offset, std::string(library)});
  };
  if (std::isspace(static_cast<unsigned char>(text.front())) != 0) return 1;
  if (const std::size_t length = number_length(text)) {
    add(TokenKind::number, text.substr(0, length));
    return length;
  }
  if (is_letter(text.front())) {
    const auto* library = std::ranges::find_if(libraries, [&](std::string_view prefix) {
      return text.starts_with(prefix) && text != prefix && is_letter(text[prefix.size()]);
    });
    const std::size_t start = library == libraries.end() ? 0 : library->size();
    std::size_t end = start;
    while (end < text.size() && (is_letter(text[end]) || is_digit(text[end]))) ++end;
    add(TokenKind::name, text.substr(start, end - start), text.substr(0, start));
    return end;
  }
  if (const Spelling* spelling = spelling_at(spellings, text)) {
    if (spelling->meant != " ")
      add(is_letter(spelling->meant[0]) ? TokenKind::name : TokenKind::symbol, spelling->meant);
    return spelling->typed.size();
  }
  std::string power;
  std::size_t length = 0;
  while (const Spelling* digit = spelling_at(superscripts, text.substr(length))) {
    power += digit->meant;
    length += digit->typed.size();
  }
  if (length > 0) {
    add(TokenKind::symbol, "^");
    read_tokens(power, offset, tokens);
    if (power.size() > 1 && power.front() == '-') read_tokens(power.substr(1), offset, tokens);
    if (power.find('-', 1) != std::string::npos) refuse_character(text);
    return length;
  }
  if (std::string_view("+-*/^%()<>,?:&|~!").find(text.front()) == std::string_view::npos)
    refuse_character(text);
  add(TokenKind::symbol, text.substr(0, 1));
  return 1;
}

}  // namespace

std::vector<FormulaToken> formula_tokens(const std::string& formula) {
  std::vector<FormulaToken> tokens;
  for (std::size_t at = 0; at < formula.size();)
    at += read_tokens(std::string_view(formula).substr(at), at, tokens);
  tokens.push_back({TokenKind::end, "", formula.size(), ""});
  return tokens;
}

}  // namespace wigner
