#include "tables/numbers.hpp"

#include <charconv>
#include <cmath>
#include <string>

#include "tables/characters.hpp"

namespace wigner {
namespace {

constexpr std::size_t longest_numeral = 400;

bool all_digits(std::string_view text) { return std::all_of(text.begin(), text.end(), is_digit); }

/// The power of ten in e-3, D-3, Mathematica's *^-3, *10^-3, or Fortran's letterless -100.
std::optional<std::string_view> exponent_of(std::string_view tail, bool has_point) {
  if (tail.empty()) return "0";
  bool marked = has_point && tail.size() == 4 && is_one_of(tail[0], "+-");
  for (const std::string_view mark : {"e", "E", "d", "D", "q", "Q", "*^", "*10^", "x10^"}) {
    if (!marked && tail.starts_with(mark)) {
      tail.remove_prefix(mark.size());
      marked = true;
    }
  }
  const std::string_view digits = tail.substr(!tail.empty() && is_one_of(tail[0], "+-") ? 1 : 0);
  if (!marked || digits.empty() || !all_digits(digits)) return std::nullopt;
  return tail;
}

bool is_grouped(std::string_view whole, char mark) {
  if (whole.size() < 5 || whole.size() % 4 == 0 || whole[0] == '0') return false;
  for (std::size_t i = 0; i < whole.size(); ++i) {
    if ((whole.size() - i) % 4 == 0 ? whole[i] != mark : !is_digit(whole[i])) return false;
  }
  return true;
}

double to_double(std::string_view whole, std::string_view fraction, std::string_view exponent) {
  std::string text = "0";
  std::copy_if(whole.begin(), whole.end(), std::back_inserter(text), is_digit);
  text.append(".").append(fraction).append("e").append(exponent);
  double value = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), value).ec == std::errc())
    return value;
  return exponent.starts_with('-') ? 0 : HUGE_VAL;
}

}  // namespace

std::optional<Numeral> parse_numeral(std::string_view text) {
  if (text.empty() || text.size() > longest_numeral) return std::nullopt;
  const double sign = text[0] == '-' ? -1 : 1;
  if (is_one_of(text[0], "+-")) text.remove_prefix(1);
  std::size_t length = 0;
  while (length < text.size() && (is_digit(text[length]) || is_one_of(text[length], ".,' "))) {
    ++length;
  }
  const std::string_view mantissa = text.substr(0, length);
  const auto exponent = exponent_of(text.substr(length), contains(mantissa, "."));
  if (!exponent || std::none_of(mantissa.begin(), mantissa.end(), is_digit)) return std::nullopt;

  Numeral numeral;
  std::string_view whole = mantissa;
  std::string_view fraction;
  const std::size_t last = mantissa.find_last_of(".,");
  if (last != std::string_view::npos && mantissa.find(mantissa[last]) == last) {
    numeral.decimal = mantissa[last];
    whole = mantissa.substr(0, last);
    fraction = mantissa.substr(last + 1);
  }
  if (!all_digits(fraction)) return std::nullopt;
  if (numeral.decimal == ',' && (whole.empty() || fraction.empty())) return std::nullopt;
  if (!all_digits(whole)) {
    numeral.grouping = *std::find_if_not(whole.begin(), whole.end(), is_digit);
    if (!is_grouped(whole, numeral.grouping)) return std::nullopt;
  } else if (length == text.size() && is_grouped(mantissa, numeral.decimal)) {
    std::swap(numeral.doubtful, numeral.decimal);
    numeral.grouped_value = sign * to_double(mantissa, "", "0");
  }
  numeral.value = sign * to_double(whole, fraction, *exponent);
  return numeral;
}

bool is_missing_value(std::string_view text) {
  const std::string word = lower_case(trimmed(text, "+-"));
  for (const char* error : {"#n/a", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!"}) {
    if (word.starts_with(error)) return true;
  }
  return is_one_of(word, {"nan", "inf", "infinity", "\u221E", "na", "n/a", "null", "none"}) ||
         (word.size() > 2 && trimmed(word, "*").empty());
}

void DecimalMarks::learn(const Numeral& numeral) {
  if (numeral.decimal != 0) decimal_[numeral.decimal == ','] = true;
  if (is_one_of(numeral.grouping, ".,")) grouping_[numeral.grouping == ','] = true;
}

std::optional<double> DecimalMarks::value(const Numeral& numeral) const {
  if (numeral.doubtful == 0) return numeral.value;
  const bool mark = numeral.doubtful == ',';
  if (grouping_[mark] && !decimal_[mark]) return numeral.grouped_value;
  const bool supported = decimal_[mark] || (numeral.doubtful == '.' && trust_point_);
  if (supported && !grouping_[mark] && !decimal_[!mark]) return numeral.value;
  return std::nullopt;
}

}  // namespace wigner
