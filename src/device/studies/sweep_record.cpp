#include "device/studies/sweep_record.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <limits>
#include <sstream>
#include <tuple>

#include "device/stack/describe.hpp"
#include "device/steady/coherent_state.hpp"
#include "device/steady/evolution.hpp"
#include "device/studies/keys.hpp"
#include "io/checksum.hpp"
#include "io/files.hpp"
#include "io/snapshot.hpp"

namespace wigner {

namespace fs = std::filesystem;

namespace {

/// In each row's snapshot. Version 1 has no mark, and neither rows nor branches in its snapshots.
constexpr double sweep_format = 2;

Fingerprint sweep_settings(const Deck& deck) {
  return deck.fingerprint({"device.bias", "device.sweep_back"});
}

std::vector<std::string> cells_in(const std::string& line) {
  std::vector<std::string> cells;
  std::istringstream stream(line);
  for (std::string cell; std::getline(stream, cell, ',');) cells.push_back(cell);
  return cells;
}

std::vector<double> numbers_in(const std::string& line) {
  std::vector<double> numbers;
  for (const std::string& cell : cells_in(line)) {
    char* end = nullptr;
    numbers.push_back(std::strtod(cell.c_str(), &end));
    if (end == cell.c_str()) return {};
  }
  return numbers;
}

SweepRecord::Row named(const std::vector<std::string>& names, const std::vector<double>& values) {
  SweepRecord::Row row;
  for (std::size_t i = 0; i < std::min(names.size(), values.size()); ++i) row[names[i]] = values[i];
  return row;
}

std::vector<std::pair<std::string, double>> entries_of(const Sweep& sweep, const BiasPoint& point,
                                                       Index k_cells, double device_bias) {
  std::vector<std::pair<std::string, double>> entries{{"bias_V", point.bias},
                                                      {"current_A_per_cm2", point.current},
                                                      {"converged", point.converged()},
                                                      {"amplitude_A_per_cm2", point.amplitude},
                                                      {"grid_error_A_per_cm2", point.error},
                                                      {"k_cells", k_cells},
                                                      {"marched_fs", point.marched_time}};
  if (!sweep.refined_biases.empty()) {
    entries.emplace_back("refined_current_A_per_cm2", point.refined_current);
    entries.emplace_back("refinement_error_A_per_cm2",
                         std::abs(point.refined_current - point.current));
  }
  entries.emplace_back("within_tolerance", point.within_tolerance);
  entries.emplace_back("device_bias_V", device_bias);
  entries.emplace_back("coherent_current_A_per_cm2", point.coherent_current);
  return entries;
}

}  // namespace

SweepRecord::SweepRecord(const Sweep& sweep, const RunOptions& options, const Communicator& ranks)
    : sweep_(sweep),
      folder_(options.folder, options.mode, ranks,
              {.deck = sweep.march.deck.resolved_text(),
               .settings = sweep_settings(sweep.march.deck).text,
               .inputs = sweep.march.deck.input_files(),
               .tables = {"iv.csv", "layers.csv"},
               .writes = sweep_files(std::ssize(sweep.biases))}) {
  for (const auto& entry : entries_of(sweep, {}, 0, 0)) columns_.push_back(entry.first);
  if (options.mode == OutputFolder::Mode::restart) {
    require_same_sweep(ranks);
    ranks.on_root([&] {
      read_table();
      read_waiting_rows();
    });
  }
  folder_.begin();
  ranks.on_root([&] {
    write_layers(sweep.device.stack, folder_.path());
    table_.emplace(folder_.path() / "iv.csv", columns_, Communicator::self(), 0,
                   std::numeric_limits<double>::max());
    extend_table();
  });
}

void SweepRecord::require_same_sweep(const Communicator& ranks) {
  ranks.on_root([&] {
    if (fs::exists(folder_.path() / "iv.csv")) return;
    throw InputError(fmt::format("--restart: there is no {}; to start again, run with --overwrite",
                                 (folder_.path() / "iv.csv").string()));
  });
  const Deck earlier(folder_.path() / "deck.toml", {}, program_keys(), ranks);
  const auto choices = [](const Device& device) {
    const Resolution chosen = choose_resolution(device);
    return std::tuple(chosen.x.min, chosen.x.max, chosen.x.cells, chosen.k.max, chosen.k.cells,
                      chosen.coherence_absorber, device.terminals);
  };
  const Device before = read_sweep(earlier, {}).device;
  has_new_grid_ = !before.is_coherent && choices(before) != choices(sweep_.device);
  // Only the record knows what the files that the deck names held then.
  const std::string recorded = folder_.earlier_settings();
  sweep_settings(sweep_.march.deck)
      .require_same_as(recorded.empty() ? sweep_settings(earlier).text : recorded);
}

void SweepRecord::read_table() {
  const fs::path table = folder_.path() / "iv.csv";
  CsvFile::check(table, columns_);
  std::istringstream lines(start_of_file(table, fs::file_size(table)));
  std::string line;
  std::getline(lines, line);
  const std::vector<std::string> names = cells_in(line);
  // A line that ends the file without a line break was cut short.
  for (; std::getline(lines, line) && !lines.eof(); ++rows_in_table_) {
    const std::vector<double> values = numbers_in(line);
    if (values.size() != names.size() || rows_in_table_ >= std::ssize(sweep_.biases) ||
        !(std::abs(values.at(0) - sweep_.biases[rows_in_table_]) <= 1e-12)) {
      throw InputError(fmt::format(
          "--restart: line {} of {} is not of this sweep; device.bias must begin with the biases "
          "that are done",
          rows_in_table_ + 2, table.string()));
    }
    rows_[rows_in_table_] = named(names, values);
  }
}

void SweepRecord::read_waiting_rows() {
  for (Index row = std::max<Index>(rows_in_table_ - 1, 0); row < std::ssize(sweep_.biases); ++row) {
    const std::optional<fs::path> path = snapshot_of(row);
    if (!path) continue;
    const Hdf5File file = Hdf5File::read(*path);
    if (!file.has_attribute("/", "sweep_format")) continue;
    if (file.number("/", "sweep_format") > sweep_format) {
      throw InputError(fmt::format("--restart: {} is from a later release; go on with that one",
                                   path->string()));
    }
    if (file.number("/", "sweep_history") != history(row)) continue;
    rows_.try_emplace(row, named(columns_, numbers_in(file.text("/", "sweep_row"))));
  }
}

std::optional<fs::path> SweepRecord::snapshot_of(Index row) const {
  const fs::path folder = folder_.path() / bias_folder(row);
  if (!fs::is_directory(folder)) return {};
  const std::vector<Index> steps = folder_.steps("snapshot", bias_folder(row));
  if (steps.empty()) return {};
  return folder / numbered_name("snapshot", steps.back());
}

double SweepRecord::history(Index row) const {
  return checksum(std::span(sweep_.biases).first(row + 1), 0);
}

std::optional<Bands> SweepRecord::branch(Index row) const {
  if (sweep_.device.is_linear()) return {};
  const std::optional<fs::path> path = snapshot_of(row);
  if (!path) {
    throw RunError(fmt::format("{} has lost its snapshot; delete the last row of iv.csv",
                               (folder_.path() / bias_folder(row)).string()));
  }
  const Hdf5File file = Hdf5File::read(*path);
  Bands bands{sweep_.biases[row], sweep_.biases[row]};
  if (file.has_attribute("/", "branch_x")) {
    bands.device_bias = file.number("/", "branch_bias");
    if (file.has_attribute("/", "branch_source")) bands.bias = file.number("/", "branch_source");
    bands.x = numbers_in(file.text("/", "branch_x"));
    bands.electrostatic = numbers_in(file.text("/", "branch_potential"));
    if (file.has_attribute("/", "branch_tangent")) {
      bands.tangent = numbers_in(file.text("/", "branch_tangent"));
    }
    return bands;
  }
  if (file.has_attribute("/", "sweep_format")) return {};
  bands.x = file.values("x");
  bands.electrostatic = file.values("potential");
  for (std::size_t i = 0; i < bands.x.size(); ++i) {
    bands.electrostatic[i] -= sweep_.device.stack.band_offset(bands.x[i]);
  }
  return bands;
}

void SweepRecord::add(Index row, const BiasPoint& point, PhaseClock& clock) {
  const auto timing = clock.time(Phase::output);
  const Device& device = sweep_.device;
  const DeviceState& state = *point.shown;
  const Resolution grid = device.is_coherent ? beam_grid(state.bands)
                                             : choose_resolution(device, point.rung.refinement());
  std::vector<double> values;
  for (const auto& entry :
       entries_of(sweep_, point, device.is_coherent ? 0 : grid.k.cells, state.bands.device_bias)) {
    values.push_back(entry.second);
  }

  const auto text = [](const std::vector<double>& numbers) {
    return fmt::format("{}", fmt::join(numbers, ","));
  };
  Provenance provenance{sweep_.march.deck.resolved_text(),
                        true,
                        {{"bias_V", point.bias},
                         {"time", point.shown_time},
                         {"sweep_format", sweep_format},
                         {"sweep_history", history(row)}},
                        {{"sweep_row", text(values)}}};
  if (point.branch) {
    provenance.attributes["branch_bias"] = point.branch->device_bias;
    provenance.attributes["branch_source"] = point.branch->bias;
    provenance.notes["branch_x"] = text(point.branch->x);
    provenance.notes["branch_potential"] = text(point.branch->electrostatic);
    if (!point.branch->tangent.empty()) {
      provenance.notes["branch_tangent"] = text(point.branch->tangent);
    }
  }
  const fs::path folder = folder_.path() / bias_folder(row);
  fs::create_directories(folder);
  // An earlier run may have left a snapshot of another bias.
  remove_snapshots(row);
  Solver still(still_problem(device, grid, state), Communicator::self(), clock);
  write_snapshot(still, sweep_.march.output.series.front(), provenance, folder);
  rows_[row] = named(columns_, values);
  extend_table();
}

void SweepRecord::drop_after(Index row) {
  for (auto later = rows_.upper_bound(row); later != rows_.end(); later = rows_.erase(later)) {
    remove_snapshots(later->first);
  }
}

void SweepRecord::remove_snapshots(Index row) {
  for (const Index step : folder_.steps("snapshot", bias_folder(row))) {
    fs::remove(folder_.path() / bias_folder(row) / numbered_name("snapshot", step));
  }
}

void SweepRecord::extend_table() {
  for (; rows_.contains(rows_in_table_); ++rows_in_table_) {
    std::vector<double> values;
    for (const std::string& name : columns_) values.push_back(rows_[rows_in_table_].at(name));
    table_->append({values});
  }
  table_->flush_to_disk();
}

}  // namespace wigner
