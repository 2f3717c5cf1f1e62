// From the loosest binding to the tightest:
//   c ? a : b, a if c else b     or || |     and && &     not     comparisons
//   + -     * / // %     signs, ! ~     ^

#include "core/formula_syntax.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <string_view>
#include <vector>

#include "core/formula_functions.hpp"
#include "core/formula_tokens.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

/// A part of the translation.
struct Phrase {
  enum class Kind { value, literal, condition };

  std::string text;
  Kind kind = Kind::value;

  bool is_condition() const { return kind == Kind::condition; }
  std::string as_condition() const { return is_condition() ? text : "((" + text + ")!=0)"; }
  Phrase negated() const { return {"((" + text + ")==0)", Kind::condition}; }
};

class Translator {
 public:
  Translator(const std::string& formula, int max_nesting)
      : formula_(formula), tokens_(formula_tokens(formula)), max_nesting_(max_nesting) {}

  Translation run() {
    result_.text = choice().text;
    if (next().kind != Kind::end) refuse_next();
    return result_;
  }

 private:
  using Kind = FormulaToken::Kind;
  using Words = std::initializer_list<std::string_view>;

  const FormulaToken& next(std::size_t ahead = 0) const {
    return tokens_[std::min(at_ + ahead, tokens_.size() - 1)];
  }

  /// The word that was taken, or nothing.
  std::string take(Words words) {
    if (std::ranges::find(words, next().text) == words.end()) return {};
    return tokens_[at_++].text;
  }

  bool takes(std::string_view word) { return !take({word}).empty(); }

  static bool starts_operand(const FormulaToken& token) {
    return token.kind == Kind::number || token.kind == Kind::name || token.text == "(";
  }

  Phrase choice() {
    Phrase first = disjunction();
    const std::string word = take({"?", "if"});
    if (word.empty()) return first;
    const Phrase second = word == "?" ? choice() : disjunction();
    if (!takes(word == "?" ? ":" : "else"))
      throw InputError("a choice lacks its other half; write condition ? a : b");
    const Phrase& condition = word == "?" ? first : second;
    const Phrase& chosen = word == "?" ? second : first;
    return {fmt::format("({}?{}:{})", condition.text, chosen.text, choice().text)};
  }

  Phrase disjunction() { return logic({"||", "|", "or"}, &Translator::conjunction); }
  Phrase conjunction() { return logic({"&&", "&", "and"}, &Translator::negation); }

  Phrase logic(Words words, Phrase (Translator::*operand_of)()) {
    const std::string_view plain = *words.begin();
    Phrase left = (this->*operand_of)();
    for (std::string word; !(word = take(words)).empty();) {
      const Phrase right = (this->*operand_of)();
      if (word.size() == 1 && !(left.is_condition() && right.is_condition())) {
        throw InputError(fmt::format(
            "'{0}' joins two conditions; write as in 0.3*((x > 0) {0} (x < 1)), or use '{1}' to "
            "take any number but 0 for true",
            word, plain));
      }
      // In Python, x > 0 and 0.3 is 0.3.
      if (word != plain && left.is_condition() && right.kind == Phrase::Kind::literal) {
        throw InputError(fmt::format(
            "'{0} {1}' is no condition; compare {1} with something, or write condition ? {1} : 0",
            word, right.text));
      }
      left = {fmt::format("({}{}{})", left.as_condition(), plain, right.as_condition()),
              Phrase::Kind::condition};
    }
    return left;
  }

  Phrase negation() {
    // A parameter may be called "not".
    if (starts_operand(next(1)) && takes("not")) return negation().negated();
    return comparison();
  }

  Phrase comparison() {
    const bool starts_negated = next().text == "!" || next().text == "~";
    std::vector<Phrase> sides{sum()};
    std::vector<std::string> signs;
    for (std::string sign; !(sign = take({"<", "<=", ">", ">=", "==", "!="})).empty();) {
      signs.push_back(sign);
      sides.push_back(sum());
    }
    if (signs.empty()) return sides.front();
    if (starts_negated)
      throw InputError("it is unclear how far the negation reaches; write as in not (x > 0)");
    if (signs.size() > 1) return chain(sides, signs);
    return {"(" + sides[0].text + signs[0] + sides[1].text + ")", Phrase::Kind::condition};
  }

  Phrase chain(const std::vector<Phrase>& sides, const std::vector<std::string>& signs) {
    const char direction = signs.front().front();
    std::vector<std::string> arguments{sides.front().text};
    for (std::size_t i = 0; i < signs.size(); ++i) {
      if (signs[i].front() != direction || (direction != '<' && direction != '>')) {
        throw InputError(
            "comparisons in a row must point one way, as in 5 < x <= 10; join others with 'and' "
            "or 'or', or bracket them");
      }
      arguments.insert(arguments.end(), {signs[i].size() == 2 ? "1" : "0", sides[i + 1].text});
    }
    if (direction == '>') std::ranges::reverse(arguments);
    result_.has_chain = true;
    return {fmt::format("_ascends({})", fmt::join(arguments, ",")), Phrase::Kind::condition};
  }

  Phrase sum() {
    Phrase left = product();
    for (std::string sign; !(sign = take({"+", "-"})).empty();)
      left = {left.text + sign + product().text};
    return left;
  }

  Phrase product() {
    Phrase left = signed_power();
    for (std::string sign; !(sign = take({"*", "/", "%", "//"})).empty();) {
      const std::string right = signed_power().text;
      left = {sign == "*" || sign == "/"
                  ? fmt::format("{}{}{}", left.text, sign, right)
                  : fmt::format("{}({},{})", sign == "%" ? "_mod" : "_quotient", left.text, right)};
    }
    return left;
  }

  Phrase signed_power() {
    const std::string sign = take({"-", "+", "!", "~"});
    if (sign.empty()) return power();
    const Phrase value = signed_power();
    if (sign == "~" && !value.is_condition())
      throw InputError("'~' negates a condition; write as in ~(x > 0)");
    return sign == "-" || sign == "+" ? Phrase{"(" + sign + value.text + ")"} : value.negated();
  }

  Phrase power() {
    Phrase base = operand();
    if (!takes("^")) return base;
    const Phrase exponent = signed_power();
    if (base.is_condition() && exponent.is_condition())
      throw InputError("'^' is a power; for one condition or the other, join them with '!='");
    return {base.text + "^" + exponent.text};
  }

  Phrase operand() {
    const FormulaToken& token = next();
    if (!starts_operand(token)) {
      if (token.text == "|") throw InputError("bars are not read; write abs(x) for |x|");
      throw InputError(fmt::format("a number or a name is missing {}", place()));
    }
    if (token.text == "(") {
      const std::vector<Phrase> inner = bracket();
      if (inner.size() != 1) refuse_comma();
      return inner[0].is_condition() ? inner[0] : Phrase{"(" + inner[0].text + ")"};
    }
    ++at_;
    if (token.kind == Kind::number) return number(token.text);
    if (next().text == "(") return call(token);
    if (token.text == "_pi" || token.text == "_e") return {token.text};
    if (token.library.empty()) {
      result_.names.insert(token.text);
      return {token.text};
    }
    if (token.text == "pi" || token.text == "e") return {"_" + token.text};
    throw InputError(fmt::format("{}{} is no number; of that library's, write pi or e",
                                 token.library, token.text));
  }

  Phrase number(std::string digits) {
    if (const std::size_t d = digits.find_first_of("dD"); d != std::string::npos) {
      digits[d] = 'e';
      result_.has_d_exponent = true;
    }
    return {digits, digits == "0" || digits == "1" ? Phrase::Kind::value : Phrase::Kind::literal};
  }

  Phrase call(const FormulaToken& name) {
    std::vector<std::string> arguments;
    for (const Phrase& argument : bracket()) arguments.push_back(argument.text);
    if (name.library.empty()) result_.functions.insert(name.text);
    return {formula_call(name, arguments),
            name.text.starts_with("logical_") ? Phrase::Kind::condition : Phrase::Kind::value};
  }

  std::vector<Phrase> bracket() {
    if (++depth_ > max_nesting_)
      throw InputError(fmt::format("it nests deeper than {} brackets; flatten it", max_nesting_));
    ++at_;
    std::vector<Phrase> items{choice()};
    while (takes(",")) items.push_back(choice());
    if (!takes(")")) refuse_next();
    --depth_;
    return items;
  }

  std::string place() const {
    if (next().kind == Kind::end) return "at its end";
    return fmt::format("before \"{}\"", formula_.substr(next().offset));
  }

  [[noreturn]] static void refuse_comma() {
    throw InputError("a comma stands outside any function; write decimals with a point");
  }

  /// The next token follows a whole operand, and is no operator.
  [[noreturn]] void refuse_next() const {
    const FormulaToken& token = next();
    const FormulaToken& last = tokens_[at_ - 1];
    if (token.kind == Kind::end) throw InputError("a bracket is left open; add ')'");
    if (token.text == ")")
      throw InputError(fmt::format("a '(' is missing for the ')' {}", place()));
    if (token.text == ",") refuse_comma();
    if (token.text == "!") throw InputError("write factorial(n) for n!");
    if (!starts_operand(token))
      throw InputError(fmt::format("an operator such as + or * is missing {}", place()));
    if (last.kind == Kind::name && is_formula_function(last.text))
      throw InputError(fmt::format("a function needs brackets; write {}(...)", last.text));
    if (last.kind == Kind::number && (token.kind == Kind::number || token.text.front() == '_'))
      throw InputError("write a number in one piece, as in 1000, 0.25 or 1e-3");
    if (last.kind == Kind::number && token.text == "j")
      throw InputError("formulas are real; write the real part, with cos and sin");
    // Reading it as a product would be a guess: 1/2x has two meanings.
    std::string before = formula_.substr(0, token.offset);
    before.erase(before.find_last_not_of(' ') + 1);
    throw InputError(fmt::format("a product needs its '*', and a number takes no unit; write {}*{}",
                                 before, formula_.substr(token.offset)));
  }

  const std::string& formula_;
  std::vector<FormulaToken> tokens_;
  int max_nesting_;
  std::size_t at_ = 0;
  int depth_ = 0;
  Translation result_;
};

}  // namespace

Translation translate_formula(const std::string& formula, int max_nesting) {
  return Translator(formula, max_nesting).run();
}

}  // namespace wigner
