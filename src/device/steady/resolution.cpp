#include "device/steady/resolution.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace wigner {
namespace {

constexpr double hbar = device_units.hbar;

/// The nearest multiple of 8 whose other factors FFTW likes, but no huge one.
Index transform_size(double wanted) {
  const auto is_smooth = [](Index n) {
    for (const Index prime : {2, 3, 5, 7}) {
      while (n % prime == 0) n /= prime;
    }
    return n == 1;
  };
  Index size = 8 * std::llround(std::clamp(wanted / 8, 2.0, 1e6));
  while (!is_smooth(size)) size += 8;
  return size;
}

double largest_drop(const Device& device) {
  return std::max(std::abs(device.stack.right_potential(device.lowest_bias)),
                  std::abs(device.stack.right_potential(device.highest_bias)));
}

/// The lowest band edge and the highest one.
std::array<double, 2> band_range(const Stack& stack) {
  std::array<double, 2> range{HUGE_VAL, -HUGE_VAL};
  for (const Layer& layer : stack.layers()) {
    for (const int side : {0, 1}) {
      const double edge = layer.at_face(side).band_offset;
      range = {std::min(range[0], edge), std::max(range[1], edge)};
    }
  }
  return range;
}

/// This many k_B T above the higher of the contacts' Fermi levels, or band edges.
double occupied_top(const Stack& stack, double thermal_energies) {
  const auto top = [&](int side) {
    return stack.contact(side).band_offset + std::max(stack.fermi_level(side), 0.0);
  };
  return std::max(top(0), top(1)) + thermal_energies * stack.gas().thermal_energy();
}

/// Of the electrons that matter, at the extreme biases.
double fastest_wavevector(const Device& device) {
  const Stack& stack = device.stack;
  const auto [lowest, highest] = band_range(stack);
  return stack.gas().wavevector(std::max(highest, occupied_top(stack, 8)) - lowest +
                                largest_drop(device));
}

/// ln(m₊/m₋) at the largest step of the mass.
double mass_contrast(const Device& device) {
  const Stack& stack = device.stack;
  double contrast = 0;
  for (std::size_t i = 1; i < stack.layers().size(); ++i) {
    const double left = device.mass(i - 1, stack.layers()[i - 1].thickness);
    contrast = std::max(contrast, std::abs(std::log(left / device.mass(i, 0))));
  }
  return contrast;
}

/// The product of k_max and the edge width. In u a step of the mass makes ψ itself jump, so the
/// filter must have cut more of it off by k_max.
double edge_sharpness(const Device& device) {
  double lightest = device.stack.gas().mass();
  for (std::size_t i = 0; i < device.stack.layers().size(); ++i) {
    lightest = std::min(lightest, device.mass(i, 0));
  }
  return (1.55 + 2.7 * std::tanh(mass_contrast(device))) *
         std::sqrt(device.stack.gas().mass() / lightest);
}

/// k_max must hold the fastest electrons with their tails, and resolve the decay under each step.
double needed_k_max(const Device& device) {
  double highest_step = 0;
  for (const BandStep& step : device.stack.band_steps()) {
    highest_step = std::max(highest_step, std::abs(step.height));
  }
  const double sharpest = device.stack.gas().wavevector(highest_step);
  // The edge width that the steps ask for is about the same whether or not the mass has any.
  const double scale = std::max(1.0, 0.8 * edge_sharpness(device) / 1.55);
  return std::max(2.1 * fastest_wavevector(device), 3.3 * scale * sharpest);
}

Axis choose_x(const Device& device, const Refinement& refinement, const Axis& k) {
  const Stack& stack = device.stack;
  const Overrides& given = device.overrides;
  // A given number of cells keeps its spacing, so its domain does not follow η.
  const double eta_max = k.max_frequency() / (given.x_cells ? refinement.coherence : 1);
  const auto end = [&](int side) {
    if (const std::optional<double>& given_end = side == 0 ? given.x_min : given.x_max) {
      return *given_end;
    }
    const double sign = side == 0 ? -1 : 1;
    const double face = stack.inner_face(side);
    if (given.contact_length) return stretched(device, face + sign * *given.contact_length);
    const double start = stretched(device, face);
    return start + sign * std::max(std::abs(stretched(device, device.terminals[side]) - start),
                                   std::ceil(needed_contact_length(device, side, eta_max)));
  };
  Axis x{end(0), end(1)};

  double spacing =
      (0.75 - 0.25 * std::min(std::pow(mass_contrast(device), 2), 1.0)) / (k.length() / 2);
  for (const Layer& layer : stack.layers()) {
    if (!device.self_consistent || layer.doping <= 0) continue;
    spacing =
        std::min(spacing, layer.screening_length(stack.temperature()) / (5 * refinement.detail));
  }
  const double cells =
      given.x_cells ? static_cast<double>(*given.x_cells) * refinement.detail * refinement.reach
                    : x.length() / spacing;
  x.cells = 2 * static_cast<Index>(std::clamp(std::ceil(cells / 2), 4.0, 1e12));
  return x;
}

double longest_plasma_period(const Stack& stack) {
  const auto period = [&](int side) {
    const Layer& contact = stack.contact(side);
    return 2 * pi *
           std::sqrt(contact.permittivity * stack.gas(side).mass() /
                     (device_units.coulomb * contact.doping));
  };
  return std::max(period(0), period(1));
}

/// Long enough for a thermal electron to cross the domain, and for three plasma oscillations.
double test_window(const Stack& stack, const Axis& x) {
  const double crossing = x.length() / stack.gas().typical_speed(stack.lighter_doping());
  return 10 * std::ceil(std::max(crossing, 3 * longest_plasma_period(stack)) / 10);
}

/// Rounds down to two digits, so that printed values are the ones in use.
double two_digits(double value) {
  const double scale = std::pow(10, 1 - std::floor(std::log10(value)));
  return std::floor(value * scale) / scale;
}

/// Rounds down to 1, 2 or 5 times a power of ten, so that round times are whole steps.
double round_step(double step) {
  const double scale = std::pow(10, -std::floor(std::log10(step)));
  return (step * scale >= 5 ? 5 : step * scale >= 2 ? 2 : 1) / scale;
}

}  // namespace

// The absorber acts on the outer half of η. The inner half must hold the thermal wavelength, the
// coherence of a sharp Fermi edge, and the interference between the outermost steps.
double coherence_length(const Stack& stack) {
  const ElectronGas& gas = stack.gas();
  const double fermi_velocity =
      gas.velocity(gas.wavevector(std::max(stack.fermi_level(0), stack.fermi_level(1))));
  const std::vector<BandStep> steps = stack.band_steps();
  return std::max({22 / gas.wavevector(gas.thermal_energy()),
                   8 * hbar * fermi_velocity / (pi * gas.thermal_energy()),
                   steps.empty() ? 0 : 3 * (steps.back().position - steps.front().position)});
}

double stretched(const Device& device, double x) {
  const Stack& stack = device.stack;
  double u = x;
  for (std::size_t i = 1; i < stack.layers().size() && stack.faces()[i] < x; ++i) {
    const double end = i + 1 == stack.layers().size() ? x : std::min(x, stack.faces()[i + 1]);
    const double depth = end - stack.faces()[i];
    u += depth * (std::sqrt(device.mass(i, depth / 2) / stack.gas().mass()) - 1);
  }
  return u;
}

double needed_contact_length(const Device& device, int side, double eta_max) {
  if (!device.self_consistent) return 0.4 * eta_max;
  const Layer& contact = device.stack.contact(side);
  return std::max(0.4 * eta_max, depletion_depth(contact, largest_drop(device)) +
                                     6 * contact.screening_length(device.stack.temperature()));
}

double slow_wavevector(const Device& device) {
  const Stack& stack = device.stack;
  const auto [lowest, highest] = band_range(stack);
  return stack.gas().wavevector(std::max(highest, occupied_top(stack, 4)) - lowest);
}

double usual_lead_tau(const Stack& stack) { return two_digits(2 * longest_plasma_period(stack)); }

Resolution choose_resolution(const Device& device, const Refinement& refinement) {
  const Overrides& given = device.overrides;
  const ElectronGas& gas = device.stack.gas();
  const double usual_k_max = given.k_max.value_or(two_digits(1.02 * needed_k_max(device)));
  const double usual_cells = given.k_cells
                                 ? static_cast<double>(*given.k_cells)
                                 : std::min(2 * usual_k_max * coherence_length(device.stack) / pi,
                                            static_cast<double>(automatic_k_limit));
  const Index plain_cells = given.k_cells && refinement.coherence == 1
                                ? *given.k_cells
                                : transform_size(usual_cells * refinement.coherence);
  // More detail must leave η_max exactly as it is, or their effects could not be told apart.
  const auto widened = [&](double factor) {
    return factor == 1 ? plain_cells : transform_size(static_cast<double>(plain_cells) * factor);
  };
  const Index cells = widened(refinement.detail * refinement.reach);
  const double k_max = usual_k_max * static_cast<double>(cells) / static_cast<double>(plain_cells);
  const double half_cell = k_max / static_cast<double>(cells);

  Resolution chosen;
  chosen.k = {half_cell - k_max, half_cell + k_max, cells, true};
  if (!device.stack.has_one_mass()) {
    // Between unlike contacts a threshold moves with the transverse energy, which takes more.
    const double unlike = std::abs(std::log(device.stack.gas(1).mass() / gas.mass()));
    chosen.channels = given.channels.value_or(unlike > 0.2 ? 4 : 2) + refinement.more_channels;
  }
  chosen.x = choose_x(device, refinement, chosen.k);
  chosen.edge_width = given.edge_width.value_or(two_digits(edge_sharpness(device) / usual_k_max)) *
                      static_cast<double>(plain_cells) /
                      static_cast<double>(widened(refinement.detail));
  // Just enough to stop the fastest coherence before it wraps round: more reflects the slow ones.
  const double fastest = gas.velocity(fastest_wavevector(device));
  chosen.coherence_absorber = given.coherence_absorber
                                  ? *given.coherence_absorber / refinement.coherence
                                  : two_digits(25 * fastest / chosen.k.max_frequency());
  chosen.step = given.step.value_or(round_step(3 / (k_max * gas.velocity(k_max))));
  chosen.window = test_window(device.stack, chosen.x);
  return chosen;
}

std::string describe(const Device& device, const Resolution& resolution) {
  const Stack& stack = device.stack;
  const Axis& x = resolution.x;
  std::string text = fmt::format("device: {} layers, {}, {}", stack.layers().size(),
                                 device.self_consistent ? "self-consistent" : "with a linear drop",
                                 !device.scatters()             ? "ballistic"
                                 : !device.has_own_scattering() ? "ballistic between its leads"
                                                                : "with relaxation");
  const auto line = [&](std::string_view name, const std::string& value, std::string_view key) {
    text += fmt::format("\n  {:<20}{:<48}{}", name, value, key);
  };
  line("Fermi levels",
       fmt::format("{:.4f} and {:.4f} eV above the band edges", stack.fermi_level(0),
                   stack.fermi_level(1)),
       "doping_cm3");
  if (!stack.has_one_mass()) {
    line("transverse sum",
         fmt::format("{} channels, and x stretched by sqrt(m/m_left)", resolution.channels),
         "device.channels");
  }
  if (has_kane_band(stack)) {
    line("non-parabolicity", fmt::format("masses as they are at {:.4f} eV", device.mass_energy),
         "device.mass_energy");
  }
  if (device.self_consistent || device.scatters()) {
    line("terminals", fmt::format("{:g} and {:g} nm", device.terminals[0], device.terminals[1]),
         "");
  }
  if (device.series_resistance > 0) {
    line("series resistance",
         fmt::format("{:.4g} Ohm cm^2, with the outer layers'", device.series_resistance / ohm_cm2),
         "device.series_resistance_ohm_cm2");
  }
  line("x grid",
       fmt::format("{:g} to {:g} nm, {} cells of {:.3f} nm", x.min, x.max, x.cells, x.spacing()),
       "grid.x");
  line("k grid",
       fmt::format("{0:g} to {1:g} /nm, {2} cells (eta to {3:.0f} nm)", -resolution.k_max(),
                   resolution.k_max(), resolution.k.cells, resolution.k.max_frequency()),
       "grid.kx");
  line("contact length",
       fmt::format("{:g} and {:g} nm", stack.inner_face(0) - x.min,
                   x.max - stretched(device, stack.inner_face(1))),
       "device.contact_length");
  line("edge width", fmt::format("{:g} nm", resolution.edge_width), "device.edge_width");
  line("coherence absorber", fmt::format("{:g} /fs", resolution.coherence_absorber),
       "method.coherence_absorber");
  if (device.lead_tau) {
    line("lead relaxation", fmt::format("{:g} fs", *device.lead_tau), "device.lead_tau");
  }
  line("time step", fmt::format("{:g} fs", resolution.step), "time.step");
  return text;
}

}  // namespace wigner
