#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "reading/readers.hpp"

namespace wigner {
namespace {

Schedule read_schedule(const Section& table, const std::string& key) {
  return table.has(key) ? Schedule{table.positive(key)} : Schedule{};
}

Precision read_precision(const Section& table, const std::string& of_method) {
  return static_cast<Precision>(table.choice("precision", {"double", "single"}, of_method));
}

Index nearest_node(const Section& at, const std::string& name, const Axis& axis) {
  const double value = at.number(name);
  if (value < axis.min || value > axis.max) {
    at.fail(name, fmt::format("is {:g}; it must lie from {:g} to {:g}", value, axis.min, axis.max));
  }
  return std::llround((value - axis.min) / axis.spacing()) % axis.nodes();
}

/// A marginal keeps its `axes` and integrates the rest. A slice keeps all that `at` does not fix.
std::vector<AxisUse> read_projection(const Section& table, const Grid& grid, bool is_slice) {
  const int dimension = grid.dimension();
  std::vector<std::string> names(wave_names.begin(), wave_names.begin() + dimension);
  names.insert(names.end(), space_names.begin(), space_names.begin() + dimension);
  std::vector<AxisUse> uses(names.size(),
                            {is_slice ? AxisUse::Kind::keep : AxisUse::Kind::integrate});
  if (!is_slice || table.has("axes")) {
    for (const std::string& entry : table.entries("axes")) uses[table.choice(entry, names)] = {};
  }
  const Section at = table.section("at");
  for (int i = 0; i < 2 * dimension; ++i) {
    if (!at.has(names[i])) continue;
    const Axis& axis = i < dimension ? grid.k[i] : grid.x[i - dimension];
    uses[i] = {AxisUse::Kind::fix, nearest_node(at, names[i], axis)};
  }
  const auto kept = std::count_if(
      uses.begin(), uses.end(), [](const AxisUse& use) { return use.kind == AxisUse::Kind::keep; });
  const int most = std::min(3, 2 * dimension - 1);
  if (kept < 1 || kept > most) {
    table.fail(is_slice ? "at" : "axes",
               fmt::format("leaves {} axes; leave 1 to {}, or use kind = \"full\"", kept, most));
  }
  return uses;
}

Series read_series(const Section& table, const Grid& grid, const std::vector<Series>& earlier) {
  const std::vector<std::string> kinds{"full", "density", "marginal", "slice"};
  const std::string& kind = kinds[table.choice("kind", kinds)];
  Series series{table.text("name", kind), Series::Kind::projection};
  const std::string& name = series.name;
  const bool is_word = !name.empty() && name.size() <= 64 &&
                       std::all_of(name.begin(), name.end(), [](unsigned char c) {
                         return std::isalnum(c) != 0 || c == '_' || c == '-';
                       });
  if (!is_word) table.fail("name", "starts file names, so use letters, digits, _ and - only");
  if (name == "checkpoint" || name == "series" ||
      std::any_of(earlier.begin(), earlier.end(),
                  [&](const Series& other) { return other.name == name; })) {
    table.fail("name", fmt::format("\"{}\" is taken; choose another", name));
  }
  if (kind == "full") series.kind = Series::Kind::full;
  if (kind == "density") series.kind = Series::Kind::density;
  if (series.kind == Series::Kind::projection)
    series.axes = read_projection(table, grid, kind == "slice");
  series.schedule = read_schedule(table, "every");
  return series;
}

}  // namespace

Keys output_keys() {
  return {
      {"output.every", "the time between snapshots"},
      {"output.w", "false leaves w out of the snapshots"},
      {"output.precision", "of snapshots: double or single"},
      {"output.observables_every", "the time between rows of observables.csv"},
      {"output.observables", "further columns: variances, negative_volume, angular_momentum"},
      {"output.columns.name", "of a column of your own"},
      {"output.columns.expression", "the formula in x and k that it integrates with w"},
      {"output.series.name", "starts the file names of a further series"},
      {"output.series.kind", "full, density, marginal or slice"},
      {"output.series.axes", "the axes that a marginal keeps"},
      {"output.series.every", "the time between its files"},
      {"output.series.precision", "double or single"},
      {"output.series.at.<any axis>", "where a slice or marginal fixes that axis"},
      {"checkpoint.every", "the time between checkpoints"},
      {"checkpoint.wall_interval", "the same, in seconds on the clock"},
      {"checkpoint.at_end", "whether a finished run leaves one"},
  };
}

OutputSettings read_output(const Deck& deck, const Grid& grid) {
  const Section output = deck.section("output");
  const std::string of_method = deck.section("method").text("precision", "double");
  OutputSettings settings;
  Series& snapshots = settings.series.front();
  if (!output.flag("w", true)) snapshots.kind = Series::Kind::density;
  snapshots.precision = read_precision(output, of_method);
  snapshots.schedule = read_schedule(output, "every");
  for (const Section& table : output.sections("series")) {
    settings.series.push_back(read_series(table, grid, settings.series));
    settings.series.back().precision = read_precision(table, of_method);
  }
  settings.observables = read_schedule(output, "observables_every");

  const Section checkpoint = deck.section("checkpoint");
  settings.checkpoints = read_schedule(checkpoint, "every");
  settings.checkpoint_wall_seconds =
      checkpoint.positive("wall_interval", settings.checkpoint_wall_seconds);
  settings.checkpoint_at_end = checkpoint.flag("at_end", settings.checkpoint_at_end);

  settings.density_per_volume = deck.section("poisson").exists();
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    for (const int side : {0, 1}) {
      const Section face = deck.section("inflow").section(face_name(axis, side));
      if (face.has("type") && face.text("type") == "fermi-dirac")
        settings.density_per_volume = true;
    }
  }
  return settings;
}

}  // namespace wigner
