#include "io/snapshot.hpp"

#include <fmt/format.h>

#include "io/field_file.hpp"
#include "io/files.hpp"
#include "io/profiles.hpp"

namespace wigner {
namespace {

struct NamedAxis {
  std::string name;
  Axis axis;
  int length_power;
};

/// Adds datasets with their units and coordinates.
class Describer {
 public:
  Describer(Hdf5File& file, const Problem& problem, Precision precision)
      : file_(file),
        units_(problem.material.units),
        absorber_(problem.absorber),
        precision_(precision),
        true_x_(problem.stretching.positions) {}

  void add(const std::string& name, const std::vector<NamedAxis>& axes,
           const std::vector<double>& values, const std::string& unit) {
    Extents shape;
    for (const NamedAxis& named : axes) shape.push_back(named.axis.nodes());
    file_.add_dataset(name, shape, precision_);
    file_.write(name, values);
    label(name, axes, unit);
  }

  void label(const std::string& name, const std::vector<NamedAxis>& axes, const std::string& unit) {
    file_.set(name, "units", units_.scaled ? "1" : unit);
    for (int dimension = 0; dimension < std::ssize(axes); ++dimension) {
      const auto& [scale, axis, length_power] = axes[dimension];
      if (!file_.has_dataset(scale)) {
        file_.add_dataset(scale, {axis.nodes()}, Precision::full);
        file_.write(scale, scale == "x" && !true_x_.empty() ? true_x_ : axis.coordinates());
        file_.set(scale, "units", units_.length_to(length_power));
        mark_layers(scale, axis);
      }
      file_.attach_scale(name, dimension, scale);
    }
  }

  const Units& units() const { return units_; }

 private:
  void mark_layers(const std::string& scale, const Axis& axis) {
    for (int a = 0; a < max_dimension; ++a) {
      if (scale != space_names[a] || !absorber_.absorbs(a)) continue;
      file_.set(scale, "absorbs_below", axis.min + absorber_.widths[a]);
      file_.set(scale, "absorbs_above", axis.max - absorber_.widths[a]);
    }
  }

  Hdf5File& file_;
  Units units_;
  AbsorberSettings absorber_;
  Precision precision_;
  const std::vector<double>& true_x_;
};

std::vector<NamedAxis> phase_axes(const Grid& grid) {
  std::vector<NamedAxis> axes;
  axes.reserve(2 * grid.x.axes().size());
  for (int a = 0; a < grid.dimension(); ++a)
    axes.push_back({std::string(wave_names[a]), grid.k[a], -1});
  for (int a = 0; a < grid.dimension(); ++a)
    axes.push_back({std::string(space_names[a]), grid.x[a], 1});
  return axes;
}

void describe_profiles(Describer& describer, const Grid& grid, const Profiles& profiles,
                       int density_power) {
  std::vector<NamedAxis> axes = phase_axes(grid);
  axes.erase(axes.begin(), axes.begin() + grid.dimension());
  describer.add("density", axes, profiles.density, describer.units().length_to(density_power));
  const Units& units = describer.units();
  const std::string flux =
      density_power == -1 ? fmt::format("1/{}", units.time)
                          : fmt::format("{}^{}/{}", units.length, density_power + 1, units.time);
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    describer.add(fmt::format("current_{}", space_names[axis]), axes, profiles.current[axis], flux);
  }
  describer.add("potential", axes, profiles.potential, std::string(units.energy));
}

void describe_projection(Hdf5File& file, Describer& describer, const Grid& grid,
                         const Series& series, const std::vector<double>& values, int power) {
  const std::vector<NamedAxis> all = phase_axes(grid);
  std::vector<NamedAxis> kept;
  for (std::size_t i = 0; i < all.size(); ++i) {
    const AxisUse& use = series.axes[i];
    if (use.kind == AxisUse::Kind::keep) kept.push_back(all[i]);
    if (use.kind == AxisUse::Kind::integrate) power += all[i].length_power;
    if (use.kind == AxisUse::Kind::fix)
      file.set("/", "at_" + all[i].name, all[i].axis.node(use.node));
  }
  describer.add("w", kept, values, describer.units().length_to(power));
}

int density_power_of(const Grid& grid, bool per_volume) {
  return per_volume ? -3 : -grid.dimension();
}

}  // namespace

std::string mass_unit(const Problem& problem, bool density_per_volume) {
  const int power = density_power_of(problem.grid, density_per_volume) + problem.grid.dimension();
  return problem.material.units.length_to(power);
}

void write_snapshot(Solver& solver, const Series& series, const Provenance& provenance,
                    const std::filesystem::path& folder) {
  const Domain& domain = solver.domain();
  const auto timing = domain.clock.time(Phase::output);
  const Grid& grid = domain.grid;
  const int density_power = density_power_of(grid, provenance.density_per_volume);
  const int w_power = density_power + grid.dimension();
  const bool is_projection = series.kind == Series::Kind::projection;

  const Profiles profiles = is_projection ? Profiles{} : gather_profiles(solver);
  const std::vector<double> projection =
      is_projection ? project(domain, solver.solution(), series.axes) : std::vector<double>{};

  FileContents contents;
  if (series.kind == Series::Kind::full) contents.fields = {{"w", &solver.solution()}};
  contents.precision = series.precision;
  contents.described_bytes =
      std::ssize(provenance.deck) +
      8 * (std::ssize(projection) + (grid.dimension() + 3) * std::ssize(profiles.density));
  for (const auto& note : provenance.notes) contents.described_bytes += std::ssize(note.second);
  contents.describe = [&](Hdf5File& file) {
    if (!provenance.attributes.contains("time")) file.set("/", "time", solver.time());
    file.set("/", "time_units", std::string(solver.problem().material.units.time));
    file.set("/", "step", solver.step());
    file.set("/", "deck", provenance.deck);
    for (const auto& [name, value] : provenance.attributes) file.set("/", name, value);
    for (const auto& [name, text] : provenance.notes) file.set("/", name, text);
    Describer describer(file, solver.problem(), series.precision);
    if (is_projection)
      return describe_projection(file, describer, grid, series, projection, w_power);
    if (!contents.fields.empty())
      describer.label("w", phase_axes(grid), describer.units().length_to(w_power));
    describe_profiles(describer, grid, profiles, density_power);
  };
  write_field_file(domain, folder / numbered_name(series.name, solver.step()), contents);
}

}  // namespace wigner
