#include "core/expression.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <muParser.h>

#include <algorithm>

#include "core/formula_functions.hpp"
#include "core/formula_syntax.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

[[noreturn]] void reject(const std::string& text, const std::string& cause) {
  throw InputError(fmt::format("cannot read the expression \"{}\": {}", text, cause));
}

Translation translated(const std::string& text) {
  if (text.size() > Expression::max_length) {
    throw InputError(fmt::format("the expression is longer than {} characters; use a table",
                                 Expression::max_length));
  }
  try {
    return translate_formula(text, Expression::max_nesting);
  } catch (const InputError& error) {
    reject(text, error.what());
  }
}

/// What the deck's own names give a second meaning.
void refuse_ambiguity(const std::string& text, const Translation& translation,
                      const Constants& constants) {
  for (const std::string& name : translation.functions) {
    if (!constants.contains(name)) continue;
    reject(text, fmt::format("{0} is a parameter here; write {0}*(...) for a product, or "
                             "math.{0}(...) for the function",
                             name));
  }
  if (translation.has_d_exponent && (constants.contains("d") || constants.contains("D")))
    reject(text, "with a parameter d, 2d-3 has two meanings; write 2e-3 or 2*d - 3");
}

[[noreturn]] void refuse_name(const std::string& text, const std::string& name,
                              std::vector<std::string> known, const Constants& constants) {
  for (const auto& constant : constants) known.push_back(constant.first);
  std::string hint;
  if (name == "e") hint = "write exp(x) for e^x, ";
  if (name == "Pi" || name == "PI") hint = "write pi, ";
  if (is_formula_function(name)) hint = fmt::format("write {0}(x) or {0}(x)^2, ", name);
  throw InputError(fmt::format("unknown name '{}' in \"{}\"; {}use {}, or add it to [parameters]",
                               name, text, hint, fmt::join(known, ", ")));
}

}  // namespace

struct Expression::Evaluator {
  mu::Parser parser;
  std::vector<double> values;
};

std::set<std::string> Expression::names_in(const std::string& text) {
  return translated(text).names;
}

bool Expression::is_function(const std::string& name) {
  mu::Parser parser;
  define_formula_functions(parser);
  return parser.GetFunDef().contains(name);
}

Expression::Expression(const std::string& text, const std::vector<std::string>& variables,
                       const Constants& constants)
    : evaluator_(std::make_shared<Evaluator>()) {
  const Translation translation = translated(text);
  refuse_ambiguity(text, translation, constants);
  used_ = translation.names;
  has_chain_ = translation.has_chain;
  mu::Parser& parser = evaluator_->parser;
  evaluator_->values.resize(variables.size());
  try {
    define_formula_functions(parser);
    for (const std::string& name : used_) {
      const auto variable = std::find(variables.begin(), variables.end(), name);
      if (variable != variables.end()) {
        parser.DefineVar(name, &evaluator_->values[variable - variables.begin()]);
      } else if (constants.contains(name)) {
        parser.DefineConst(name, constants.at(name));
      } else {
        refuse_name(text, name, variables, constants);
      }
    }
    parser.SetExpr(translation.text);
    parser.Eval();
  } catch (const mu::ParserError& error) {
    reject(text, error.GetMsg());
  }
}

double Expression::operator()(std::span<const double> values) const {
  for (std::size_t i = 0; i < evaluator_->values.size(); ++i) evaluator_->values[i] = values[i];
  return evaluator_->parser.Eval();
}

}  // namespace wigner
