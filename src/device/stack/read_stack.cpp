#include "device/stack/read_stack.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "device/stack/describe.hpp"
#include "device/stack/growth.hpp"

namespace wigner {
namespace {

/// The row that holds x.
const LayerRow& row_at(const std::vector<LayerRow>& rows, double x) {
  for (const LayerRow& row : rows) {
    if ((x -= row.number("thickness").value()) < 0) return row;
  }
  return rows.back();
}

void check_fermi_levels(const std::vector<LayerRow>& rows, const Stack& stack) {
  double x = 0;
  for (const LayerRow& row : rows) {
    const double thickness = row.number("thickness").value();
    const double middle = std::exchange(x, x + thickness) + thickness / 2;
    if (row.number("fermi_level") && middle > stack.inner_face(0) && middle < stack.inner_face(1)) {
      row.fail("fermi_level", "is for the contacts; give an inner layer its doping_cm3");
    }
  }
}

/// A linear drop knows of no charge between the contacts, and of no depletion within them.
void warn_of_ignored_charge(const std::vector<LayerRow>& rows, const Stack& stack, double voltage,
                            Warnings& warnings) {
  constexpr std::string_view cure = "set device.self_consistent = true";
  constexpr double slight_bending = 2e-3;  // eV
  const std::vector<Layer>& layers = stack.layers();
  const double length = stack.inner_face(1) - stack.inner_face(0);
  double total = 0, largest = 0, place = 0;
  for (std::size_t i = 1; i < layers.size(); ++i) {
    const double from = stack.faces()[i], to = stack.faces()[i + 1];
    const double charge =
        std::abs(layers[i].sheet_charge) +
        (i + 1 < layers.size() ? std::abs(stack.mean_doping(from, to)) * (to - from) : 0);
    total += charge;
    if (charge > largest) place = from + 1e-3;
    largest = std::max(largest, charge);
  }
  const double permittivity = stack.mean_permittivity(stack.inner_face(0), stack.inner_face(1));
  if (device_units.coulomb * total * length / (4 * permittivity) > slight_bending) {
    warnings.push_back(fmt::format(
        "{}: a linear drop ignores its doping or sheet charge, and spreads the bias evenly from "
        "x = {:g} to {:g} nm, so the current may be far off; {}",
        row_at(rows, place).where(""), stack.inner_face(0), stack.inner_face(1), cure));
    return;
  }
  for (const int side : {0, 1}) {
    const double depth = depletion_depth(stack.contact(side), voltage, length);
    if (stack.caps(side).empty() || depth < length) continue;
    warnings.push_back(fmt::format(
        "{}: a linear drop takes it for a contact, but its doping is too light for that: the bias "
        "would deplete {:.0f} nm of it; {}",
        row_at(rows, stack.inner_face(side) + (side == 0 ? -1e-3 : 1e-3)).where(""), depth, cure));
    return;
  }
}

}  // namespace

StackModel read_stack(const Deck& deck, const std::vector<double>& biases, Warnings& warnings) {
  const Section device = deck.section("device");
  const double largest_bias = std::max(-std::ranges::min(biases), std::ranges::max(biases));
  if (largest_bias > 20) {
    device.fail("bias",
                fmt::format("reaches {:g}, which looks like mV; give it in V", largest_bias));
  }
  std::string file_summary;
  const std::vector<LayerRow> rows = read_layer_rows(device, file_summary);
  const Growth growth = read_growth(deck, rows);
  const std::vector<Layer> layers = grow_layers(rows, growth, warnings);
  const Stack whole(layers, {layers.front().mass, growth.temperature});

  const bool self_consistent = device.flag("self_consistent", growth.table != nullptr);
  const double voltage = largest_bias + std::abs(whole.without_caps(0).right_potential(0));
  StackModel model{whole.without_caps(self_consistent ? voltage : 0), self_consistent};
  check_fermi_levels(rows, whole.without_caps(0));
  if (!self_consistent) warn_of_ignored_charge(rows, model.stack, voltage, warnings);
  model.description = describe(model.stack);
  for (const std::string& line : {growth.summary, file_summary}) {
    if (!line.empty()) model.description += "\n  " + line;
  }
  return model;
}

}  // namespace wigner
