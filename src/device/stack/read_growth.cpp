#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "device/stack/growth.hpp"
#include "io/checksum.hpp"
#include "tables/text.hpp"

namespace wigner {
namespace {

double read_temperature(const Section& physics) {
  if (!physics.has("temperature")) {
    physics.fail("temperature", "is missing; add it for the contacts of a device");
  }
  const double temperature = physics.positive("temperature");
  if (temperature < 1 || temperature > 3000) {
    physics.fail("temperature", fmt::format("is {:g}; give it in K, from 1 to 3000", temperature));
  }
  return temperature;
}

double read_common_mass(const Section& physics) {
  if (!physics.has("mass")) {
    physics.fail(
        "mass",
        "is missing; add it, such as 0.067 for GaAs, or give each layer a material or a mass");
  }
  const double mass = physics.positive("mass");
  if (mass < 1e-3 || mass > 20) {
    physics.fail("mass",
                 fmt::format("is {:g}; give it in electron masses, from 0.001 to 20", mass));
  }
  return mass;
}

std::shared_ptr<const MaterialTable> read_materials(const Section& device) {
  auto table = std::make_shared<MaterialTable>();
  if (!device.has("materials_file")) return table;
  const std::filesystem::path path = device.file("materials_file");
  device.blame("materials_file", [&] {
    const std::string bytes =
        device.ranks().from_root([&] { return read_file(path, max_deck_bytes); });
    table->add_file(bytes, path.string());
    device.identify("materials_file",
                    fmt::format("a file with the checksum {:08x}", checksum(bytes)));
  });
  return table;
}

/// Also checks every name, and that all are of one crystal.
std::string thickest_material(const std::vector<LayerRow>& rows, Growth& growth) {
  std::map<std::string, double> totals;
  std::string thickest;
  for (const LayerRow& row : rows) {
    for (const char* key : {"material", "material_to"}) {
      if (row.word(key).empty()) continue;
      std::string crystal;
      try {
        crystal = Compound(*growth.table, row.word(key)).crystal();
      } catch (const InputError& error) {
        row.fail(key, error.what());
      }
      if (growth.crystal.empty()) growth.crystal = crystal;
      if (crystal == growth.crystal) continue;
      row.fail(key, fmt::format("{} is {}, and the layers before it are {}; the table cannot align "
                                "their bands. Give this layer's band_offset and mass instead",
                                row.word(key), crystal, growth.crystal));
    }
    const std::string material = row.word("material");
    if (material.empty() || !row.word("material_to").empty()) continue;
    totals[material] += row.number("thickness").value_or(0);
    if (thickest.empty() || totals[material] > totals[thickest] + 1e-9) thickest = material;
  }
  return thickest.empty() ? "none" : thickest;
}

}  // namespace

double Growth::strain_of(const Compound& compound, const LayerRow& row) const {
  const double lattice = compound[Figure::lattice];
  return row.number("strain").value_or(substrate_lattice.value_or(lattice) / lattice - 1);
}

Growth read_growth(const Deck& deck, const std::vector<LayerRow>& rows) {
  const Section physics = deck.section("physics"), device = deck.section("device");
  if (physics.text("units") != "nano") physics.fail("units", "a device needs \"nano\" units");
  const auto is_named = [](const LayerRow& row) { return !row.word("material").empty(); };
  const auto named = std::ranges::find_if(rows, is_named);
  Growth growth;
  for (const LayerRow& row : rows) {
    if (is_named(row) || row.number("mass")) continue;
    if (named != rows.end() && !physics.has("mass")) {
      row.fail("material", "is missing; name one, or give the layer's band_offset and mass");
    }
    growth.mass = read_common_mass(physics);
  }
  growth.temperature = read_temperature(physics);
  if (device.has("nonparabolic")) growth.nonparabolic = device.flag("nonparabolic", true);
  if (named == rows.end()) return growth;

  growth.table = read_materials(device);
  const std::string substrate = device.text("substrate", thickest_material(rows, growth));
  if (substrate != "none") {
    const Compound base =
        device.blame("substrate", [&] { return Compound(*growth.table, substrate); });
    if (base.crystal() != growth.crystal) {
      device.fail("substrate", fmt::format("is {}, and the layers are {}; name the relaxed buffer "
                                           "that they were grown on",
                                           base.crystal(), growth.crystal));
    }
    growth.substrate_lattice = base[Figure::lattice];
  }
  const Compound first(*growth.table, named->word("material"));
  growth.zero = first.conduction_edge(growth.temperature, growth.strain_of(first, *named));
  growth.summary = fmt::format("band edges count from that of {} at {:g} K; {} (device.substrate)",
                               named->word("material"), growth.temperature,
                               substrate == "none" ? "no strain" : "strained to " + substrate);
  if (growth.crystal == "wurtzite") {
    growth.c_sign = device.choice("c_axis", {"right", "left"}, "right") == 0 ? 1 : -1;
    growth.summary +=
        fmt::format("; the {} layer lies at the bottom of a metal-polar wafer (device.c_axis)",
                    growth.c_sign > 0 ? "first" : "last");
  }
  return growth;
}

}  // namespace wigner
