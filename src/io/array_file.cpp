#include "io/array_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "io/field_file.hpp"
#include "tables/characters.hpp"
#include "tables/labels.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

/// A dataset's own name, read as the heading of a column.
Label label_of(const std::string& path) { return parse_label(path.substr(path.rfind('/') + 1)); }

/// x for x, X and x_nm.
std::string axis_called(const std::string& path) { return lower_case(label_of(path).name); }

/// The groups that hold a dataset, from its own up to the root. Each ends in a slash.
std::vector<std::string> groups_above(const std::string& name) {
  const std::string path = name.starts_with('/') ? name : '/' + name;
  std::vector<std::string> groups;
  for (std::size_t end = path.size(); end > 0; --end) {
    if (path[end - 1] == '/') groups.push_back(path.substr(0, end));
  }
  return groups;
}

std::string choose_dataset(const Hdf5File& file, const ArrayRequest& request) {
  if (request.dataset.empty() && file.has_dataset(request.usual_name)) return request.usual_name;
  if (!request.dataset.empty() && file.has_dataset(request.dataset)) return request.dataset;
  std::vector<std::string> names = file.datasets();
  std::erase_if(names, [](const std::string& name) {
    return std::find(space_names.begin(), space_names.end(), axis_called(name)) !=
           space_names.end();
  });
  if (request.dataset.empty() && names.size() == 1) return names.front();
  throw InputError(fmt::format("it has no dataset named {}; set the `dataset` key to one of: {}",
                               request.dataset.empty() ? request.usual_name : request.dataset,
                               fmt::join(names, ", ")));
}

/// The dataset of an axis's coordinates, in the nearest group that has one; empty if none has.
std::string find_coordinates(const Hdf5File& file, const std::string& name, int axis,
                             int dimension) {
  std::string stray;
  for (const std::string& group : groups_above(name)) {
    std::vector<std::string> found;
    for (const std::string& member : file.datasets(group)) {
      const auto place = std::ranges::find(space_names, axis_called(member)) - space_names.begin();
      const std::string path = group.substr(1) + member;
      if (place == axis) found.push_back(path);
      if (place >= dimension && label_of(member).quantity() == Quantity::length && path != name &&
          file.shape(path) == Extents{file.shape(name)[axis]}) {
        stray = path;
      }
    }
    if (found.size() == 1) return found[0];
    if (found.empty()) continue;
    if (std::string exact = group.substr(1) + std::string(space_names[axis]);
        file.has_dataset(exact))
      return exact;
    throw InputError(fmt::format("{} could each be the coordinates; name one of them {}",
                                 fmt::join(found, " and "), space_names[axis]));
  }
  if (stray.empty()) return "";
  throw InputError(fmt::format("{} may hold the coordinates of {}; rename it to {}, or remove it",
                               stray, name, space_names[axis]));
}

/// The texts of the attributes `prefix` + units, in their usual spellings.
void append_units(const Hdf5File& file, const std::string& object, const std::string& prefix,
                  std::vector<std::string>& units) {
  for (const char* word : {"units", "Units", "UNITS", "unit", "Unit", "UNIT"}) {
    if (!file.has_attribute(object, prefix + word)) continue;
    const std::string unit = file.text(object, prefix + word);
    if (!trimmed(unit).empty()) units.push_back(unit);
  }
}

/// Every unit that the file gives a dataset: in its attributes, its name or its groups' attributes.
std::vector<std::string> stated_units(const Hdf5File& file, const std::string& name,
                                      Quantity quantity) {
  std::vector<std::string> units;
  append_units(file, name, "", units);
  const Label label = label_of(name);
  if (label.is_rescaled() && units.empty()) {
    throw InputError(name +
                     " has a factor or a logarithm in its name; save plain values, and give them a "
                     "`units` attribute");
  }
  if (!label.unit.empty() && (units.empty() || label.unit_quantity() == quantity)) {
    units.push_back(label.unit);
  }
  for (const std::string& group : groups_above(name)) {
    append_units(file, group, label.name + '_', units);
    if (quantity == Quantity::length) append_units(file, group, "length_", units);
    if (quantity == Quantity::energy) append_units(file, group, "energy_", units);
    if (!units.empty()) break;
    // A group's "meV" is not meant for its coordinates.
    append_units(file, group, "", units);
    std::erase_if(units, [&](const std::string& unit) {
      return Label{"", unit}.unit_quantity().value_or(quantity) != quantity;
    });
  }
  return units;
}

/// Adds the dataset to the summary too.
std::vector<double> in_working_units(const Hdf5File& file, const std::string& name,
                                     Quantity quantity, std::string_view symbol,
                                     const Units& system, std::vector<std::string>& summary) {
  if (file.has_attribute(name, "scale_factor") || file.has_attribute(name, "add_offset")) {
    throw InputError(name + " is packed with scale_factor or add_offset; save its plain values");
  }
  const std::vector<std::string> units = stated_units(file, name, quantity);
  const std::string where = "the dataset " + name;
  const double factor = units.empty() ? 1 : unit_factor(quantity, units[0], system, where);
  for (const std::string& other : units) {
    if (units_differ(factor, unit_factor(quantity, other, system, where))) {
      throw InputError(
          fmt::format("{} has the units {} and {}; keep one of them", name, units[0], other));
    }
  }
  std::vector<double> values = file.values(name);
  if (units.empty()) {
    if (const std::string doubt = implausibility(quantity, values, system); !doubt.empty()) {
      throw InputError(fmt::format("{}: {}. Give it a `units` attribute", name, doubt));
    }
  }
  summary.push_back(column_summary(
      symbol, where, units.empty() ? working_unit(quantity, system) : units[0], values));
  for (double& value : values) value *= factor;
  return values;
}

void reverse_axis(SampledArray& array, std::size_t axis) {
  std::reverse(array.axes[axis].begin(), array.axes[axis].end());
  Index inner = 1;
  for (std::size_t later = axis + 1; later < array.axes.size(); ++later)
    inner *= std::ssize(array.axes[later]);
  const Index nodes = std::ssize(array.axes[axis]);
  for (auto block = array.values.begin(); block != array.values.end(); block += nodes * inner) {
    for (Index i = 0; i < nodes / 2; ++i) {
      std::swap_ranges(block + i * inner, block + (i + 1) * inner, block + (nodes - 1 - i) * inner);
    }
  }
}

/// MATLAB has no arrays of one axis: its vectors are single rows or columns.
Extents shape_as(const Hdf5File& file, const std::string& name, int axes) {
  Extents shape = file.shape(name);
  if (axes == 1 && shape.size() == 2 && std::min(shape[0], shape[1]) == 1)
    return {shape[0] * shape[1]};
  return shape;
}

SampledArray read_checked(const Hdf5File& file, const ArrayRequest& request, const Mesh& space) {
  const std::string name = choose_dataset(file, request);
  const Extents shape = shape_as(file, name, space.dimension());
  double size = 1;
  for (const Index extent : shape) size *= static_cast<double>(extent);
  if (std::ssize(shape) != space.dimension() || size < 1 || size > max_array_values) {
    throw InputError(fmt::format("{} has the shape ({}); it needs {} axes and at most {} values",
                                 name, fmt::join(shape, ", "), space.dimension(),
                                 max_array_values));
  }
  std::vector<std::string> summary{fmt::format("{} values", fmt::join(shape, " x "))};
  SampledArray array;
  array.values = in_working_units(file, name, request.quantity, quantity_symbol(request.quantity),
                                  request.units, summary);
  for (int axis = 0; axis < space.dimension(); ++axis) {
    const std::string axis_name(space_names[axis]);
    // A square array would pass the check of its shape, and be read mirrored.
    const std::string own_name = file.dimension_name(name, axis);
    if (!own_name.empty() && axis_called(own_name) != axis_name) {
      throw InputError(fmt::format(
          "{} has {} where its {} axis belongs; transpose it to [x][y][z], or rename the axis",
          name, own_name, axis_name));
    }
    const std::string coordinates = find_coordinates(file, name, axis, space.dimension());
    const bool given = !coordinates.empty();
    if (given ? shape_as(file, coordinates, 1) != Extents{shape[axis]}
              : shape[axis] != space[axis].nodes()) {
      throw InputError(fmt::format(
          "{} has the shape ({}), indexed [x][y][z]; give it a dataset {} of {} coordinates, or "
          "transpose it",
          name, fmt::join(shape, ", "), axis_name, shape[axis]));
    }
    array.axes.push_back(given ? in_working_units(file, coordinates, Quantity::length, axis_name,
                                                  request.units, summary)
                               : space[axis].coordinates());
    if (!given) summary.push_back(axis_name + " is the grid's");
  }
  array.summary = fmt::format("{}", fmt::join(summary, "; "));
  for (std::size_t axis = 0; axis < array.axes.size(); ++axis) {
    if (array.axes[axis].front() > array.axes[axis].back()) reverse_axis(array, axis);
  }
  return array;
}

}  // namespace

SampledArray read_array(const std::filesystem::path& path, const ArrayRequest& request,
                        const Mesh& space) {
  try {
    return read_checked(Hdf5File::read(path), request, space);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", path.string(), error.what()));
  } catch (const RunError& error) {
    throw InputError(fmt::format("cannot read {}", error.what()));
  }
}

}  // namespace wigner
