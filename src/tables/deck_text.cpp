#include <fmt/format.h>

#include <vector>

#include "tables/characters.hpp"
#include "tables/text.hpp"

namespace wigner {
namespace {

bool is_word_character(char c) { return is_letter(c) || is_digit(c) || c == '_' || c == '.'; }

bool is_whole_number(std::string_view word) {
  if (word.starts_with('-') || word.starts_with('+')) word.remove_prefix(1);
  return !word.empty() && std::all_of(word.begin(), word.end(), is_digit);
}

/// 1.0D-3, 1.d0, .5 and .true. as TOML spells them. Any other word is left as it is.
std::string toml_spelling(std::string_view word) {
  const std::string lower = lower_case(word);
  const std::string_view truth = trimmed(lower, ".");
  if (truth == "true" || truth == "false") return std::string(truth);

  const std::size_t mark = std::min(lower.find_first_of("de"), lower.size());
  std::string mantissa = lower.substr(0, mark);
  const std::string exponent = mark < lower.size() ? lower.substr(mark + 1) : "0";
  if (std::count(mantissa.begin(), mantissa.end(), '.') > 1 || !is_whole_number(exponent) ||
      !is_whole_number(replaced(mantissa, ".", ""))) {
    return std::string(word);
  }
  if (mantissa.ends_with('.')) mantissa += '0';
  const std::size_t first = mantissa.find_first_not_of("+-");
  if (mantissa[first] == '.') mantissa.insert(first, 1, '0');
  return mark < lower.size() ? mantissa + 'e' + exponent : mantissa;
}

/// Walks through TOML just far enough to tell keys, values, strings and comments apart.
class DeckRespeller {
 public:
  DeckRespeller(std::string_view text, const std::string& name) : rest_(text), name_(name) {}

  std::string run() {
    while (!rest_.empty()) {
      const char c = peek();
      if (c == '#') {
        copy(rest_.find('\n'));
      } else if (c == '"' || c == '\'') {
        respell_string();
      } else if (in_value_ && (is_word_character(c) || c == '-' || c == '+')) {
        respell_value();
      } else {
        follow_structure(c);
        output_ += take();
      }
    }
    return output_;
  }

 private:
  struct Bracket {
    char opening;
    bool spaced_comma = false;
    std::string tight_comma;  ///< two whole numbers around a bare comma, such as 0,5
  };

  /// The next character as ASCII; zero for an invisible one.
  char peek() const {
    const Respelling* sign = typographic_sign(rest_);
    if (sign == nullptr) return rest_.empty() ? '\n' : rest_.front();
    return sign->plain.empty() ? '\0' : sign->plain.front();
  }

  std::string_view take() {
    const Respelling* sign = typographic_sign(rest_);
    const std::string_view plain = sign ? sign->plain : rest_.substr(0, 1);
    rest_.remove_prefix(sign ? sign->sign.size() : 1);
    return plain;
  }

  void copy(std::size_t length) {
    length = std::min(length, rest_.size());
    output_ += rest_.substr(0, length);
    rest_.remove_prefix(length);
  }

  bool in_array() const { return !brackets_.empty() && brackets_.back().opening == '['; }

  void follow_structure(char c) {
    if (c == '=') {
      in_value_ = true;
    } else if (in_value_ && (c == '[' || c == '{')) {
      brackets_.push_back({c});
      if (c == '{') start_key();
    } else if (!brackets_.empty() && (c == ']' || c == '}')) {
      // [0,5] is a list of two, but [0,5, 1,5] has commas of two kinds.
      const Bracket& closed = brackets_.back();
      if (closed.spaced_comma && !closed.tight_comma.empty()) refuse_comma(closed.tight_comma);
      brackets_.pop_back();
      in_value_ = true;
    } else if (c == ',' && in_array()) {
      if (rest_.starts_with(", ")) brackets_.back().spaced_comma = true;
    } else if (c == ',' || (c == '\n' && brackets_.empty())) {
      start_key();
    } else if (!in_value_ && is_word_character(c)) {
      key_ += c;
    }
  }

  void start_key() {
    in_value_ = false;
    key_.clear();
  }

  void respell_value() {
    std::string word;
    while (is_word_character(peek()) || peek() == '-' || peek() == '+') word += take();
    if (is_whole_number(word) && rest_.size() > 1 && rest_[0] == ',' && is_digit(rest_[1])) {
      const std::string_view tail = rest_.substr(0, rest_.find_first_not_of("0123456789", 1));
      const std::string pair = word + std::string(tail);
      if (!in_array() || (tail.size() > 2 && tail[1] == '0')) refuse_comma(pair);
      if (!rest_.substr(tail.size()).starts_with('.')) brackets_.back().tight_comma = pair;
    }
    output_ += toml_spelling(word);
  }

  /// How far the string's content reaches. A typographic quote closes it only if it opened it
  /// too, or if no straight one follows: an apostrophe may be part of a file name.
  std::size_t content_length(std::string_view quote, bool typographic) const {
    std::size_t curly = std::string_view::npos;
    std::size_t i = 0;
    for (; i < rest_.size() && (quote.size() == 3 || rest_[i] != '\n'); ++i) {
      if (rest_.substr(i).starts_with(quote)) return i;
      const Respelling* sign = typographic_sign(rest_.substr(i));
      if (sign != nullptr && sign->plain == quote) {
        if (typographic) return i;
        curly = std::min(curly, i);
      }
      if (rest_[i] == '\\' && quote[0] == '"') ++i;
    }
    return std::min({curly, i, rest_.size()});
  }

  void respell_string() {
    const bool typographic = !is_ascii(rest_.front());
    const bool multiline = rest_.starts_with("\"\"\"") || rest_.starts_with("'''");
    const std::string quote(multiline ? 3 : 1, peek());
    for (std::size_t i = 0; i < quote.size(); ++i) output_ += take();
    const std::string_view content = rest_.substr(0, content_length(quote, typographic));
    if (!in_value_) key_ += content;
    if (!in_value_ || key_.ends_with("file") || key_.ends_with("name")) {
      copy(content.size());
    } else {
      respell_expression(content);
      rest_.remove_prefix(content.size());
    }
    for (std::size_t i = 0; i < quote.size() && peek() == quote[0]; ++i) output_ += take();
  }

  void respell_expression(std::string_view content) {
    const std::string text = without_typography(content);
    int depth = 0;
    for (std::size_t i = 0; i < text.size();) {
      if (!is_word_character(text[i])) {
        depth += (text[i] == '(') - (text[i] == ')');
        output_ += text[i++];
        continue;
      }
      const std::size_t begin = i;
      while (i < text.size() && is_word_character(text[i])) ++i;
      const auto digit_after = [&](std::string_view marks) {
        return i + 1 < text.size() && is_one_of(text[i], marks) && is_digit(text[i + 1]);
      };
      if (is_one_of(text[i - 1], "dD") && digit_after("+-")) {
        for (++i; i < text.size() && is_digit(text[i]);) ++i;
      }
      const std::string word = text.substr(begin, i - begin);
      if (depth == 0 && is_whole_number(word) && digit_after(",")) {
        refuse_comma(text.substr(begin, text.find_first_not_of("0123456789", i + 1) - begin));
      }
      output_ += word.find_first_of("dD") == std::string::npos ? word : toml_spelling(word);
    }
  }

  [[noreturn]] void refuse_comma(const std::string& number) const {
    refuse_line(name_, std::count(output_.begin(), output_.end(), '\n') + 1,
                fmt::format("{} in {} may hold a decimal comma. Write decimals with a point and "
                            "no thousands separator, and put a space after each comma of a list",
                            excerpt(number), excerpt(key_)));
  }

  std::string_view rest_;
  const std::string& name_;
  std::string output_;
  std::string key_;
  bool in_value_ = false;
  std::vector<Bracket> brackets_;
};

}  // namespace

std::string normalise_deck(std::string_view bytes, const std::string& name) {
  return DeckRespeller(decode_text(bytes, name), name).run();
}

}  // namespace wigner
