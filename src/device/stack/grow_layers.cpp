#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "device/stack/growth.hpp"

namespace wigner {
namespace {

/// 1 C/m², in charges per nm².
constexpr double coulombs_per_m2 = 1e-18 / 1.602176634e-19;

/// What a composition gives, in the deck's units.
struct Figures {
  double band_offset = 0, mass = 0, gap = 0;
  double permittivity = Medium{}.permittivity;
  double polarisation = 0;
};

void check_range(const LayerRow& row, const std::string& key, double least, double most,
                 std::string_view unit) {
  const std::optional<double> value = row.number(key);
  if (!value || (*value >= least && *value <= most)) return;
  row.fail(key, fmt::format("is {:g}; give it {}, from {:g} to {:g}", *value, unit, least, most));
}

void check_density(const LayerRow& row, const std::string& key) {
  const double density = row.number(key).value_or(0);
  if (density < 0)
    row.fail(key, "is negative; give donors as doping_cm3, and acceptors as acceptors_cm3");
  if (density > 1e21) {
    row.fail(key, fmt::format("is {:g}, which looks like 1/m^3; give it in 1/cm^3 ({:g})", density,
                              density * 1e-6));
  }
  if (density > 0 && density < 1e10) {
    row.fail(key,
             fmt::format("is {:g}, which looks like another unit; give it in 1/cm^3, as in 2e18",
                         density));
  }
}

void check_row(const LayerRow& row, const Growth& growth) {
  if (!row.number("thickness")) row.fail("thickness", "is missing; add it, in nm");
  if (row.number("thickness") <= 0) row.fail("thickness", "must be positive; or remove the layer");
  check_range(row, "thickness", 0.05, 1e5, "in nm");
  for (const char* key : {"band_offset", "band_offset_to", "fermi_level"}) {
    if (std::abs(row.number(key).value_or(0)) <= 10) continue;
    row.fail(key, fmt::format("is {:g}, which looks like meV; give it in eV", *row.number(key)));
  }
  for (const char* key : {"mass", "mass_to"}) check_range(row, key, 1e-3, 20, "in electron masses");
  for (const char* key : {"doping_cm3", "acceptors_cm3"}) check_density(row, key);
  check_range(row, "band_gap", 0.05, 1e6, "in eV");
  check_range(row, "mobility_cm2_per_Vs", 1, 1e8, "in cm^2/(V s)");
  check_range(row, "strain", -0.1, 0.1, "as a fraction");
  check_range(row, "polarisation", -2, 2, "in C/m^2");
  check_range(row, "sheet_charge_cm2", -1e15, 1e15, "in charges per cm^2");
  if (const double sheet = row.number("sheet_charge_cm2").value_or(0);
      sheet != 0 && std::abs(sheet) < 1e6) {
    row.fail(
        "sheet_charge_cm2",
        fmt::format("is {:g}, which looks like another unit; give charges per cm^2, as in 1e12",
                    sheet));
  }
  if (const double permittivity = row.number("permittivity").value_or(1); permittivity < 1) {
    row.fail("permittivity",
             fmt::format("is {:g}; give the relative one, such as 12.9 for GaAs", permittivity));
  }
  if (!row.word("material").empty()) return;
  if (!row.word("material_to").empty())
    row.fail("material_to", "needs a material to start from; add it");
  if (row.number("strain"))
    row.fail("strain", "needs a material to act on; name one, or remove it");
  if (growth.crystal == "wurtzite" && !row.number("polarisation")) {
    row.fail("polarisation", "is missing in a polar stack; add it, or name the layer's material");
  }
}

Figures figures_of(const Compound& compound, const LayerRow& row, const Growth& growth) {
  const double strain = growth.strain_of(compound, row);
  return {compound.conduction_edge(growth.temperature, strain) - growth.zero,
          compound[Figure::mass], compound.gap(Figure::gap, growth.temperature).value(),
          compound[Figure::permittivity], compound.polarisation(strain)};
}

/// The figures at a share of a row's thickness. It holds all that it needs, and may be kept.
class RowFigures {
 public:
  RowFigures(const LayerRow& row, Growth growth) : row_{row.numbers}, growth_(std::move(growth)) {
    if (row.word("material").empty()) return;
    const Compound left(*growth_.table, row.word("material"));
    ends_ = {left, left};
    if (row.word("material_to").empty()) return;
    (*ends_)[1] = Compound(*growth_.table, row.word("material_to"));
    const auto in_alloy = Compound::in_one_alloy(*growth_.table, left, (*ends_)[1]);
    is_one_alloy_ = in_alloy.has_value();
    if (in_alloy) ends_ = in_alloy;
  }

  const std::optional<std::array<Compound, 2>>& ends() const { return ends_; }

  Figures operator()(double share) const {
    Figures found = from_table(share);
    const auto replace = [&](double Figures::*figure, const std::string& key) {
      const std::optional<double> left = row_.number(key), right = row_.number(key + "_to");
      if (!left && !right) return;
      const double start = left ? *left : from_table(0).*figure;
      found.*figure = start + share * (right.value_or(start) - start);
    };
    replace(&Figures::band_offset, "band_offset");
    replace(&Figures::mass, "mass");
    replace(&Figures::gap, "band_gap");
    replace(&Figures::permittivity, "permittivity");
    replace(&Figures::polarisation, "polarisation");
    return found;
  }

 private:
  Figures from_table(double share) const {
    if (!ends_) return {.mass = growth_.mass};
    if (is_one_alloy_) return figures_of((*ends_)[0].towards((*ends_)[1], share), row_, growth_);
    // The table knows no alloy of four elements, so between two alloys each figure is linear.
    Figures found = figures_of((*ends_)[0], row_, growth_);
    const Figures right = figures_of((*ends_)[1], row_, growth_);
    for (const auto figure : {&Figures::band_offset, &Figures::mass, &Figures::gap,
                              &Figures::permittivity, &Figures::polarisation}) {
      found.*figure += share * (right.*figure - found.*figure);
    }
    return found;
  }

  LayerRow row_;
  Growth growth_;
  std::optional<std::array<Compound, 2>> ends_;
  bool is_one_alloy_ = false;
};

bool is_graded(const LayerRow& row) {
  return !row.word("material_to").empty() || row.number("band_offset_to") || row.number("mass_to");
}

Layer layer_of(const LayerRow& row, const RowFigures& figures, const Growth& growth) {
  const double thickness = row.number("thickness").value();
  const Medium common{
      .doping = per_cm3 *
                (row.number("doping_cm3").value_or(0) - row.number("acceptors_cm3").value_or(0)),
      .mobility = cm2_per_volt_second * row.number("mobility_cm2_per_Vs").value_or(0)};
  const auto medium_at = [figures, thickness, common, c_sign = growth.c_sign,
                          is_polar = growth.crystal == "wurtzite",
                          nonparabolic = growth.nonparabolic](double depth) {
    const Figures here = figures(depth / thickness);
    Medium medium = common;
    medium.band_offset = here.band_offset;
    medium.permittivity = here.permittivity;
    medium.mass = here.mass * device_units.electron_mass;
    medium.nonparabolicity = nonparabolic && here.gap > 0 ? 1 / here.gap : 0;
    if (is_polar) {
      constexpr double step = 1e-3;  // nm
      const double rise = figures((depth + step) / thickness).polarisation -
                          figures((depth - step) / thickness).polarisation;
      medium.doping -= c_sign * coulombs_per_m2 * rise / (2 * step);
    }
    return medium;
  };
  Layer layer(thickness, medium_at(0));
  if (is_graded(row)) layer.grade = medium_at;
  layer.sheet_charge = per_cm2 * row.number("sheet_charge_cm2").value_or(0);
  layer.name = row.word("name");
  layer.material = row.word("material");
  if (!row.word("material_to").empty()) layer.material += " to " + row.word("material_to");
  return layer;
}

/// A Fermi level stands for the doping that gives it.
void apply_fermi_level(const LayerRow& row, double temperature, Layer& layer, Warnings& warnings) {
  const double level = row.number("fermi_level").value();
  const double doping = layer.density(level, temperature);
  if (layer.grade || doping < 1e14 * per_cm3 || doping > 1e21 * per_cm3) {
    row.fail("fermi_level",
             fmt::format("is {:g} eV, which means {:.2g} electrons per cm^3. A contact is uniform "
                         "and holds 1e14 to 1e21; count the level from its own band edge",
                         level, doping / per_cm3));
  }
  if (layer.doping != 0 && std::abs(layer.doping / doping - 1) > 0.02) {
    warnings.push_back(fmt::format(
        "{} needs a doping of {:.3g} per cm^3, which replaces the given one; keep one of the two",
        row.where("fermi_level"), doping / per_cm3));
  }
  layer.doping = doping;
}

void check_contact(const LayerRow& row, const Layer& layer) {
  if (layer.grade) {
    row.fail(
        "",
        "is a contact, which goes on for ever and cannot be graded; add a uniform layer beyond it");
  }
  if (layer.doping <= 0) {
    row.fail(
        layer.doping < 0 ? "acceptors_cm3" : "doping_cm3",
        fmt::format("{}, but the first and last layers are the contacts, which supply the "
                    "electrons; dope this one, as in doping_cm3 = 2e18, or give its fermi_level",
                    layer.doping < 0 ? "makes the layer p-type" : "is 0"));
  }
  if (layer.doping < 1e14 * per_cm3 * (1 - 1e-9)) {
    row.fail("doping_cm3", fmt::format("is {:g}, which looks like another unit; give it in 1/cm^3, "
                                       "as in 2e18. A contact needs 1e14 or more",
                                       layer.doping / per_cm3));
  }
}

/// Where the one band that is solved, or the strain that is assumed, does not describe a layer.
void warn_of_material(const LayerRow& row, const Compound& compound, const std::string& name,
                      const Growth& growth, std::set<std::string>& told, Warnings& warnings) {
  const double direct = compound.gap(Figure::gap, growth.temperature).value();
  const double x = compound.gap(Figure::gap_x, growth.temperature).value_or(HUGE_VAL);
  const double l = compound.gap(Figure::gap_l, growth.temperature).value_or(HUGE_VAL);
  if (std::min(x, l) < direct && told.insert("valley " + name).second) {
    warnings.push_back(fmt::format(
        "{}: the {} valley of {} lies {:.2f} eV below the Gamma valley, which alone is solved. "
        "Current through it is missing, above all past the peak and in barriers over 2 nm",
        row.where("material"), x < l ? "X" : "L", name, direct - std::min(x, l)));
  }
  // Layers relax at about this product of strain and thickness, in nm, or sooner.
  constexpr double most_misfit = 0.4;
  const double strain = growth.strain_of(compound, row),
               thickness = row.number("thickness").value();
  if (!row.number("strain") && !is_graded(row) && std::abs(strain) > 3e-3 &&
      std::abs(strain) * thickness > most_misfit && told.insert("strain " + name).second) {
    warnings.push_back(fmt::format(
        "{}: {:g} nm of {} would hardly hold a strain of {:.1f}%; give the layer's strain (0 if it "
        "has relaxed), or another device.substrate",
        row.where("material"), thickness, name, 100 * strain));
  }
}

void warn_of_holes(const LayerRow& row, const Layer& layer, double gap, Warnings& warnings) {
  const double hump = -device_units.coulomb * layer.doping * layer.thickness * layer.thickness /
                      (8 * layer.permittivity);
  if (!row.number("acceptors_cm3") || hump < (gap > 0 ? gap : 1.4)) return;
  warnings.push_back(fmt::format(
      "{} bends the band by {:.2g} eV or more, so the layer would hold holes, which the model "
      "lacks; only a p-layer that is depleted throughout is right",
      row.where("acceptors_cm3"), hump));
}

}  // namespace

std::vector<Layer> grow_layers(const std::vector<LayerRow>& rows, const Growth& growth,
                               Warnings& warnings) {
  std::vector<Layer> layers;
  std::set<std::string> told;
  double last_polarisation = 0;
  for (const LayerRow& row : rows) {
    check_row(row, growth);
    const RowFigures figures(row, growth);
    Layer& layer = layers.emplace_back(layer_of(row, figures, growth));
    if (layers.size() == 1 && layer.sheet_charge != 0) {
      row.fail("sheet_charge_cm2",
               "lies at a layer's left face, and the first has none; give it to the next layer");
    }
    const double drop = layers.size() == 1 ? 0 : last_polarisation - figures(0).polarisation;
    if (std::abs(drop) > 1e-12) layer.sheet_charge += growth.c_sign * coulombs_per_m2 * drop;
    last_polarisation = figures(1).polarisation;

    if (row.number("fermi_level")) apply_fermi_level(row, growth.temperature, layer, warnings);
    if (&row == &rows.front() || &row == &rows.back()) check_contact(row, layer);
    if (told.insert(row.where("")).second) warn_of_holes(row, layer, figures(0).gap, warnings);
    for (const int side : {0, 1}) {
      const std::string name = row.word(side == 0 ? "material" : "material_to");
      if (!name.empty())
        warn_of_material(row, figures.ends().value()[side], name, growth, told, warnings);
    }
  }
  return layers;
}

}  // namespace wigner
