#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/files.hpp"
#include "io/snapshot.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

constexpr const char* whole_meaning = "the whole of w";
constexpr const char* density_meaning = "the density";

/// The k axes, then the x axes.
std::vector<std::string> axis_names(int dimension) {
  std::vector<std::string> names(wave_names.begin(), wave_names.begin() + dimension);
  names.insert(names.end(), space_names.begin(), space_names.begin() + dimension);
  return names;
}

std::string projection_meaning(const std::vector<std::string>& kept,
                               const std::map<std::string, double>& fixed) {
  std::string text = fmt::format("w({})", fmt::join(kept, ", "));
  for (const auto& [name, value] : fixed) {
    const double tidy = std::abs(value) < 1e-13 ? 0 : value;
    text += fmt::format(" at {} = {:.9g}", name, tidy);
  }
  return text;
}

}  // namespace

std::string meaning_of(const Series& series, const Grid& grid) {
  if (series.kind != Series::Kind::projection)
    return series.kind == Series::Kind::full ? whole_meaning : density_meaning;
  const int dimension = grid.dimension();
  const std::vector<std::string> names = axis_names(dimension);
  std::vector<std::string> kept;
  std::map<std::string, double> fixed;
  for (int i = 0; i < 2 * dimension; ++i) {
    const AxisUse& use = series.axes[i];
    const Axis& axis = i < dimension ? grid.k[i] : grid.x[i - dimension];
    if (use.kind == AxisUse::Kind::keep) kept.push_back(names[i]);
    if (use.kind == AxisUse::Kind::fix) fixed[names[i]] = axis.node(use.node);
  }
  return projection_meaning(kept, fixed);
}

std::string meaning_of(const std::filesystem::path& path) {
  try {
    const Hdf5File file = Hdf5File::read(path);
    if (file.has_dataset("density")) return file.has_dataset("w") ? whole_meaning : density_meaning;
    std::vector<std::string> kept;
    std::map<std::string, double> fixed;
    for (const std::string& name : axis_names(max_dimension)) {
      if (file.has_dataset(name)) kept.push_back(name);
      if (file.has_attribute("/", "at_" + name)) fixed[name] = file.number("/", "at_" + name);
    }
    return projection_meaning(kept, fixed);
  } catch (const RunError& error) {
    if (is_system_failure(error)) throw RunError(read_failure_message(error));
    return {};
  }
}

}  // namespace wigner
