#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/grid.hpp"
#include "io/hdf5_file.hpp"
#include "tables/table.hpp"

namespace wigner {

inline constexpr Index max_array_values = Index{1} << 24;

/// A function of x from a user's HDF5 file, in working units.
struct SampledArray {
  std::vector<std::vector<double>> axes;  ///< ascending
  std::vector<double> values;
  std::string summary;  ///< where each came from, with its unit and range
};

struct ArrayRequest {
  std::string dataset;  ///< if empty: the one named `usual_name`, or the only one that is no axis
  std::string usual_name;
  Quantity quantity;
  Units units;
};

/// Reads an array indexed [x][y][z]. Its coordinates are the datasets x, y and z in its group or
/// one above; without those it must have one value per node of the mesh. Units in attributes and
/// in the names of datasets are honoured. Throws InputError.
SampledArray read_array(const std::filesystem::path& path, const ArrayRequest& request,
                        const Mesh& space);

}  // namespace wigner
