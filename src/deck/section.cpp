#include "deck/section.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "deck/document.hpp"

namespace wigner {

std::string Section::path_of(const std::string& key) const {
  return key.empty() ? path_ : path_ + "." + key;
}

bool Section::exists() const { return has(""); }

bool Section::has(const std::string& key) const { return document_->find(path_of(key)) != nullptr; }

bool Section::is_list(const std::string& key) const {
  return has(key) && document_->find(path_of(key))->is_array();
}

bool Section::is_text(const std::string& key) const {
  return has(key) && document_->find(path_of(key))->is_string();
}

bool Section::is_table(const std::string& key) const {
  return has(key) && document_->find(path_of(key))->is_table();
}

Section Section::section(const std::string& key) const {
  if (has(key) && !is_table(key)) fail(key, "expected one table");
  return {document_, path_of(key)};
}

std::vector<Section> Section::sections(const std::string& key) const {
  std::vector<Section> tables;
  if (!has(key)) return tables;
  for (const std::string& entry : entries(key)) tables.push_back(section(entry));
  return tables;
}

const Communicator& Section::ranks() const { return document_->ranks; }

std::string Section::where(const std::string& key) const { return document_->where(path_of(key)); }

void Section::fail(const std::string& key, const std::string& message) const {
  document_->fail(path_of(key), message);
}

void Section::identify(const std::string& key, const std::string& value) const {
  document_->used[path_of(key)] = value;
  if (key.ends_with(']')) document_->used.emplace(path_of(key.substr(0, key.rfind('['))), "a list");
}

void Section::summarise(const std::string& key, const std::string& summary) const {
  document_->file_summaries[path_of(key)] = summary;
}

template <class Value>
void Section::fill_in(const std::string& key, const std::optional<Value>& fallback) const {
  if (has(key)) return;
  if (!fallback) fail(key, "is missing; add it");
  document_->put(path_of(key), toml::value<Value>(*fallback));
  document_->defaulted.insert(path_of(key));
}

double Section::number(const std::string& key, std::optional<double> fallback) const {
  fill_in(key, fallback);
  const double value = document_->evaluate(path_of(key));
  identify(key, fmt::format("{}", value));
  return value;
}

double Section::positive(const std::string& key, std::optional<double> fallback) const {
  const double value = number(key, fallback);
  if (value <= 0) fail(key, fmt::format("is {}; it must be positive", value));
  return value;
}

double Section::non_negative(const std::string& key, std::optional<double> fallback) const {
  const double value = number(key, fallback);
  if (value < 0) fail(key, fmt::format("is {}; it must not be negative", value));
  return value;
}

Index Section::integer(const std::string& key, Index least, Index most,
                       std::optional<Index> fallback) const {
  fill_in(key, fallback);
  const double value = number(key);
  if (value != std::floor(value) || value < static_cast<double>(least) ||
      value > static_cast<double>(most)) {
    fail(key, fmt::format("is {}; give a whole number from {} to {}", value, least, most));
  }
  return static_cast<Index>(value);
}

bool Section::flag(const std::string& key, bool fallback) const {
  fill_in(key, std::optional(fallback));
  const auto* value = document_->find(path_of(key))->as_boolean();
  if (value == nullptr) fail(key, "expected true or false, without quotes");
  identify(key, value->get() ? "true" : "false");
  return value->get();
}

std::string Section::text(const std::string& key,
                          const std::optional<std::string>& fallback) const {
  fill_in(key, fallback);
  const auto* value = document_->find(path_of(key))->as_string();
  if (value == nullptr) fail(key, "expected text in quotes");
  identify(key, value->get());
  return value->get();
}

int Section::choice(const std::string& key, const std::vector<std::string>& names,
                    const std::optional<std::string>& fallback) const {
  if (!has(key) && !fallback)
    fail(key, fmt::format("is missing; choose {}", fmt::join(names, ", ")));
  const std::string word = text(key, fallback);
  const auto found = std::find(names.begin(), names.end(), word);
  if (found == names.end()) {
    fail(key, fmt::format("\"{}\" is not known; choose {}", word, fmt::join(names, ", ")));
  }
  return static_cast<int>(found - names.begin());
}

std::vector<std::string> Section::entries(const std::string& key) const {
  if (!is_list(key)) return {key};
  std::vector<std::string> keys(document_->find(path_of(key))->as_array()->size());
  for (std::size_t i = 0; i < keys.size(); ++i) keys[i] = fmt::format("{}[{}]", key, i);
  return keys;
}

std::vector<double> Section::numbers(const std::string& key) const {
  std::vector<double> values;
  for (const std::string& entry : entries(key)) values.push_back(number(entry));
  return values;
}

Point Section::per_axis(const std::string& key, int dimension, bool shared) const {
  std::vector<double> values = numbers(key);
  if (shared && !is_list(key)) values.resize(dimension, values.front());
  if (std::ssize(values) != dimension) {
    fail(key, fmt::format("has {} entries; give a list of {}, one per space axis", values.size(),
                          dimension));
  }
  Point point{};
  std::copy(values.begin(), values.end(), point.begin());
  return point;
}

Expression Section::expression(const std::string& key,
                               const std::vector<std::string>& variables) const {
  const std::string formula = is_text(key) ? text(key) : fmt::format("{}", number(key));
  Expression result =
      blame(key, [&] { return Expression(formula, variables, document_->constants); });
  // The first release gave a chain another value, so a run of that release cannot go on with one.
  if (result.has_chain()) identify(key, formula + " (read as an interval)");
  for (const auto& [name, value] : document_->constants) {
    if (result.uses(name) && document_->find("parameters." + name) != nullptr) {
      document_->mentioned.insert(name);
      document_->used["parameters." + name] = fmt::format("{}", value);
    }
  }
  return result;
}

Formula Section::space_function(const std::string& key, int dimension, bool may_use_time) const {
  std::vector<std::string> variables(space_names.begin(), space_names.begin() + dimension);
  if (may_use_time) variables.emplace_back("t");
  const Expression formula = expression(key, variables);
  const auto function = [formula, dimension, place = where(key)](const Point& x, double time) {
    std::array<double, max_dimension + 1> values{x[0], x[1], x[2]};
    values[dimension] = time;
    const double value = formula(values);
    if (!std::isfinite(value)) {
      throw InputError(
          fmt::format("{}: is {} at the point ({:g}) and t = {:g}; make it finite everywhere, "
                      "beyond the domain too",
                      place, value, fmt::join(x.begin(), x.begin() + dimension, ", "), time));
    }
    return value;
  };
  return {function, formula.uses("t")};
}

PhaseFunction Section::phase_function(const std::string& key, int dimension, bool may_use_x) const {
  std::vector<std::string> variables(wave_names.begin(), wave_names.begin() + dimension);
  if (may_use_x)
    variables.insert(variables.end(), space_names.begin(), space_names.begin() + dimension);
  return [formula = expression(key, variables), variables, dimension, place = where(key)](
             const Point& x, const Point& k) {
    std::array<double, std::size_t{2} * max_dimension> values{k[0], k[1], k[2]};
    for (int axis = 0; axis < dimension; ++axis) values[dimension + axis] = x[axis];
    const double value = formula(values);
    if (!std::isfinite(value)) {
      throw InputError(
          fmt::format("{}: is {} at ({}) = ({:g}); make it finite on the whole grid", place, value,
                      fmt::join(variables, ", "),
                      fmt::join(values.begin(), values.begin() + variables.size(), ", ")));
    }
    return value;
  };
}

std::filesystem::path Section::file(const std::string& key) const {
  namespace fs = std::filesystem;
  const fs::path given = text(key);
  fs::path found = blame(key, [&] {
    return ranks().from_root([&] {
      std::error_code error;
      fs::path path = fs::absolute(document_->file).parent_path() / given;
      if (document_->assigned.contains(path_of(key)) && !fs::exists(path, error) &&
          fs::exists(given, error)) {
        path = fs::absolute(given);
      }
      if (!fs::exists(path, error)) {
        throw InputError(
            fmt::format("there is no file {}; paths are relative to the deck", path.string()));
      }
      return fs::canonical(path).string();
    });
  });
  document_->find(path_of(key))->as_string()->get() = found.string();
  document_->other_files.push_back(found);
  return found;
}

}  // namespace wigner
