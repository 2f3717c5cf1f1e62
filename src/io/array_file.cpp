#include "io/array_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>

#include "io/field_file.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

std::string choose_dataset(const Hdf5File& file, const ArrayRequest& request) {
  if (request.dataset.empty() && file.has_dataset(request.usual_name)) return request.usual_name;
  if (!request.dataset.empty() && file.has_dataset(request.dataset)) return request.dataset;
  std::vector<std::string> names = file.datasets();
  std::erase_if(names, [](const std::string& name) {
    return std::find(space_names.begin(), space_names.end(), name) != space_names.end();
  });
  if (request.dataset.empty() && names.size() == 1) return names.front();
  throw InputError(fmt::format("it has no dataset named {}; set the `dataset` key to one of: {}",
                               request.dataset.empty() ? request.usual_name : request.dataset,
                               fmt::join(names, ", ")));
}

std::vector<double> in_working_units(const Hdf5File& file, const std::string& name,
                                     Quantity quantity, bool scaled_units) {
  if (file.has_attribute(name, "scale_factor") || file.has_attribute(name, "add_offset")) {
    throw InputError(name + " is packed with scale_factor or add_offset; save its plain values");
  }
  std::string unit;
  for (const char* attribute : {"Unit", "Units", "unit", "units"}) {
    if (file.has_attribute(name, attribute)) unit = file.text(name, attribute);
  }
  const double factor = unit_factor(quantity, unit, scaled_units, "the dataset " + name);
  std::vector<double> values = file.values(name);
  if (unit.empty() && !scaled_units) {
    if (const std::string doubt = implausibility(quantity, values); !doubt.empty()) {
      throw InputError(fmt::format("{}: {}. Give it a `units` attribute", name, doubt));
    }
  }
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

SampledArray read_checked(const Hdf5File& file, const ArrayRequest& request, const Mesh& space) {
  const std::string name = choose_dataset(file, request);
  const Extents shape = file.shape(name);
  double size = 1;
  for (const Index extent : shape) size *= static_cast<double>(extent);
  if (std::ssize(shape) != space.dimension() || size < 1 || size > max_array_values) {
    throw InputError(fmt::format("{} has the shape ({}); it needs {} axes and at most {} values",
                                 name, fmt::join(shape, ", "), space.dimension(),
                                 max_array_values));
  }
  SampledArray array{{}, in_working_units(file, name, request.quantity, request.scaled_units)};
  for (int axis = 0; axis < space.dimension(); ++axis) {
    const std::string axis_name(space_names[axis]);
    // A square array would pass the check of its shape, and be read mirrored.
    const std::string own_name = file.dimension_name(name, axis);
    if (!own_name.empty() && own_name != axis_name) {
      throw InputError(fmt::format(
          "{} has {} where its {} axis belongs; transpose it to [x][y][z], or rename the axis",
          name, own_name, axis_name));
    }
    const bool given = file.has_dataset(axis_name);
    if (given ? file.shape(axis_name) != Extents{shape[axis]}
              : shape[axis] != space[axis].nodes()) {
      throw InputError(fmt::format(
          "{} has the shape ({}), indexed [x][y][z]; give it a dataset {} of {} coordinates, or "
          "transpose it",
          name, fmt::join(shape, ", "), axis_name, shape[axis]));
    }
    array.axes.push_back(
        given ? in_working_units(file, axis_name, Quantity::length, request.scaled_units)
              : space[axis].coordinates());
  }
  for (std::size_t axis = 0; axis < array.axes.size(); ++axis) {
    if (array.axes[axis].front() > array.axes[axis].back()) reverse_axis(array, axis);
  }
  return array;
}

}  // namespace

bool is_hdf5(const std::filesystem::path& path) {
  if (!std::filesystem::is_regular_file(path)) return false;
  std::string signature(4, '\0');
  std::ifstream(path, std::ios::binary).read(signature.data(), 4);
  return signature == "\x89HDF";
}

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
