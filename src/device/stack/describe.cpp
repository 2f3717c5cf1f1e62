#include "device/stack/describe.hpp"

#include <fmt/format.h>

#include <cmath>
#include <optional>

#include "io/files.hpp"
#include "tables/characters.hpp"

namespace wigner {
namespace {

struct PlacedLayer {
  const Layer* layer;
  double from;
  std::string_view role;
  std::optional<double> fermi_level;
};

std::vector<PlacedLayer> placed_layers(const Stack& stack) {
  std::vector<PlacedLayer> placed;
  double x = 0;
  const auto place = [&](const Layer& layer, std::string_view role) {
    placed.push_back({&layer, x, role});
    x += layer.thickness;
  };
  for (const Layer& cap : stack.caps(0)) place(cap, "cap");
  for (const Layer& layer : stack.layers()) place(layer, "inner");
  for (const Layer& cap : stack.caps(1)) place(cap, "cap");
  for (const int side : {0, 1}) {
    PlacedLayer& contact = placed[stack.caps(0).size() + side * (stack.layers().size() - 1)];
    contact.role = "contact";
    contact.fermi_level = stack.fermi_level(side);
  }
  return placed;
}

/// In quotes, and never taken for a formula by a spreadsheet.
std::string csv_text(const std::string& text) {
  const bool is_formula = !text.empty() && is_one_of(text.front(), "=+-@\t\r");
  return fmt::format("\"{}{}\"", is_formula ? "'" : "",
                     replaced(replaced(text, "\"", "\"\""), "\n", " "));
}

}  // namespace

std::string describe(const Stack& stack) {
  constexpr std::size_t shown_at_each_end = 20;
  const std::vector<PlacedLayer> placed = placed_layers(stack);
  constexpr std::string_view columns = "\n  {:>8} {:>9} {:>9} {:>7} {:>8} {:>6} {:>10} {:>10}  {}";
  std::string text = fmt::format("stack: {} layers", placed.size()) +
                     fmt::format(fmt::runtime(columns), "x (nm)", "thick", "edge (eV)", "mass",
                                 "gap (eV)", "eps", "doping/cm3", "sheet/cm2", "layer");
  const auto figure = [](double value, std::string_view form) {
    return value == 0 ? "-" : fmt::format(fmt::runtime(form), value);
  };
  const auto add_line = [&](double x, double thickness, const Medium& medium, double sheet,
                            std::string_view label) {
    text += fmt::format(
        fmt::runtime(columns), fmt::format("{:g}", x), figure(thickness, "{:g}"),
        fmt::format("{:.4f}", medium.band_offset),
        figure(medium.mass / device_units.electron_mass, "{:.4f}"),
        figure(medium.nonparabolicity > 0 ? 1 / medium.nonparabolicity : 0, "{:.3f}"),
        figure(medium.permittivity, "{:.2f}"), figure(medium.doping / per_cm3, "{:.3g}"),
        figure(sheet / per_cm2, "{:.3g}"), label);
  };
  for (std::size_t i = 0; i < placed.size(); ++i) {
    if (i > shown_at_each_end && i + shown_at_each_end < placed.size()) {
      if (i == shown_at_each_end + 1) text += "\n       ...";
      continue;
    }
    const Layer& layer = *placed[i].layer;
    std::string label(trimmed(layer.name + "  " + layer.material));
    if (layer.mobility > 0)
      label += fmt::format("  {:g} cm^2/Vs", layer.mobility / cm2_per_volt_second);
    if (placed[i].role == "cap") label += "  (a cap, screened from the device)";
    if (const std::optional<double> level = placed[i].fermi_level) {
      label += fmt::format("  (contact, Fermi level {:+.4f} eV)", *level);
    }
    add_line(placed[i].from, layer.thickness, layer, layer.sheet_charge, trimmed(label));
    if (layer.grade)
      add_line(placed[i].from + layer.thickness, 0, layer.at_face(1), 0, "(end of the grade)");
  }
  return text;
}

void write_layers(const Stack& stack, const std::filesystem::path& folder) {
  std::string text =
      "name,material,role,from_nm,to_nm,band_offset_eV,band_offset_to_eV,mass,permittivity,"
      "doping_cm3,sheet_charge_cm2,fermi_level_eV\n";
  for (const PlacedLayer& placed : placed_layers(stack)) {
    const Layer& layer = *placed.layer;
    text += fmt::format(
        "{},{},{},{:.10g},{:.10g},{:.10g},{:.10g},{:.10g},{:.10g},{:.10g},{:.10g},{:.10g}\n",
        csv_text(layer.name), csv_text(layer.material), placed.role, placed.from,
        placed.from + layer.thickness, layer.band_offset, layer.at_face(1).band_offset,
        layer.mass / device_units.electron_mass, layer.permittivity, layer.doping / per_cm3,
        layer.sheet_charge / per_cm2, placed.fermi_level.value_or(std::nan("")));
  }
  replace_file(folder / "layers.csv", text);
}

}  // namespace wigner
