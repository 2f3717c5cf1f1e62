#include "tables/characters.hpp"

#include <fmt/format.h>

#include "wigner/errors.hpp"

namespace wigner {
namespace {

constexpr Respelling respellings[] = {
    {"\u2212", "-"},  {"\u2010", "-"},  {"\u2011", "-"},  {"\u2012", "-"},  {"\u2013", "-"},
    {"\u2014", "-"},  {"\uFE63", "-"},  {"\uFF0D", "-"},  {"\u00A0", " "},  {"\u2002", " "},
    {"\u2003", " "},  {"\u2007", " "},  {"\u2009", " "},  {"\u200A", " "},  {"\u202F", " "},
    {"\u3000", " "},  {"\u200B", ""},   {"\u200E", ""},   {"\u200F", ""},   {"\u2060", ""},
    {"\uFEFF", ""},   {"\u201C", "\""}, {"\u201D", "\""}, {"\u201E", "\""}, {"\u00AB", "\""},
    {"\u00BB", "\""}, {"\u2018", "'"},  {"\u2019", "'"},  {"\u201A", "'"},  {"\u00D7", "*"},
    {"\u00B7", "*"},  {"\u22C5", "*"},  {"\uFF08", "("},  {"\uFF09", ")"},  {"\uFF3B", "["},
    {"\uFF3D", "]"},  {"\u3010", "["},  {"\u3011", "]"},  {"\uFF0C", ","},  {"\uFF0F", "/"},
    {"\uFF1D", "="}};

}  // namespace

std::string_view trimmed(std::string_view text, std::string_view padding) {
  while (!text.empty() && is_one_of(text.front(), padding)) text.remove_prefix(1);
  while (!text.empty() && is_one_of(text.back(), padding)) text.remove_suffix(1);
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

std::string replaced(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  for (auto at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  return result.append(text);
}

std::string excerpt(std::string_view text) {
  std::size_t length = 60;
  if (text.size() <= length) return fmt::format("'{}'", text);
  while (length > 0 && (text[length] & 0xC0) == 0x80) --length;  // not within a UTF-8 character
  return fmt::format("'{}...'", text.substr(0, length));
}

const Respelling* typographic_sign(std::string_view text) {
  if (text.empty() || is_ascii(text.front())) return nullptr;
  for (const Respelling& respelling : respellings) {
    if (text.starts_with(respelling.sign)) return &respelling;
  }
  return nullptr;
}

std::string without_typography(std::string_view text) {
  std::string plain;
  plain.reserve(text.size());
  while (!text.empty()) {
    const Respelling* respelling = typographic_sign(text);
    plain += respelling ? respelling->plain : text.substr(0, 1);
    text.remove_prefix(respelling ? respelling->sign.size() : 1);
  }
  return plain;
}

void refuse_line(const std::string& name, long line, std::string_view message) {
  throw InputError(fmt::format("{}:{}: {}", name, line, message));
}

}  // namespace wigner
