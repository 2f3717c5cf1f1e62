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

/// Of the electrons that matter, at the extreme biases.
double fastest_wavevector(const Device& device) {
  const Stack& stack = device.stack;
  const auto [lowest, highest] = std::ranges::minmax(stack.layers(), {}, &Layer::band_offset);
  double top = highest.band_offset;
  for (const int side : {0, 1}) {
    top = std::max(top, stack.contact(side).band_offset + std::max(stack.fermi_level(side), 0.0) +
                            8 * stack.gas().thermal_energy());
  }
  return stack.gas().wavevector(top - lowest.band_offset + largest_drop(device));
}

/// k_max must hold the fastest electrons with their tails, and resolve the decay under each step.
double needed_k_max(const Device& device) {
  double highest_step = 0;
  for (const BandStep& step : device.stack.band_steps()) {
    highest_step = std::max(highest_step, std::abs(step.height));
  }
  return std::max(2.1 * fastest_wavevector(device),
                  3.3 * device.stack.gas().wavevector(highest_step));
}

/// The absorber acts on the outer half of η. The inner half must hold the thermal wavelength, the
/// coherence of a sharp Fermi edge, and the interference between the outermost steps.
double needed_eta_max(const Stack& stack) {
  const ElectronGas& gas = stack.gas();
  const double fermi_velocity =
      gas.velocity(gas.wavevector(std::max(stack.fermi_level(0), stack.fermi_level(1))));
  const std::vector<BandStep> steps = stack.band_steps();
  return std::max({22 / gas.wavevector(gas.thermal_energy()),
                   8 * hbar * fermi_velocity / (pi * gas.thermal_energy()),
                   steps.empty() ? 0 : 3 * (steps.back().position - steps.front().position)});
}

double screening_length(const Stack& stack, const Layer& layer) {
  return std::sqrt(layer.permittivity * stack.gas().screening_energy(layer.doping) /
                   (device_units.coulomb * layer.doping));
}

Axis choose_x(const Device& device, const Refinement& refinement, const Axis& k) {
  const Stack& stack = device.stack;
  const Overrides& given = device.overrides;
  // A given number of cells keeps its spacing, so its domain does not follow η.
  const double eta_max = k.max_frequency() / (given.x_cells ? refinement.coherence : 1);
  const auto contact_length = [&](int side) {
    const std::optional<double>& end = side == 0 ? given.x_min : given.x_max;
    if (end) return std::abs(*end - stack.inner_face(side));
    if (given.contact_length) return *given.contact_length;
    return std::max(stack.contact(side).thickness,
                    std::ceil(needed_contact_length(device, side, eta_max)));
  };
  Axis x{given.x_min.value_or(stack.inner_face(0) - contact_length(0)),
         given.x_max.value_or(stack.inner_face(1) + contact_length(1))};
  const double given_length = x.length();
  if (refinement.full_contacts) {
    const auto needed = [&](int side) {
      return std::ceil(needed_contact_length(device, side, k.max_frequency()));
    };
    x.min = std::min(x.min, stack.inner_face(0) - needed(0));
    x.max = std::max(x.max, stack.inner_face(1) + needed(1));
  }

  double spacing = 0.75 / (k.length() / 2);
  for (const Layer& layer : stack.layers()) {
    if (!device.self_consistent || layer.doping <= 0) continue;
    spacing = std::min(spacing, screening_length(stack, layer) / (5 * refinement.detail));
  }
  const double cells = given.x_cells ? static_cast<double>(*given.x_cells) * refinement.detail *
                                           (x.length() / given_length)
                                     : x.length() / spacing;
  x.cells = 2 * static_cast<Index>(std::clamp(std::ceil(cells / 2), 4.0, 1e12));
  return x;
}

double longest_plasma_period(const Stack& stack) {
  const auto period = [&](const Layer& contact) {
    return 2 * pi *
           std::sqrt(contact.permittivity * stack.gas().mass() /
                     (device_units.coulomb * contact.doping));
  };
  return std::max(period(stack.contact(0)), period(stack.contact(1)));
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

double needed_contact_length(const Device& device, int side, double eta_max) {
  if (!device.self_consistent) return 0.4 * eta_max;
  const Layer& contact = device.stack.contact(side);
  const double depletion = std::sqrt(2 * contact.permittivity * largest_drop(device) /
                                     (device_units.coulomb * contact.doping));
  return std::max(0.4 * eta_max, depletion + 6 * screening_length(device.stack, contact));
}

double usual_lead_tau(const Stack& stack) { return two_digits(2 * longest_plasma_period(stack)); }

Index automatic_k_limit(const Device& device) { return device.self_consistent ? 400 : 720; }

Resolution choose_resolution(const Device& device, const Refinement& refinement) {
  const Overrides& given = device.overrides;
  const ElectronGas& gas = device.stack.gas();
  const double usual_k_max = given.k_max.value_or(two_digits(1.02 * needed_k_max(device)));
  const double usual_cells = given.k_cells
                                 ? static_cast<double>(*given.k_cells)
                                 : std::min(2 * usual_k_max * needed_eta_max(device.stack) / pi,
                                            static_cast<double>(automatic_k_limit(device)));
  const Index plain_cells = given.k_cells && refinement.coherence == 1
                                ? *given.k_cells
                                : transform_size(usual_cells * refinement.coherence);
  // More detail must leave η_max exactly as it is, or their effects could not be told apart.
  const Index cells = refinement.detail == 1
                          ? plain_cells
                          : transform_size(static_cast<double>(plain_cells) * refinement.detail);
  const double k_max = usual_k_max * static_cast<double>(cells) / static_cast<double>(plain_cells);
  const double half_cell = k_max / static_cast<double>(cells);

  Resolution chosen;
  chosen.k = {half_cell - k_max, half_cell + k_max, cells, true};
  chosen.x = choose_x(device, refinement, chosen.k);
  chosen.edge_width =
      given.edge_width.value_or(two_digits(1.55 / usual_k_max)) * usual_k_max / k_max;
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
                                 !device.collisions                ? "ballistic"
                                 : device.collisions_in_leads_only ? "ballistic between its leads"
                                                                   : "with relaxation");
  const auto line = [&](std::string_view name, const std::string& value, std::string_view key) {
    text += fmt::format("\n  {:<20}{:<48}{}", name, value, key);
  };
  line("Fermi levels",
       fmt::format("{:.4f} and {:.4f} eV above the band edges", stack.fermi_level(0),
                   stack.fermi_level(1)),
       "doping_cm3");
  line("x grid",
       fmt::format("{:g} to {:g} nm, {} cells of {:.3f} nm", x.min, x.max, x.cells, x.spacing()),
       "grid.x");
  line("k grid",
       fmt::format("{0:g} to {1:g} /nm, {2} cells (eta to {3:.0f} nm)", -resolution.k_max(),
                   resolution.k_max(), resolution.k.cells, resolution.k.max_frequency()),
       "grid.kx");
  line("contact length",
       fmt::format("{:g} and {:g} nm", stack.inner_face(0) - x.min, x.max - stack.inner_face(1)),
       "device.contact_length");
  line("edge width", fmt::format("{:g} nm", resolution.edge_width), "device.edge_width");
  line("coherence absorber", fmt::format("{:g} /fs", resolution.coherence_absorber),
       "method.coherence_absorber");
  if (device.collisions_in_leads_only) {
    line("lead relaxation", fmt::format("{:g} fs", device.collisions->tau), "device.lead_tau");
  }
  line("time step", fmt::format("{:g} fs", resolution.step), "time.step");
  return text;
}

}  // namespace wigner
