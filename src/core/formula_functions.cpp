#include "core/formula_functions.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <muParser.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <map>
#include <numbers>

#include "wigner/errors.hpp"

namespace wigner {
namespace {

double heaviside(double x, double at_zero) {
  if (std::isnan(x)) return x;
  return x == 0 ? at_zero : static_cast<double>(x > 0);
}

/// It has the sign of the period, so that mod(x, L) repeats across x = 0.
double modulo(double x, double period) {
  const double rest = std::fmod(x, period);
  return rest != 0 && (rest < 0) != (period < 0) ? rest + period : rest;
}

/// Values alternate with flags: a, 0, b, 1, c stands for a < b <= c.
double ascends(const double* values, int count) {
  for (int i = 0; i + 2 < count; i += 2) {
    if (!(values[i] < values[i + 2] || (values[i + 1] != 0 && values[i] == values[i + 2])))
      return 0;
  }
  return 1;
}

/// By the number of arguments, with 0 for any: the text for muParser, with {} for each argument.
using CallForms = std::map<std::size_t, std::string>;

const std::map<std::string, CallForms>& call_forms() {
  static const auto table = [] {
    std::map<std::string, CallForms> forms{
        {"atan2", {{2, "atan2({},{})"}}},
        {"pow", {{2, "pow({},{})"}}},
        {"heaviside", {{1, "step({})"}, {2, "_heaviside({},{})"}}},
        {"where", {{3, "(({})?({}):({}))"}}},
        {"clip", {{3, "min(max({},{}),{})"}}},
        {"hypot", {{2, "_hypot({},{})"}, {3, "_hypot(_hypot({},{}),{})"}}},
        {"mod", {{2, "_mod({},{})"}}},
        {"fmod", {{2, "_fmod({},{})"}}},
        {"square", {{1, "(({})^2)"}}},
        {"exp2", {{1, "(2^({}))"}}},
        {"cot", {{1, "(1/tan({}))"}}},
        {"sec", {{1, "(1/cos({}))"}}},
        {"csc", {{1, "(1/sin({}))"}}},
        {"coth", {{1, "(1/tanh({}))"}}},
        {"csch", {{1, "(1/sinh({}))"}}},
        {"radians", {{1, "(({})*_pi/180)"}}},
        {"degrees", {{1, "(({})*180/_pi)"}}},
        {"factorial", {{1, "_gamma(1+({}))"}}},
        {"logical_and", {{2, "(({})!=0&&({})!=0)"}}},
        {"logical_or", {{2, "(({})!=0||({})!=0)"}}},
        {"logical_xor", {{2, "((({})!=0)!=(({})!=0))"}}},
        {"logical_not", {{1, "(({})==0)"}}},
    };
    for (const std::string name :
         {"sin",   "cos",   "tan",   "asin", "acos", "atan", "sinh", "cosh",  "tanh",
          "asinh", "acosh", "atanh", "sech", "exp",  "log",  "log2", "log10", "sqrt",
          "abs",   "sign",  "step",  "rint", "erf",  "erfc", "floor"})
      forms[name] = {{1, name + "({})"}};
    for (const std::string name : {"ceil", "round", "trunc", "cbrt", "expm1", "log1p", "gamma"})
      forms[name] = {{1, "_" + name + "({})"}};
    for (const std::string name : {"min", "max", "sum", "avg"}) forms[name] = {{0, name + "({})"}};
    const std::map<std::string, std::string> synonyms{
        {"arcsin", "asin"},        {"arccos", "acos"},     {"arctan", "atan"},
        {"arctan2", "atan2"},      {"arcsinh", "asinh"},   {"arccosh", "acosh"},
        {"arctanh", "atanh"},      {"ln", "log"},          {"fabs", "abs"},
        {"absolute", "abs"},       {"sgn", "sign"},        {"power", "pow"},
        {"minimum", "min"},        {"maximum", "max"},     {"fmin", "min"},
        {"fmax", "max"},           {"deg2rad", "radians"}, {"rad2deg", "degrees"},
        {"modulo", "mod"},         {"rem", "fmod"},        {"theta", "heaviside"},
        {"Heaviside", "heaviside"}};
    for (const auto& [synonym, name] : synonyms) forms[synonym] = forms.at(name);
    return forms;
  }();
  return table;
}

[[noreturn]] void refuse_function(const std::string& name) {
  std::string lower = name;
  for (char& c : lower) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  if (call_forms().contains(lower))
    throw InputError(fmt::format("there is no function {}; write {}", name, lower));
  if (lower == "sinc") {
    throw InputError(
        "sinc has two meanings; write np.sinc(x/pi) for sin(x)/x, or np.sinc(x) for "
        "sin(pi*x)/(pi*x)");
  }
  if (lower == "if" || lower == "piecewise" || lower == "select")
    throw InputError(fmt::format("there is no function {}; write where(condition, a, b)", name));
  throw InputError(fmt::format(
      "there is no function {0}; for a product write {0}*(...). The functions include exp, log, "
      "sqrt, sin, tanh, erf, abs, heaviside, mod, min, max and where; for others use a table",
      name));
}

}  // namespace

void define_formula_functions(mu::Parser& parser) {
  const std::map<std::string, double (*)(double)> unary{
      {"erf", [](double x) { return std::erf(x); }},
      {"erfc", [](double x) { return std::erfc(x); }},
      {"floor", [](double x) { return std::floor(x); }},
      {"sech", [](double x) { return 1 / std::cosh(x); }},
      {"step", [](double x) { return heaviside(x, 0.5); }},
      // Its base has changed between versions of muParser.
      {"log", [](double x) { return std::log(x); }},
      {"_ceil", [](double x) { return std::ceil(x); }},
      {"_round", [](double x) { return std::nearbyint(x); }},
      {"_trunc", [](double x) { return std::trunc(x); }},
      {"_cbrt", [](double x) { return std::cbrt(x); }},
      {"_expm1", [](double x) { return std::expm1(x); }},
      {"_log1p", [](double x) { return std::log1p(x); }},
      {"_gamma", [](double x) { return std::tgamma(x); }},
      {"_sinc", [](double x) { return x == 0 ? 1 : std::sin(x) / x; }}};
  const std::map<std::string, double (*)(double, double)> binary{
      {"pow", [](double x, double y) { return std::pow(x, y); }},
      {"_hypot", [](double x, double y) { return std::hypot(x, y); }},
      {"_fmod", [](double x, double y) { return std::fmod(x, y); }},
      {"_quotient", [](double x, double y) { return std::round((x - modulo(x, y)) / y); }},
      {"_mod", modulo},
      {"_heaviside", heaviside}};
  for (const auto& [name, function] : unary) parser.DefineFun(name, function);
  for (const auto& [name, function] : binary) parser.DefineFun(name, function);
  parser.DefineFun("_ascends", ascends);
  parser.DefineConst("_pi", std::numbers::pi);  // muParser's own has 13 digits
}

bool is_formula_function(const std::string& name) { return call_forms().contains(name); }

std::string formula_call(const FormulaToken& name, const std::vector<std::string>& arguments) {
  const std::string all = fmt::format("{}", fmt::join(arguments, ","));
  if (!name.library.empty() && arguments.size() == 1) {
    if (name.text == "sinc") return fmt::format("_sinc(_pi*({}))", all);
    if (name.text == "rint") return fmt::format("_round({})", all);  // halves go to the even
  }
  if (!is_formula_function(name.text)) refuse_function(name.text);
  const bool is_numpy = name.library == "np." || name.library == "numpy.";
  if (is_numpy && (name.text == "min" || name.text == "max" || name.text == "sum")) {
    throw InputError(
        fmt::format("{0}{1} runs over a whole array, and a formula sees one point; write {1}(a, b)",
                    name.library, name.text));
  }
  const CallForms& forms = call_forms().at(name.text);
  const bool takes_any = forms.contains(0);
  if (arguments.empty() || (!takes_any && !forms.contains(arguments.size()))) {
    std::vector<std::size_t> counts;
    for (const auto& form : forms) counts.push_back(takes_any ? 2 : form.first);
    const std::map<std::string, std::string> cures{{"log({})", "log(x)/log(base)"},
                                                   {"atan({})", "atan2(y, x)"},
                                                   {"step({})", "heaviside(x, value at 0)"}};
    const auto cure = cures.find(forms.begin()->second);
    throw InputError(fmt::format("{} takes {} argument{}, not {}; write {}decimals with a point",
                                 name.text, fmt::join(counts, " or "), counts.back() > 1 ? "s" : "",
                                 arguments.size(),
                                 cure == cures.end() ? "" : cure->second + ", and "));
  }
  std::string call = forms.at(takes_any ? 0 : arguments.size());
  for (const std::string& argument : takes_any ? std::vector{all} : arguments)
    call.replace(call.find("{}"), 2, argument);
  return call;
}

}  // namespace wigner
