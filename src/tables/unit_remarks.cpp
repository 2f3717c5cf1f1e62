#include "tables/unit_remarks.hpp"

#include "tables/characters.hpp"
#include "tables/labels.hpp"
#include "tables/numbers.hpp"
#include "tables/unit_names.hpp"

namespace wigner {

namespace {

/// The words of a remark, with "in" for a bracket or _, and with =, / and * set apart.
std::vector<std::string> remark_words(std::string_view remark) {
  const std::string text = replaced(replaced(remark, "(x)", ""), "**", "^");
  std::string spaced;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    const char before = i > 0 ? text[i - 1] : ' ';
    if (before != '^' && is_one_of(c, "([_")) {
      spaced += " in ";
    } else if (is_one_of(c, ":=*") || (c == '/' && !is_digit(before))) {
      spaced += {' ', c == ':' ? '=' : c, ' '};
    } else {
      spaced += is_one_of(c, ")],;\"|") ? ' ' : c;
    }
  }
  std::vector<std::string> words;
  for (const std::string_view word : split_fields(spaced, ' ')) {
    words.emplace_back(trimmed(word, "."));
  }
  return words;
}

bool is_amount(std::string_view word) { return parse_numeral(word) || is_power_of_ten(word); }

/// Goes through a remark, and keeps what the last few words have led it to expect.
class RemarkReader {
 public:
  RemarkReader(const Note& note, std::vector<UnitRemark>& remarks)
      : line_(note.line), words_(remark_words(note.text)), remarks_(remarks) {}

  void read() {
    for (; at_ < words_.size(); ++at_) {
      const std::string lower = lower_case(word());
      if (is_one_of(lower, {"in", "/", "unit", "units"})) {
        introduced_ = true;
        demanded_ |= lower.starts_with("unit") && is_one_of(word(1), {"of", "="});
      } else if (is_amount(word())) {
        read_number();
      } else if (!is_one_of(lower, {"=", "of", "is", "are", "given", "d"})) {
        read_word(lower);
        subject_ = quantity_called(word());
        introduced_ = demanded_ = false;
      }
    }
  }

 private:
  std::string word(std::size_t ahead = 0) const {
    return at_ + ahead < words_.size() ? words_[at_ + ahead] : "";
  }

  void add(std::optional<Quantity> quantity, const std::string& unit, bool definite) {
    remarks_.push_back({line_, quantity, unit, definite});
  }

  /// A number is a measurement, as in "T = 300 K", unless it stands where a unit should.
  void read_number() {
    const std::string number = word();
    const bool assigned = at_ > 0 && words_[at_ - 1] == "=";
    const bool power = is_power_of_ten(number);
    std::size_t gap = 1;
    while ((power || assigned) && is_one_of(word(gap), {"in", "/", "per"})) ++gap;
    const auto unit = parse_unit(word(gap));
    const bool physical = unit && unit->kind == Unit::Kind::physical;
    const std::string written = unit ? number + ' ' + word(gap) : number;
    const bool factor = power && (physical || (!unit && !number.starts_with("100")));
    const bool of_subject = physical && subject_ == unit->quantity;
    if (demanded_ || (introduced_ && !assigned && (factor || of_subject)) ||
        (subject_ && number[0] == 'x')) {
      add(physical ? unit->quantity : subject_, written,
          subject_ && power && (of_subject || !unit));
    } else if (of_subject && gap > 1 && !assigned) {
      add(subject_, written, false);
    } else if (!unit) {
      return;
    }
    if (unit) at_ += gap;
    while (word(1) == "/") at_ += 2;  // 10 kV/cm
    subject_.reset();
    introduced_ = demanded_ = false;
  }

  void read_word(const std::string& lower) {
    const auto unit = parse_unit(word());
    if (subject_ && is_one_of(lower, {"x", "*", "times"}) && is_power_of_ten(word(1))) {
      add(subject_, word(1), true);
    } else if (is_one_of(lower, {"log10", "log", "ln"})) {
      const auto argument = quantity_called(word(is_one_of(word(1), {"of", "in"}) ? 2 : 1));
      if (argument) add(argument, word(), true);
    } else if (lower_case(word(1)) == "units" &&
               is_one_of(lower, {"atomic", "arbitrary", "arb", "scaled", "reduced", "natural"})) {
      add(subject_, word() + " units", false);
    } else if (unit) {
      read_unit(*unit, lower);
    } else if (demanded_ && !quantity_called(word())) {
      add(subject_, word(), false);
    }
  }

  void read_unit(const Unit& unit, const std::string& lower) {
    // A, m, J and V are units only where the sentence calls for one, and so is "arbitrary".
    const bool is_unmistakable =
        word().size() > 1 &&
        (unit.kind == Unit::Kind::physical || unit.kind == Unit::Kind::foreign || lower == "a.u");
    if (!introduced_ && !is_unmistakable) return;
    if (unit.kind == Unit::Kind::physical)
      return add(unit.quantity, word(), subject_ == unit.quantity);
    const bool measures = word(1) == "=" && is_amount(word(2));  // bias (V) = 0.1
    if (measures || is_one_of(lower, {"fs", "ps", "deg", "rad", "%"})) return;
    add(subject_, word(), subject_ && introduced_);
  }

  long line_;
  std::vector<std::string> words_;
  std::vector<UnitRemark>& remarks_;
  std::size_t at_ = 0;
  std::optional<Quantity> subject_;  ///< what the words just before have named
  bool introduced_ = false;          ///< after "in" or "units"
  bool demanded_ = false;            ///< after "units of" or "units:", where only a unit can stand
};

}  // namespace

void find_unit_remarks(const Note& note, std::vector<UnitRemark>& remarks) {
  RemarkReader(note, remarks).read();
}

}  // namespace wigner
