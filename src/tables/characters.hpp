#pragma once

#include <algorithm>
#include <initializer_list>
#include <string>
#include <string_view>

namespace wigner {

// <cctype> depends on the locale; files must not.
constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
constexpr bool is_ascii(char c) { return static_cast<unsigned char>(c) < 0x80; }
constexpr bool is_one_of(char c, std::string_view set) {
  return set.find(c) != std::string_view::npos;
}
constexpr bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}
inline bool is_one_of(std::string_view word, std::initializer_list<std::string_view> set) {
  return std::find(set.begin(), set.end(), word) != set.end();
}

std::string_view trimmed(std::string_view text, std::string_view padding = " \t");
std::string lower_case(std::string_view text);
std::string replaced(std::string_view text, std::string_view from, std::string_view to);
/// In quotes and cut short, for a message.
std::string excerpt(std::string_view text);

/// A typographic sign, and the ASCII that its writer meant.
struct Respelling {
  std::string_view sign;
  std::string_view plain;
};

/// The dash, space, quote, bracket or operator that the text starts with; null if none.
const Respelling* typographic_sign(std::string_view text);
std::string without_typography(std::string_view text);

/// Throws InputError as "name:line: message".
[[noreturn]] void refuse_line(const std::string& name, long line, std::string_view message);

}  // namespace wigner
