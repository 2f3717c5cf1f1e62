#include "device/studies/keys.hpp"

#include "device/stack/keys.hpp"
#include "reading/readers.hpp"

namespace wigner {

Keys program_keys() {
  const Keys own{
      {"device.bias", "in V: a number, a list, a range, or a formula in t"},
      {"device.bias.from", "the first bias of a range"},
      {"device.bias.to", "the last"},
      {"device.bias.step", "between its biases"},
      {"device.self_consistent", "whether Poisson's equation shapes the bands"},
      {"device.sweep_back", "go through the biases again in reverse"},
      {"device.refine", "biases of the sweep to repeat on a finer grid"},
      {"device.march", "test each steady state by marching in time"},
      {"device.relax_leads", "whether a self-consistent device has collisions in its leads"},
      {"device.lead_tau", "their relaxation time, in fs"},
      {"device.solver", "wigner, or coherent for scattering states with no collisions"},
      {"device.series_resistance_ohm_cm2", "between the source of the bias and the device"},
      {"device.frequencies_THz", "of the small signal, for wigner ac"},
      {"device.channels", "transverse energies that are solved for where the masses differ"},
      {"device.mass_energy", "at which non-parabolic layers get their one mass, in eV"},
      {"device.contact_length", "how far the domain reaches into each contact, in nm"},
      {"device.edge_width", "over which band offsets are rounded, in nm"},
  };
  return run_keys() + own + stack_keys();
}

}  // namespace wigner
