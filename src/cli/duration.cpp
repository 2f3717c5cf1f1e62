#include "cli/duration.hpp"

#include <cctype>
#include <charconv>
#include <map>
#include <vector>

#include "wigner/errors.hpp"

namespace wigner {

double parse_duration(const std::string& text) {
  // The seconds that each number stands for, by what follows the numbers.
  static const std::map<std::string, std::vector<double>> forms{{"", {1}},
                                                                {"s", {1}},
                                                                {"m", {60}},
                                                                {"min", {60}},
                                                                {"h", {3600}},
                                                                {"d", {86400}},
                                                                {":", {60, 1}},
                                                                {"::", {3600, 60, 1}},
                                                                {"-", {86400, 3600}},
                                                                {"-:", {86400, 3600, 60}},
                                                                {"-::", {86400, 3600, 60, 1}}};
  std::vector<double> numbers;
  std::string marks;
  const char* end = text.data() + text.size();
  for (const char* at = text.data(); at != end;) {
    if (std::isdigit(static_cast<unsigned char>(*at)) != 0) {
      at = std::from_chars(at, end, numbers.emplace_back()).ptr;
    } else {
      marks += numbers.empty() ? '?' : *at;
      ++at;
    }
  }
  const auto form = forms.find(marks);
  double seconds = 0;
  if (form != forms.end() && form->second.size() == numbers.size()) {
    for (std::size_t i = 0; i < numbers.size(); ++i) seconds += numbers[i] * form->second[i];
  }
  if (seconds <= 0) {
    throw InputError("--wall-time " + text +
                     ": give a positive time such as 90s, 15m, 2h or 1-12:00:00");
  }
  return seconds;
}

}  // namespace wigner
