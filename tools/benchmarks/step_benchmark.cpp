// Times the steps of a deck, observables included, in turns with FFTW's bare transforms of the same
// array and with a plain copy of it. Prints the best of each, and the best step's phases, as JSON
// in ns per cell.
// Usage: [mpirun -n N] wigner_benchmark SECONDS DECK [KEY=VALUE]...
// With WIGNER_STEPS_ONLY set, it spares the seconds that planning those transforms takes.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <string>
#include <utility>
#include <vector>

#include "parallel/mpi_session.hpp"
#include "simulation/monitor.hpp"
#include "simulation/preflight.hpp"
#include "simulation/start.hpp"
#include "simulation/summary.hpp"

namespace wigner {
namespace {

/// F: the batched real forward and inverse transform over k, with k contiguous, on one core.
class BareTransforms {
 public:
  explicit BareTransforms(const Grid& grid) {
    std::vector<int> lengths;
    for (const Axis& axis : grid.k.axes()) lengths.push_back(static_cast<int>(axis.cells));
    const auto reals = static_cast<int>(grid.k.size());
    const int modes = reals / lengths.back() * (lengths.back() / 2 + 1);
    const auto batch = static_cast<int>(grid.x.size());
    values_ = Buffer(grid.cells());
    spectra_ = Buffer(Index{2} * modes * batch);
    fftw_complex* spectra = as_complex(spectra_.data());
    fftw_set_timelimit(2);
    forward_ = FftPlan(fftw_plan_many_dft_r2c(grid.dimension(), lengths.data(), batch,
                                              values_.data(), nullptr, 1, reals, spectra, nullptr,
                                              1, modes, FFTW_MEASURE));
    backward_ =
        FftPlan(fftw_plan_many_dft_c2r(grid.dimension(), lengths.data(), batch, spectra, nullptr, 1,
                                       modes, values_.data(), nullptr, 1, reals, FFTW_MEASURE));
    std::fill_n(values_.data(), values_.size(), 0.0);
  }

  void transform() const {
    forward_.execute();
    backward_.execute();
  }
  void copy() { std::memcpy(spectra_.data(), values_.data(), values_.size() * sizeof(double)); }

 private:
  Buffer values_;
  Buffer spectra_;
  FftPlan forward_;
  FftPlan backward_;
};

void benchmark(double seconds, const std::string& deck, const std::vector<std::string>& settings) {
  const Communicator ranks = Communicator::world();
  PhaseClock clock;
  Reporter reporter(ranks, true);
  Job job = read_job(Deck(deck, settings, run_keys(), ranks));
  job.checks_resolution = false;
  preflight(job, ranks, reporter);
  const std::unique_ptr<Solver> solver = start_afresh(job, ranks, clock);
  const double setup_seconds = ranks.max(clock.elapsed());
  Monitor monitor(job, *solver, std::nullopt, reporter);
  const auto step = [&] {
    solver->advance();
    monitor.observe(true);
  };
  while (solver->step() + 1 < job.problem.method.order) step();
  const auto bare =
      ranks.size() * thread_count() == 1 && std::getenv("WIGNER_STEPS_ONLY") == nullptr
          ? std::make_unique<BareTransforms>(job.problem.grid)
          : nullptr;

  const auto cells = static_cast<double>(job.problem.grid.cells());
  const auto repeats = static_cast<int>(std::ceil(2e5 / cells));
  const auto improve = [&](double& best, const auto& work) {
    const double start = clock.elapsed();
    for (int i = 0; i < repeats; ++i) work();
    const double time = 1e9 * ranks.max(clock.elapsed() - start) / repeats / cells;
    return std::exchange(best, std::min(best, time)) > time;
  };
  double best_step = INFINITY;
  double best_bare = INFINITY;
  double best_copy = INFINITY;
  PhaseSeconds best_phases{};
  const double deadline = clock.elapsed() + seconds;
  // A small grid stays in cache during a run, so each kind of work gets several tries in a row.
  const int tries = cells < 2e6 ? 4 : 1;
  do {
    for (int i = 0; i < tries; ++i) {
      const PhaseSeconds before = clock.seconds();
      if (!improve(best_step, step)) continue;
      std::ranges::transform(clock.seconds(), before, best_phases.begin(),
                             [&](double a, double b) { return 1e9 * (a - b) / repeats / cells; });
    }
    for (int i = 0; bare && i < tries; ++i) improve(best_bare, [&] { bare->transform(); });
    for (int i = 0; bare && i < tries; ++i) improve(best_copy, [&] { bare->copy(); });
  } while (ranks.any(clock.elapsed() < deadline));

  std::string text = fmt::format(R"({{"cells": {}, "setup_seconds": {:.4g}, "step": {:.4g})", cells,
                                 setup_seconds, best_step);
  if (bare) text += fmt::format(R"(, "F": {:.4g}, "copy": {:.4g})", best_bare, best_copy);
  for (const Phase phase : stepping_phases) {
    const auto i = static_cast<std::size_t>(phase);
    text += fmt::format(R"(, "{}": {:.4g})", phase_names[i], best_phases[i]);
  }
  if (ranks.is_root()) fmt::print("{}}}\n", text);
}

}  // namespace
}  // namespace wigner

int main(int argc, char** argv) {
  const wigner::MpiSession session;
  try {
    if (argc < 3) throw wigner::InputError("usage: wigner_benchmark SECONDS DECK [KEY=VALUE]...");
    wigner::benchmark(std::stod(argv[1]), argv[2], {argv + 3, argv + argc});
  } catch (const std::exception& error) {
    std::fprintf(stderr, "error: %s\n", error.what());
    MPI_Abort(MPI_COMM_WORLD, 1);
  }
  return 0;
}
