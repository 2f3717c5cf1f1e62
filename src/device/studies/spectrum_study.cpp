#include "device/studies/spectrum_study.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "device/coherent/coherent_solver.hpp"
#include "device/coherent/spectrum.hpp"
#include "device/stack/describe.hpp"
#include "device/steady/coherent_state.hpp"
#include "device/studies/study.hpp"
#include "io/files.hpp"
#include "io/output_folder.hpp"
#include "tables/interpolation.hpp"

namespace wigner {
namespace {

/// The tables of `wigner spectrum`. Energies count from the left contact's band edge.
class SpectrumTables {
 public:
  static constexpr std::array names{"transmission.csv", "resonances.csv", "bands.csv", "ldos.csv"};

  SpectrumTables(const std::filesystem::path& folder, const Stack& stack)
      : stack_(stack), zero_(stack.contact(0).band_offset) {
    constexpr std::array headers{"bias_V,energy_eV,transmission\n",
                                 "bias_V,energy_eV,width_eV,transmission,position_nm,point\n",
                                 "bias_V,x_nm,band_edge_eV,density_cm3,device_bias_V,point\n",
                                 "point,energy_eV,x_nm,states_per_eV_nm\n"};
    for (std::size_t i = 0; i < names.size(); ++i) {
      files_[i].emplace(folder / names[i], O_WRONLY | O_CREAT | O_TRUNC).append(headers[i]);
    }
  }

  void add(Index point, double bias, const CoherentState& state, const BandProfile& profile,
           const Spectrum& spectrum) {
    std::array<std::string, names.size()> rows{
        {{}, {}, bands(point, bias, state), ldos(point, profile)}};
    double last = -HUGE_VAL;
    for (std::size_t i = 0; i < spectrum.energies.size(); ++i) {
      const double energy = spectrum.energies[i] - zero_;
      if (std::exchange(last, energy) == energy) continue;
      rows[0] += fmt::format("{},{},{:.8g}\n", bias, energy, spectrum.transmissions[i]);
    }
    for (const Resonance& level : spectrum.resonances) {
      rows[1] += fmt::format("{},{},{:.6g},{:.6g},{:.6g},{}\n", bias, level.energy - zero_,
                             level.width, level.transmission, level.position, point);
    }
    // A bias that has its transmission has the rest too.
    for (std::size_t i = rows.size(); i-- > 0;) files_[i].value().append(rows[i]);
  }

 private:
  /// A step of the band has a row for each side.
  std::string bands(Index point, double bias, const CoherentState& state) const {
    std::string rows;
    for (std::size_t i = 0; i < state.x.size(); ++i) {
      const auto edge = [&](double shift) { return stack_.at(state.x[i] + shift).band_offset; };
      for (const double shift : {-1e-9, 1e-9}) {
        if (shift > 0 && std::abs(edge(shift) - edge(-shift)) < 1e-6) continue;
        rows += fmt::format("{},{:.10g},{:.8g},{:.6g},{},{}\n", bias, state.x[i],
                            edge(shift) + state.electrostatic[i] - zero_,
                            state.density[i] / per_cm3, state.bias, point);
      }
    }
    return rows;
  }

  /// On an even grid, with each level widened to its spacing so that none falls between two rows.
  std::string ldos(Index point, const BandProfile& profile) const {
    constexpr int cells = 200;
    const auto [lowest, highest] = profile.range(0);
    const double top = std::max(highest, profile.fermi_level(profile.emitter()));
    const double step = 1.2 * std::max(top - lowest, 0.05) / cells;
    std::string rows;
    for (int row = 0; row < cells; ++row) {
      const double energy = lowest + (row - cells / 40.0) * step;
      const Curve states(profile.x, local_density_of_states(profile, energy, step / 2),
                         Shape::monotone);
      for (int column = 0; column < cells; ++column) {
        const double x = std::lerp(profile.x.front(), profile.x.back(), column / (cells - 1.0));
        rows += fmt::format("{},{:.6g},{:.7g},{:.3g}\n", point, energy - zero_, x, states(x));
      }
    }
    return rows;
  }

  const Stack& stack_;
  double zero_;
  std::array<std::optional<PosixFile>, names.size()> files_;
};

std::string list_resonances(double bias, const Spectrum& spectrum, const Stack& stack) {
  constexpr std::size_t most = 4;
  std::vector<Resonance> inner;
  std::ranges::copy_if(spectrum.resonances, std::back_inserter(inner), [&](const Resonance& level) {
    return level.position >= stack.active_face(0) && level.position <= stack.active_face(1);
  });
  std::string text = fmt::format("{:>9g} V  ", bias);
  for (std::size_t i = 0; i < std::min(inner.size(), most); ++i) {
    text += fmt::format("{}{:.4f} eV (width {:.3g} eV)", i > 0 ? ", " : "resonances at ",
                        inner[i].energy - stack.contact(0).band_offset, inner[i].width);
  }
  if (inner.empty()) text += "no resonance between the barriers";
  return inner.size() > most ? text + fmt::format(" and {} more", inner.size() - most) : text;
}

}  // namespace

void run_spectrum(const Sweep& sweep, const RunOptions& options, const Communicator& ranks,
                  PhaseClock& clock) {
  Reporter reporter(ranks, options.quiet);
  check_sweep(sweep, ranks, reporter);
  std::vector<std::string> names(SpectrumTables::names.begin(), SpectrumTables::names.end());
  names.emplace_back("layers.csv");
  OutputFolder folder(options.folder, options.mode, ranks,
                      {.deck = sweep.march.deck.resolved_text(),
                       .inputs = sweep.march.deck.input_files(),
                       .tables = names,
                       .writes = [](const std::filesystem::path&) { return false; }});
  folder.begin();

  const Device& device = sweep.device;
  Index done = 0;
  StopReason stop = StopReason::none;
  const auto add_biases = [&] {
    StopControl control(Communicator::self(), clock, options, HUGE_VAL);
    write_layers(device.stack, folder.path());
    SpectrumTables tables(folder.path(), device.stack);
    const CoherentSolver solver(device.stack, coherent_settings(device));
    std::optional<Bands> last;
    for (const double bias : sweep.biases) {
      stop = control.decide().stop;
      if (stop != StopReason::none) return;
      const DeviceState found = solve_coherent(device, bias, last, [](double) {});
      if (!found.converged) {
        reporter.warn(fmt::format(
            "{:g} V has no spectrum: its bands did not converge. Approach it in shorter steps of "
            "device.bias",
            bias));
        continue;
      }
      last = found.bands;
      const CoherentState state =
          solver.with_density({last->device_bias, last->x, last->electrostatic});
      const BandProfile profile = solver.profile(state);
      const Spectrum spectrum = find_spectrum(profile);
      tables.add(done++, bias, state, profile, spectrum);
      reporter.say(list_resonances(bias, spectrum, device.stack));
    }
    if (done == 0) throw RunError("no bias gave a spectrum; the warnings say why");
  };
  const auto work = [&] {
    ranks.on_root(add_biases);
    return static_cast<StopReason>(ranks.max(static_cast<double>(stop)));
  };
  const auto describe_rows = [&](Summary& summary) {
    summary.steps = summary.steps_this_run = done;
  };
  const Summary summary =
      run_with_summary(work, describe_rows, options.folder, reporter, ranks, clock);
  reporter.say(fmt::format("{} after {}: {} of {} spectra; results in {}", summary.status,
                           format_duration(summary.wall_seconds), done, sweep.biases.size(),
                           options.folder.string()));
}

}  // namespace wigner
