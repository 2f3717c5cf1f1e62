// The numbers of a deck, and the names that they may use.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/units.hpp"
#include "deck/document.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

bool is_reserved(const std::string& name) {
  static const std::set<std::string> names{"pi", "hbar", "m", "t", "x", "y", "z", "kx", "ky", "kz"};
  return names.contains(name) || Expression::is_function(name);
}

}  // namespace

double Document::evaluate(const std::string& path) {
  const toml::node* node = find(path);
  if (node == nullptr) fail(path, "is missing; add it");
  double value = 0;
  if (const auto* formula = node->as_string()) {
    const auto located = [&](const auto& work) {
      try {
        work();
      } catch (const InputError& error) {
        fail(path, error.what());
      }
    };
    std::set<std::string> names;
    located([&] { names = Expression::names_in(formula->get()); });
    for (const std::string& name : names) resolve(name);
    mentioned.insert(names.begin(), names.end());
    located([&] { value = Expression(formula->get(), {}, constants)({}); });
  } else if (const auto* whole = node->as_integer()) {
    value = static_cast<double>(whole->get());
  } else if (const auto* real = node->as_floating_point()) {
    value = real->get();
  } else {
    fail(path, "expected a number, or a formula in quotes");
  }
  if (!std::isfinite(value)) fail(path, fmt::format("is {}; give a finite number", value));
  return value;
}

void Document::resolve(const std::string& name) {
  if (constants.contains(name)) return;
  std::string path = "parameters." + name;
  if (name == "hbar") {
    path = "physics.hbar";
    if (!units.scaled) {
      constants[name] = units.hbar;
      return;
    }
  } else if (name == "m") {
    path = find("physics.mass[0]") != nullptr ? "physics.mass[0]" : "physics.mass";
    if (find(path) == nullptr) {
      constants[name] = units.electron_mass;
      return;
    }
  } else if (find(path) == nullptr) {
    return;  // the expression that uses it reports the unknown name
  }
  if (!resolving_.insert(name).second)
    fail(path, "is defined in terms of itself; break the circle");
  if (std::ssize(resolving_) > Expression::max_nesting) {
    fail(path,
         fmt::format("parameters refer to each other more than {} deep", Expression::max_nesting));
  }
  const double value = evaluate(path);
  constants[name] = name == "m" ? units.mass_of(value) : value;
  resolving_.erase(name);
}

void Document::resolve_constants() {
  constexpr std::size_t max_parameters = 1000;
  constants["pi"] = pi;
  std::vector<std::string> names{"hbar", "m"};
  if (const toml::node* parameters = find("parameters")) {
    if (!parameters->is_table() || parameters->as_table()->size() > max_parameters) {
      fail("parameters", fmt::format("expected a table of at most {} names", max_parameters));
    }
    for (const auto& entry : *parameters->as_table()) {
      const std::string& name = names.emplace_back(entry.first.str());
      if (!is_identifier(name) || is_reserved(name)) {
        fail("parameters." + name,
             "this name is taken or malformed; use a letter, then letters, digits and _");
      }
    }
  }
  for (const std::string& name : names) resolve(name);
}

}  // namespace wigner
