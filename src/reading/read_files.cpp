#include <fmt/format.h>

#include <memory>

#include "io/array_file.hpp"
#include "io/checksum.hpp"
#include "io/snapshot.hpp"
#include "reading/readers.hpp"
#include "tables/interpolation.hpp"
#include "tables/text.hpp"

namespace wigner {
namespace {

void identify_by_contents(const Section& section, const std::string& key,
                          const std::vector<std::vector<double>>& columns, std::uint32_t sum = 0) {
  for (const std::vector<double>& column : columns) sum = checksum(column, sum);
  section.identify(key, fmt::format("a file with the checksum {:08x}", sum));
}

}  // namespace

std::vector<std::vector<double>> read_table_file(const Section& section, const std::string& key,
                                                 const TableSpec& spec) {
  const std::filesystem::path path = section.file(key);
  TableSpec labelled = spec;
  if (section.has("columns")) {
    for (const std::string& entry : section.entries("columns")) {
      labelled.labels.push_back(section.text(entry));
    }
  }
  Table table = section.blame(key, [&] {
    const std::string bytes =
        section.ranks().from_root([&] { return read_file(path, max_table_bytes); });
    return read_table(bytes, path.string(), labelled);
  });
  identify_by_contents(section, key, table.columns);
  section.summarise(key, fmt::format("{}: {}", path.filename().string(), table.summary));
  return std::move(table.columns);
}

SpaceFunction read_profile_file(const Section& section, const std::string& key, Quantity quantity,
                                const Model& model) {
  const std::filesystem::path path = section.file(key);
  const Communicator& ranks = section.ranks();
  const Units& units = model.material.units;
  const bool is_energy = quantity == Quantity::energy;
  SampledArray array;
  if (ranks.any(ranks.is_root() && is_hdf5(path))) {
    const ArrayRequest request{section.has("dataset") ? section.text("dataset") : "",
                               is_energy ? "potential" : "doping", quantity, units};
    section.blame(key,
                  [&] { ranks.agree([&] { array = read_array(path, request, model.grid.x); }); });
    identify_by_contents(section, key, array.axes, checksum(array.values));
    section.summarise(key, fmt::format("{}: {}", path.filename().string(), array.summary));
  } else {
    // In more dimensions a table is a profile along x.
    auto columns = read_table_file(section, key, {{Quantity::length, quantity}, 2, units});
    array.axes = {std::move(columns[0])};
    array.values = std::move(columns[1]);
  }
  const auto function = section.blame(key, [&] {
    return std::make_shared<GriddedFunction>(std::move(array.axes), std::move(array.values),
                                             is_energy ? Shape::smooth : Shape::monotone);
  });
  return [function](const Point& x, double /*time*/) { return (*function)(x); };
}

std::shared_ptr<const InitialState> read_snapshot_file(const Section& section,
                                                       const std::string& key, const Grid& grid) {
  const std::filesystem::path path = section.file(key);
  section.identify(key, path.filename().string());
  return section.blame(key, [&] { return snapshot_state(path, grid, section.ranks()); });
}

}  // namespace wigner
