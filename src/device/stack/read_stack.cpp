#include "device/stack/read_stack.hpp"

#include <fmt/format.h>

#include <cmath>

#include "reading/readers.hpp"

namespace wigner {
namespace {

double read_thickness(const Section& layer) {
  const double thickness = layer.positive("thickness");
  if (thickness < 0.05 || thickness > 1e5) {
    layer.fail("thickness", fmt::format("is {:g}; give it in nm, from 0.05 to 1e5", thickness));
  }
  return thickness;
}

double read_band_offset(const Section& layer) {
  const double offset = layer.number("band_offset", 0);
  if (std::abs(offset) > 10) {
    layer.fail("band_offset", fmt::format("is {:g}, which looks like meV; give it in eV", offset));
  }
  return offset;
}

double read_doping(const Section& layer, bool is_contact) {
  const double doping = layer.number("doping_cm3", 0);
  if (doping < 0) layer.fail("doping_cm3", "is negative; the model has donors and electrons only");
  if (doping == 0 && is_contact) {
    layer.fail("doping_cm3",
               "is 0, but the first and last layers are the contacts, which supply the electrons; "
               "dope this one, as in doping_cm3 = 2e18");
  }
  if (doping > 1e21) {
    layer.fail("doping_cm3",
               fmt::format("is {:g}, which looks like 1/m^3; give it in 1/cm^3 ({:g})", doping,
                           doping * 1e-6));
  }
  if (doping > 0 && doping < (is_contact ? 1e14 : 1e10)) {
    layer.fail(
        "doping_cm3",
        fmt::format("is {:g}, which looks like another unit; give it in 1/cm^3, as in 2e18{}",
                    doping, is_contact ? ". A contact needs 1e14 or more" : ""));
  }
  return doping * per_cm3;
}

double read_permittivity(const Section& layer) {
  const double permittivity = layer.number("permittivity", Layer{}.permittivity);
  if (permittivity < 1) {
    layer.fail("permittivity",
               fmt::format("is {:g}; give the relative one, such as 12.9 for GaAs", permittivity));
  }
  return permittivity;
}

ElectronGas read_gas(const Deck& deck) {
  const Section physics = deck.section("physics");
  if (physics.text("units") != "nano") physics.fail("units", "a device needs \"nano\" units");
  if (!physics.has("mass")) physics.fail("mass", "is missing; add it, such as 0.067 for GaAs");
  const double mass = physics.positive("mass");
  if (mass < 1e-3 || mass > 20) {
    physics.fail("mass",
                 fmt::format("is {:g}; give it in electron masses, from 0.001 to 20", mass));
  }
  require_temperature(deck, "the contacts of a device");
  const double temperature = physics.positive("temperature");
  if (temperature < 1 || temperature > 3000) {
    physics.fail("temperature", fmt::format("is {:g}; give it in K, from 1 to 3000", temperature));
  }
  return {mass * device_units.electron_mass, temperature};
}

}  // namespace

Stack read_stack(const Deck& deck) {
  const Section device = deck.section("device");
  const std::vector<Section> tables = device.sections("layers");
  if (tables.size() < 3) {
    device.fail("layers", fmt::format("has {} entries; list two contacts with at least one layer "
                                      "between them",
                                      tables.size()));
  }
  std::vector<Layer> layers;
  for (const Section& table : tables) {
    const bool is_contact = layers.empty() || layers.size() + 1 == tables.size();
    layers.push_back({read_thickness(table), read_band_offset(table),
                      read_doping(table, is_contact), read_permittivity(table)});
  }
  return {layers, read_gas(deck)};
}

}  // namespace wigner
