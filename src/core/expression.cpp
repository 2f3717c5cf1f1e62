#include "core/expression.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <muParser.h>

#include <algorithm>
#include <cmath>

#include "wigner/errors.hpp"

namespace wigner {
namespace {

void add_functions(mu::Parser& parser) {
  parser.DefineFun(
      "erf", +[](double x) { return std::erf(x); });
  parser.DefineFun(
      "erfc", +[](double x) { return std::erfc(x); });
  parser.DefineFun(
      "floor", +[](double x) { return std::floor(x); });
  parser.DefineFun(
      "sech", +[](double x) { return 1 / std::cosh(x); });
  parser.DefineFun(
      "step", +[](double x) { return x > 0 ? 1.0 : (x < 0 ? 0.0 : 0.5); });
  parser.DefineFun(
      "pow", +[](double x, double y) { return std::pow(x, y); });
  // Its base has changed between versions of muParser.
  parser.DefineFun(
      "log", +[](double x) { return std::log(x); });
}

/// Refuses what muParser would accept with a surprising meaning, and spells ** as ^.
std::string screened(std::string text) {
  if (text.size() > Expression::max_length) {
    throw InputError(fmt::format("the expression is longer than {} characters; use a table",
                                 Expression::max_length));
  }
  for (auto at = text.find("**"); at != std::string::npos; at = text.find("**", at)) {
    text.replace(at, 2, 1, '^');
  }
  int depth = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    depth += static_cast<int>(c == '(') - static_cast<int>(c == ')');
    if (depth > Expression::max_nesting) {
      throw InputError(fmt::format("the expression nests deeper than {} brackets; flatten it",
                                   Expression::max_nesting));
    }
    if (c == ',' && depth == 0) {
      throw InputError("a comma stands outside any function; write decimals with a point");
    }
    const bool compares =
        text[i + 1] == '=' ||
        (i > 0 && std::string_view("<>!=").find(text[i - 1]) != std::string::npos);
    if (c == '=' && !compares) throw InputError("'=' would assign; compare with '=='");
  }
  return text;
}

[[noreturn]] void reject(const std::string& text, const mu::ParserError& error) {
  throw InputError(fmt::format("cannot read the expression \"{}\": {}", text, error.GetMsg()));
}

}  // namespace

struct Expression::Evaluator {
  mu::Parser parser;
  std::vector<double> values;
};

std::set<std::string> Expression::names_in(const std::string& text) {
  try {
    mu::Parser parser;
    add_functions(parser);
    parser.SetExpr(screened(text));
    std::set<std::string> names;
    for (const auto& entry : parser.GetUsedVar()) names.insert(entry.first);
    return names;
  } catch (const mu::ParserError& error) {
    reject(text, error);
  }
}

bool Expression::is_function(const std::string& name) {
  mu::Parser parser;
  add_functions(parser);
  return parser.GetFunDef().contains(name);
}

Expression::Expression(const std::string& text, const std::vector<std::string>& variables,
                       const Constants& constants)
    : evaluator_(std::make_shared<Evaluator>()), used_(names_in(text)) {
  mu::Parser& parser = evaluator_->parser;
  evaluator_->values.resize(variables.size());
  try {
    add_functions(parser);
    for (const std::string& name : used_) {
      const auto variable = std::find(variables.begin(), variables.end(), name);
      if (variable != variables.end()) {
        parser.DefineVar(name, &evaluator_->values[variable - variables.begin()]);
      } else if (constants.contains(name)) {
        parser.DefineConst(name, constants.at(name));
      } else {
        std::vector<std::string> known = variables;
        for (const auto& constant : constants) known.push_back(constant.first);
        throw InputError(
            fmt::format("unknown name '{}' in \"{}\"; use {}, or add it to [parameters]", name,
                        text, fmt::join(known, ", ")));
      }
    }
    parser.SetExpr(screened(text));
    parser.Eval();
  } catch (const mu::ParserError& error) {
    reject(text, error);
  }
}

double Expression::operator()(std::span<const double> values) const {
  for (std::size_t i = 0; i < evaluator_->values.size(); ++i) evaluator_->values[i] = values[i];
  return evaluator_->parser.Eval();
}

}  // namespace wigner
