#include "physics/model/supplied.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace wigner {
namespace {

std::size_t points_of(const Coordinates& axes) {
  std::size_t count = 1;
  for (const std::vector<double>& axis : axes) count *= axis.size();
  return count;
}

std::string place_in(const Coordinates& axes, int k_axes, std::size_t entry) {
  std::vector<std::string> parts(axes.size());
  for (int axis = static_cast<int>(axes.size()) - 1; axis >= 0; --axis) {
    parts[axis] =
        fmt::format("{} = {:g}", axis < k_axes ? wave_names[axis] : space_names[axis - k_axes],
                    axes[axis][entry % axes[axis].size()]);
    entry /= axes[axis].size();
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

/// A few thousand of the points.
Coordinates thinned(const Coordinates& axes) {
  const double most = std::pow(4096, 1 / static_cast<double>(axes.size()));
  Coordinates few;
  for (const std::vector<double>& axis : axes) {
    const auto stride = static_cast<std::size_t>(static_cast<double>(axis.size()) / most) + 1;
    std::vector<double>& kept = few.emplace_back();
    for (std::size_t i = stride / 2; i < axis.size(); i += stride) kept.push_back(axis[i]);
  }
  return few;
}

/// Unlike a checksum, it can be rounded to what every machine's exp and sin agree on.
double weighted_sum_of(std::span<const double> values) {
  double sum = 0;
  double weight = 0;
  for (const double value : values) {
    weight = std::fmod(weight + std::numbers::phi, 1.0);
    sum += (1 + weight) * value;
  }
  return sum;
}

std::string axis_list(const SuppliedValues& part) {
  return fmt::format("['{}']", fmt::join(std::span(space_names).first(part.dimension), "', '"));
}

}  // namespace

Coordinates nodes_of(const Mesh& mesh) {
  Coordinates axes;
  for (const Axis& axis : mesh.axes()) axes.push_back(axis.coordinates());
  return axes;
}

std::vector<double> SuppliedValues::evaluate(const std::string& name, const Coordinates& axes,
                                             int k_axes, double time) const {
  const std::size_t parts = is_wavefunction ? 2 : 1;
  std::vector<double> values(parts * points_of(axes));
  if (!values.empty()) function(axes, time, values);
  const auto bad = std::ranges::find_if(values, [](double value) { return !std::isfinite(value); });
  if (bad == values.end()) return values;
  throw InputError(
      fmt::format("the function given as {} is {} at {}{}; make it finite there{}", name, *bad,
                  place_in(axes, k_axes, (bad - values.begin()) / parts),
                  depends_on_time ? fmt::format(", t = {:g}", time) : "",
                  k_axes == 0 ? ". It is needed between the nodes and beyond the domain too" : ""));
}

Coordinates SuppliedValues::nodes_or(const std::string& name, const Coordinates& of_grid) const {
  if (!std::ranges::all_of(array, [](double value) { return std::isfinite(value); }))
    throw InputError(fmt::format("the array given as {} holds a NaN or an infinity", name));
  if (array.empty()) throw InputError(fmt::format("the array given as {} is empty", name));
  std::vector<Index> wanted;
  for (const std::vector<double>& axis : nodes.empty() ? of_grid : nodes)
    wanted.push_back(std::ssize(axis));
  if (shape == wanted) return nodes.empty() ? of_grid : nodes;
  throw InputError(fmt::format(
      "the array given as {} has the shape ({}), and the grid's nodes have ({}), with any k axes "
      "first. An axis that is not periodic has one node more than it has cells. If a tolerance "
      "chooses the grid, give a function, or a DataArray with coordinates",
      name, fmt::join(shape, ", "), fmt::join(wanted, ", ")));
}

void SuppliedValues::identify(const Section& table, const Coordinates& of_grid, double step) const {
  const auto describe = [&] {
    if (!function) return fmt::format("an array with the mark {:.9g}", weighted_sum_of(array));
    const Coordinates points = thinned(of_grid);
    std::vector<double> values((is_wavefunction ? 2 : 1) * points_of(points));
    function(points, depends_on_time ? step : 0, values);
    return fmt::format("a function with the mark {:.9g}", weighted_sum_of(values));
  };
  table.identify("supplied", table.ranks().from_root(describe));
}

std::vector<std::string> Supplied::settings() const {
  std::vector<std::string> words;
  if (potential) words.push_back("potential.supplied=" + axis_list(*potential));
  if (initial) words.push_back("initial={type='supplied', supplied=" + axis_list(*initial) + "}");
  return words;
}

const SuppliedValues& find_supplied(const Supplied* supplied,
                                    std::optional<SuppliedValues> Supplied::*part,
                                    const Section& table, int dimension) {
  const char* name = part == &Supplied::potential ? "potential" : "initial";
  if (supplied == nullptr || !(supplied->*part)) {
    table.fail("supplied",
               fmt::format("notes that a Python or C++ program gave this as `{}`; give it "
                           "again from there, or write it in the deck instead",
                           name));
  }
  const SuppliedValues& values = (supplied->*part).value();
  if (values.dimension <= dimension) return values;
  throw InputError(fmt::format("what was given as {} depends on {}, and the grid has no such axis",
                               name, space_names[values.dimension - 1]));
}

}  // namespace wigner
