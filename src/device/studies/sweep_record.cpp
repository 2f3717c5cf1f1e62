#include "device/studies/sweep_record.hpp"

#include <fmt/format.h>

#include <cmath>
#include <cstdio>
#include <limits>
#include <sstream>
#include <tuple>

#include "device/studies/keys.hpp"
#include "io/files.hpp"
#include "io/snapshot.hpp"

namespace wigner {

namespace fs = std::filesystem;

namespace {

Fingerprint sweep_settings(const Deck& deck) {
  return deck.fingerprint({"device.bias", "device.sweep_back"});
}

}  // namespace

SweepRecord::SweepRecord(const Sweep& sweep, const RunOptions& options, const Communicator& ranks)
    : sweep_(sweep),
      ranks_(ranks),
      folder_(options.folder, options.mode, ranks,
              {.deck = sweep.march.deck.resolved_text(),
               .settings = sweep_settings(sweep.march.deck).text,
               .inputs = sweep.march.deck.input_files(),
               .tables = {"iv.csv"},
               .writes = sweep_files(std::ssize(sweep.biases))}) {
  if (options.mode == OutputFolder::Mode::restart) read_earlier_rows();
  folder_.begin();
  std::vector<std::string> names{
      "bias_V",  "current_A_per_cm2", "converged", "amplitude_A_per_cm2", "grid_error_A_per_cm2",
      "k_cells", "marched_fs"};
  if (!sweep.refined_biases.empty()) {
    names.insert(names.end(), {"refined_current_A_per_cm2", "refinement_error_A_per_cm2"});
  }
  table_.emplace(folder_.path() / "iv.csv", names, ranks, 0, std::numeric_limits<double>::max());
}

void SweepRecord::read_earlier_rows() {
  const fs::path table = folder_.path() / "iv.csv";
  std::istringstream lines(ranks_.from_root([&] {
    if (!fs::exists(table)) {
      throw InputError(fmt::format(
          "--restart: there is no {}; to start again, run with --overwrite", table.string()));
    }
    return start_of_file(table, fs::file_size(table));
  }));
  const Deck earlier(folder_.path() / "deck.toml", {}, program_keys(), ranks_);
  const auto choices = [](const Device& device) {
    const Resolution chosen = choose_resolution(device);
    return std::tuple(chosen.x.min, chosen.x.max, chosen.x.cells, chosen.k.max, chosen.k.cells,
                      chosen.coherence_absorber);
  };
  has_new_grid_ = choices(read_sweep(earlier, {}).device) != choices(sweep_.device);
  // Only the record knows what the files that the deck names held then.
  const std::string recorded = folder_.earlier_settings();
  sweep_settings(sweep_.march.deck)
      .require_same_as(recorded.empty() ? sweep_settings(earlier).text : recorded);

  std::string line;
  std::getline(lines, line);
  // A line that ends the file without a line break was cut short.
  for (; std::getline(lines, line) && !lines.eof(); ++rows_) {
    double bias = 0, current = 0, converged = 0;
    char comma = 0;
    const bool is_read =
        bool(std::istringstream(line) >> bias >> comma >> current >> comma >> converged);
    if (!is_read || rows_ >= std::ssize(sweep_.biases) ||
        std::abs(bias - sweep_.biases[rows_]) > 1e-12) {
      throw InputError(fmt::format(
          "--restart: line {} of {} is not of this sweep; device.bias must begin with the biases "
          "that are done",
          rows_ + 2, table.string()));
    }
    if (converged == 0) ++unconverged_rows_;
  }
}

fs::path SweepRecord::row_folder(Index row) const { return folder_.path() / bias_folder(row); }

std::optional<Bands> SweepRecord::last_bands() const {
  if (rows_ == 0 || !sweep_.device.self_consistent) return {};
  Bands bands{sweep_.biases[rows_ - 1]};
  const fs::path folder = row_folder(rows_ - 1);
  ranks_.on_root([&] {
    const std::vector<Index> steps = folder_.steps("snapshot", folder.filename());
    if (steps.empty()) {
      throw RunError(
          fmt::format("{} has lost its snapshot; delete the last row of iv.csv", folder.string()));
    }
    const Hdf5File file = Hdf5File::read(folder / numbered_name("snapshot", steps.back()));
    bands.x = file.values("x");
    bands.electrostatic = file.values("potential");
  });
  const auto nodes = static_cast<std::size_t>(ranks_.max(static_cast<double>(bands.x.size())));
  for (std::vector<double>* values : {&bands.x, &bands.electrostatic}) {
    values->resize(nodes);
    ranks_.sum(*values);
  }
  for (std::size_t i = 0; i < nodes; ++i) {
    bands.electrostatic[i] -= sweep_.device.stack.band_offset(bands.x[i]);
  }
  return bands;
}

void SweepRecord::add(BiasPoint& point, double refined_current, PhaseClock& clock) {
  const auto timing = clock.time(Phase::output);
  const DeviceState& state = point.stationary.state;
  const fs::path folder = row_folder(rows_);
  ranks_.on_root([&] {
    fs::create_directories(folder);
    // A run that was killed may have left a snapshot without its row.
    for (const Index step : folder_.steps("snapshot", folder.filename())) {
      fs::remove(folder / numbered_name("snapshot", step));
    }
  });
  std::optional<Solver> still;
  Solver& solver = point.unsettled
                       ? *point.unsettled
                       : still.emplace(still_problem(sweep_.device, state), ranks_, clock);
  write_snapshot(solver, sweep_.march.output.series.front(),
                 {sweep_.march.deck.resolved_text(), true, {{"bias_V", state.bands.bias}}}, folder);

  std::vector<double> row{state.bands.bias,
                          point.current,
                          point.converged ? 1.0 : 0.0,
                          point.amplitude,
                          point.stationary.grid_error,
                          static_cast<double>(state.resolution.k.cells),
                          point.marched_time};
  if (!sweep_.refined_biases.empty()) {
    row.insert(row.end(), {refined_current, std::abs(refined_current - point.current)});
  }
  table_->append({row});
  table_->flush_to_disk();
  ++rows_;
  if (!point.converged) ++unconverged_rows_;
}

}  // namespace wigner
