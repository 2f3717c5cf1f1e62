#include "device/studies/ac.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "device/studies/bias_chain.hpp"
#include "device/studies/small_signal_search.hpp"
#include "device/studies/study.hpp"
#include "io/csv_file.hpp"
#include "io/output_folder.hpp"

namespace wigner {
namespace {

/// admittance.csv, on the root. Biases finish in any order, and enter it in theirs.
class AdmittanceTable {
 public:
  static constexpr const char* file_name = "admittance.csv";

  AdmittanceTable(const std::filesystem::path& folder, Reporter& reporter)
      : reporter_(reporter),
        file_(folder / file_name,
              {"bias_V", "frequency_THz", "conductance_S_per_cm2", "susceptance_S_per_cm2",
               "conductance_error_S_per_cm2", "susceptance_error_S_per_cm2", "within_tolerance",
               "stable", "cutoff_THz", "current_A_per_cm2"},
              Communicator::self(), 0, std::numeric_limits<double>::max()) {}

  void add(Index number, const BiasPoint& point, const SmallSignal& signal) {
    std::vector<std::vector<double>>& rows = waiting_[number];
    std::vector<double> doubtful, failed;
    for (const Admittance& entry : signal.admittances) {
      if (!entry.value) {
        failed.push_back(entry.terahertz);
        continue;
      }
      rows.push_back({point.bias, entry.terahertz, entry.value->real(), entry.value->imag(),
                      entry.error.real(), entry.error.imag(), entry.within_tolerance ? 1.0 : 0.0,
                      point.growing_mode ? 0.0 : 1.0, signal.cutoff, point.current});
      reporter_.say(fmt::format("{:>9g} V {:>8g} THz   G {:>11.4e} +- {:<8.2g} B {:>11.4e} S/cm^2",
                                point.bias, entry.terahertz, entry.value->real(),
                                entry.error.real(), entry.value->imag()));
      if (entry.within_tolerance) continue;
      doubtful.push_back(entry.terahertz);
      marked.push_back({{"bias_V", point.bias},
                        {"frequency_THz", entry.terahertz},
                        {"conductance_error_S_per_cm2", entry.error.real()},
                        {"susceptance_error_S_per_cm2", entry.error.imag()}});
    }
    report(point.bias, signal.cutoff, doubtful, failed);
    row_count += std::ssize(rows);
    while (waiting_.contains(next_)) write(next_++);
  }

  /// Those that still wait for an earlier bias, when the run has been stopped.
  void write_the_rest() {
    while (!waiting_.empty()) write(waiting_.begin()->first);
  }

  Index row_count = 0;
  std::vector<std::map<std::string, double>> marked;

 private:
  void write(Index number) {
    file_.append(waiting_.extract(number).mapped());
    file_.flush_to_disk();
  }

  void report(double bias, double cutoff, const std::vector<double>& doubtful,
              const std::vector<double>& failed) {
    if (!std::isnan(cutoff)) {
      reporter_.say(fmt::format("{:>9g} V: the negative conductance ends {}", bias,
                                std::isinf(cutoff) ? "beyond the grid's frequencies"
                                                   : fmt::format("at {:.3g} THz", cutoff)));
    }
    if (!doubtful.empty()) {
      reporter_.warn(
          fmt::format("at {:g} V the admittance at {:g} THz may be off by over {:g}%; "
                      "{} has the errors. A larger grid.kx reduces them",
                      bias, fmt::join(doubtful, ", "), 100 * Admittance::tolerance, file_name));
    }
    if (!failed.empty()) {
      reporter_.warn(
          fmt::format("at {:g} V the solve at {:g} THz did not converge, and has no row; "
                      "the grid does not resolve it, so set a larger grid.kx",
                      bias, fmt::join(failed, ", ")));
    }
  }

  Reporter& reporter_;
  CsvFile file_;
  std::map<Index, std::vector<std::vector<double>>> waiting_;
  Index next_ = 0;
};

}  // namespace

AcStudy read_ac(const Deck& deck, const std::vector<std::string>& petsc_options) {
  const Section table = deck.section("device");
  const std::string key = "frequencies_THz";
  if (!table.exists()) table.fail("", "is missing; wigner ac needs it. See `wigner new device`");
  if (!table.has(key)) {
    table.fail(key, "is missing; wigner ac needs it, as in frequencies_THz = [0.1, 1, 2, 5]");
  }
  std::vector<double> frequencies = table.numbers(key);
  if (frequencies.empty()) table.fail(key, "is empty; list at least one frequency");
  if (!(std::ranges::min(frequencies) >= 0)) table.fail(key, "has a negative frequency; remove it");

  AcStudy study{read_sweep(deck, petsc_options)};
  Device& device = study.sweep.device;
  if (device.is_coherent) {
    table.fail("solver", "is \"coherent\", which has no time; wigner ac needs \"wigner\"");
  }
  device.marches = false;
  const double highest = highest_frequency(device);
  std::vector<double> too_high;
  for (const double frequency : frequencies) {
    (frequency <= highest ? study.terahertz : too_high).push_back(frequency);
  }
  if (too_high.empty()) return study;
  const std::string fault = fmt::format(
      "the k grid resolves up to {:.0f} THz, but not {:g} THz. Give frequencies in THz, or set a "
      "larger grid.kx.max",
      highest, fmt::join(too_high, ", "));
  if (study.terahertz.empty()) table.fail(key, fault);
  study.sweep.march.warnings.push_back(table.where(key) + ": " + fault +
                                       ". The other rows are kept");
  return study;
}

void run_ac(const AcStudy& study, const RunOptions& options, const Communicator& ranks,
            PhaseClock& clock) {
  const Sweep& sweep = study.sweep;
  Reporter reporter(ranks, options.quiet);
  check_sweep(sweep, ranks, reporter);
  OutputFolder folder(options.folder, options.mode, ranks,
                      {.deck = sweep.march.deck.resolved_text(),
                       .inputs = sweep.march.deck.input_files(),
                       .tables = {AdmittanceTable::file_name},
                       .writes = [](const std::filesystem::path&) { return false; }});
  folder.begin();
  std::optional<AdmittanceTable> table;
  ranks.on_root([&] { table.emplace(folder.path(), reporter); });

  Workshop shop(sweep.device, options, ranks, reporter, clock);
  const auto respond = [&](Index number, const BiasPoint& point) {
    const auto add = [&, number, point](const SmallSignal& signal) {
      table->add(number, point, signal);
      shop.finish_bias();
    };
    if (point.finding == BiasPoint::Finding::no_solution) {
      reporter.warn(
          fmt::format("{:g} V has no rows: {}", point.bias, why_unconverged(sweep.device, point)));
      return add({});
    }
    if (point.growing_mode) {
      reporter.warn(fmt::format("at {:g} V {}", point.bias, why_unconverged(sweep.device, point)));
    }
    find_small_signal(shop, static_cast<double>(number), point, study.terahertz, add);
  };
  std::vector<BiasChain::Link> links;
  for (const double bias : sweep.biases) links.push_back({bias});
  BiasChain chain(shop, links, false, {respond});

  const auto work = [&] {
    const StopReason stop = shop.run([&] { chain.start(); });
    ranks.on_root([&] {
      table->write_the_rest();
      if (stop == StopReason::none && table->row_count == 0) {
        throw RunError("no bias gave an admittance; the warnings say why");
      }
    });
    return stop;
  };
  const auto describe_rows = [&](Summary& summary) {
    if (!table) return;
    summary.steps = summary.steps_this_run = table->row_count;
    summary.marked_rows = table->marked;
  };
  const Summary summary =
      run_with_summary(work, describe_rows, options.folder, reporter, ranks, clock);
  reporter.say(fmt::format("{} after {}: {} of {} admittances; results in {}", summary.status,
                           format_duration(summary.wall_seconds), summary.steps,
                           sweep.biases.size() * study.terahertz.size(), options.folder.string()));
}

}  // namespace wigner
