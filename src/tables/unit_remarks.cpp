#include "tables/unit_remarks.hpp"

#include "tables/characters.hpp"
#include "tables/labels.hpp"
#include "tables/numbers.hpp"
#include "tables/unit_names.hpp"

namespace wigner {

void find_unit_remarks(const Note& note, std::vector<UnitRemark>& remarks) {
  // Brackets, underscores and the slash of x/nm all say "in".
  const std::string text = replaced(note.text, "(x)", "");
  std::string spaced;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    const char before = i > 0 ? text[i - 1] : ' ';
    if (before != '^' && (is_one_of(c, "([_") || (c == '/' && !is_digit(before)))) {
      spaced += " in ";
    } else {
      spaced += is_one_of(c, ")],;:=\"|") ? ' ' : c;
    }
  }

  std::optional<Quantity> subject;  // what the words just before have named
  bool introduced = false;          // after "in" or "units"
  std::string number;
  for (std::string_view word : split_fields(spaced, ' ')) {
    word = trimmed(word, ".");
    const std::string lower = lower_case(word);
    if (is_one_of(lower, {"in", "unit", "units"})) {
      introduced = true;
      number.clear();
      continue;
    }
    if (is_one_of(lower, {"of", "is", "are", "given", "d"})) continue;
    if (parse_numeral(word) || word.starts_with("10^")) {
      number = std::string(word) + ' ';
      continue;
    }
    const auto unit = parse_unit(word);
    const bool is_physical = unit && unit->kind == Unit::Kind::physical;
    // A, m, J and V are units only where the sentence calls for one.
    if (unit && (introduced || (number.empty() && word.size() > 1))) {
      const std::string written = number + std::string(word);
      if (subject && (is_physical ? unit->quantity == *subject : introduced)) {
        remarks.push_back({note.line, *subject, written, number.empty() || parse_unit(written)});
      } else if (is_physical) {
        remarks.push_back({note.line, unit->quantity, written, false});
      }
    }
    subject = quantity_called(word);
    introduced = false;
    number.clear();
  }
}

}  // namespace wigner
