#pragma once

#include <optional>
#include <string_view>

namespace wigner {

/// A number as people write it, before the file's decimal mark is known.
struct Numeral {
  double value = 0;   ///< may be infinite
  char decimal = 0;   ///< the mark that this spelling proves to be decimal
  char grouping = 0;  ///< the mark that it proves to group thousands
  /// The mark of 1,234 or 1.234, which could be either. `value` takes it as decimal.
  char doubtful = 0;
  double grouped_value = 0;
};

std::optional<Numeral> parse_numeral(std::string_view text);

/// What programs write for a number that they lack: NaN, inf, NA, #DIV/0!, ****.
bool is_missing_value(std::string_view text);

/// What the numbers of one file show about its points and commas.
class DecimalMarks {
 public:
  /// Without evidence a point is decimal, unless the file comes from a decimal-comma locale.
  explicit DecimalMarks(bool trust_point) : trust_point_(trust_point) {}

  void learn(const Numeral& numeral);
  /// Empty when the file leaves the number ambiguous.
  std::optional<double> value(const Numeral& numeral) const;

 private:
  bool trust_point_;
  bool decimal_[2] = {};  ///< of the point and the comma
  bool grouping_[2] = {};
};

}  // namespace wigner
