#include "io/xdmf.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/field_file.hpp"
#include "io/files.hpp"

namespace wigner {
namespace {

// XDMF's regular meshes take the fastest index for x, and ours is the slowest. A mesh with explicit
// nodes has no such rule.
void write_nodes(const Domain& domain, const std::filesystem::path& path) {
  const Mesh& space = domain.grid.x;
  FileContents contents;
  contents.described_bytes = space.size() * Index{sizeof(Point)};
  contents.describe = [&](Hdf5File& file) {
    std::vector<double> coordinates;
    for (Index i = 0; i < space.size(); ++i) {
      for (const double coordinate : space.point(i)) coordinates.push_back(coordinate);
    }
    file.add_dataset("nodes", {space.size(), max_dimension}, Precision::full);
    file.write("nodes", coordinates);
  };
  write_field_file(domain, path, contents);
}

/// Series names are plain words, so nothing here needs escaping.
std::string grid_element(const Mesh& space, const Series& series, Index step, double time) {
  Extents extents = extents_of(space);
  const std::string shape = fmt::format("{}", fmt::join(extents, " "));
  // The missing axes come last: VTK's XDMF 2 reader cuts each array to the mesh's first extents.
  extents.resize(max_dimension, 1);
  std::string text = fmt::format(
      R"(      <Grid Name="step {}" GridType="Uniform">
        <Time Value="{}"/>
        <Topology TopologyType="3DSMesh" Dimensions="{}"/>
        <Geometry GeometryType="XYZ">
          <DataItem Format="HDF" NumberType="Float" Precision="8" Dimensions="{} 3">mesh.h5:/nodes</DataItem>
        </Geometry>
)",
      step, time, fmt::join(extents, " "), space.size());
  std::vector<std::string> names{"density", "potential"};
  for (int axis = 0; axis < space.dimension(); ++axis) {
    names.push_back(fmt::format("current_{}", space_names[axis]));
  }
  for (const std::string& name : names) {
    text += fmt::format(
        R"(        <Attribute Name="{0}" AttributeType="Scalar" Center="Node">
          <DataItem Format="HDF" NumberType="Float" Precision="{1}" Dimensions="{2}">{3}:/{0}</DataItem>
        </Attribute>
)",
        name, series.precision == Precision::single ? 4 : 8, shape,
        numbered_name(series.name, step));
  }
  return text + "      </Grid>\n";
}

}  // namespace

std::string xdmf_name(const Series& series) {
  if (series.kind == Series::Kind::projection) return {};
  return (series.name == "snapshot" ? "series" : series.name) + ".xmf";
}

void write_xdmf(const Domain& domain, const Series& series, double step_length,
                const OutputFolder& output) {
  if (series.kind == Series::Kind::projection) return;
  const auto timing = domain.clock.time(Phase::output);
  const Communicator& ranks = domain.communicator;
  const std::filesystem::path& folder = output.path();
  if (ranks.any(ranks.is_root() && !std::filesystem::exists(folder / "mesh.h5"))) {
    write_nodes(domain, folder / "mesh.h5");
  }
  ranks.on_root([&] {
    std::string text = R"(<?xml version="1.0"?>
<Xdmf Version="2.0">
  <Domain>
    <Grid Name="series" GridType="Collection" CollectionType="Temporal">
)";
    for (const Index step : output.steps(series.name)) {
      text += grid_element(domain.grid.x, series, step, static_cast<double>(step) * step_length);
    }
    text += "    </Grid>\n  </Domain>\n</Xdmf>\n";
    replace_file(folder / xdmf_name(series), text);
  });
}

}  // namespace wigner
