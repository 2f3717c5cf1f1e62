#include "device/stack/layer_row.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "device/stack/layers_file.hpp"
#include "device/stack/medium.hpp"
#include "tables/characters.hpp"

namespace wigner {
namespace {

constexpr std::size_t most_layers = 2000;

std::vector<LayerRow> read_deck_rows(const Section& device) {
  std::vector<LayerRow> rows;
  for (const Section& table : device.sections("layers")) {
    LayerRow& row = rows.emplace_back();
    row.place = [table](const std::string& key) { return table.where(key); };
    row.ordinal = rows.size();
    if (!table.has("material") && !table.has("fermi_level")) {
      // The resolved deck shows these defaults, and a restart compares them.
      table.number("doping_cm3", 0);
      table.number("permittivity", Medium{}.permittivity);
      table.number("band_offset", 0);
    }
    for (const LayerKey& key : layer_keys()) {
      const std::string name(key.name);
      if (!table.has(name)) continue;
      if (key.kind == LayerKey::Kind::text) {
        row.words[name] = table.text(name);
      } else {
        row.numbers[name] = table.number(name);
      }
    }
  }
  return rows;
}

/// A group is a run of rows with one `group` name, or with no name and one `repeat`.
std::vector<LayerRow> repeat_groups(const std::vector<LayerRow>& rows) {
  std::vector<LayerRow> all;
  for (auto first = rows.begin(); first != rows.end();) {
    const std::string group = first->word("group");
    const auto end = std::find_if(first + 1, rows.end(), [&](const LayerRow& row) {
      return row.word("group") != group ||
             (group.empty() &&
              row.number("repeat").value_or(1) != first->number("repeat").value_or(1));
    });
    std::optional<double> times;
    for (const LayerRow& row : std::span(first, end)) {
      const std::optional<double> given = row.number("repeat");
      if (!given) continue;
      if (*given < 1 || *given != std::floor(*given) || *given > most_layers) {
        row.fail("repeat",
                 fmt::format("is {:g}; give a whole number from 1 to {}", *given, most_layers));
      }
      if (*given != times.value_or(*given)) {
        row.fail("repeat", "differs from that of its group; give it once, or the same in each row");
      }
      if (*given > 1 && end - first == 1) {
        row.fail("repeat",
                 "would repeat this layer alone. Give each layer of the group the same repeat, or "
                 "the same group name");
      }
      times = given;
    }
    for (int time = 0; time < times.value_or(1); ++time) {
      all.insert(all.end(), first, end);
      if (all.size() > most_layers) {
        (end - 1)->fail("", fmt::format("takes the stack past {} layers; use fewer", most_layers));
      }
    }
    first = end;
  }
  return all;
}

}  // namespace

std::span<const LayerKey> layer_keys() {
  using enum LayerKey::Kind;
  static constexpr LayerKey keys[] = {
      {"name", text, "for messages and plots", "layer,layer name,label"},
      {"material", text, "as in GaAs or Al0.3Ga0.7As", "material from,composition,compound"},
      {"material_to", text, "that of a graded layer's right face", "graded to,to material"},
      {"thickness", length, "in nm", "width,length,d,layer thickness"},
      {"band_offset", energy, "of the conduction band, in eV",
       "offset,height,barrier height,band edge,conduction band offset,conduction band edge,ec"},
      {"band_offset_to", energy, "that of a graded layer's right face", ""},
      {"mass", mass, "at the band edge, in electron masses", "effective mass,electron mass,m"},
      {"mass_to", mass, "that of a graded layer's right face", ""},
      {"band_gap", energy, "in eV, for Kane's non-parabolicity", "gap,eg,energy gap"},
      {"permittivity", number, "relative",
       "epsilon,eps,eps r,dielectric constant,relative permittivity"},
      {"doping_cm3", density, "donors",
       "doping,donors,nd,n d,n doping,donor density,donor concentration,doping "
       "concentration,doping level"},
      {"acceptors_cm3", density, "ionised acceptors",
       "acceptors,na,n a,p doping,acceptor density,acceptor concentration"},
      {"sheet_charge_cm2", sheet, "positive charges at the layer's left face",
       "sheet charge,delta doping,doping cm2"},
      {"fermi_level", energy, "a contact's, in eV from its band edge",
       "fermi energy,ef,chemical potential"},
      {"mobility_cm2_per_Vs", mobility, "sets the layer's relaxation time",
       "mobility,electron mobility"},
      {"strain", strain, "in the plane, in place of the substrate's", ""},
      {"polarisation", polarisation, "the whole one along c, in C/m^2", "polarization"},
      {"repeat", number, "how often its group of layers occurs", "repeats,repetitions,periods"},
      {"group", text, "joins neighbouring layers for repeat", ""},
  };
  return keys;
}

std::optional<double> LayerRow::number(const std::string& key) const {
  return numbers.contains(key) ? std::optional(numbers.at(key)) : std::nullopt;
}

std::string LayerRow::word(const std::string& key) const {
  return words.contains(key) ? words.at(key) : "";
}

std::string LayerRow::where(const std::string& key) const {
  const std::string name = word("name");
  return fmt::format("{} (layer {}{})", place(key), ordinal,
                     name.empty() ? "" : ", " + excerpt(name));
}

void LayerRow::fail(const std::string& key, const std::string& message) const {
  throw InputError(fmt::format("{}: {}", where(key), message));
}

std::vector<LayerRow> read_layer_rows(const Section& device, std::string& summary) {
  const bool has_file = device.has("layers_file");
  if (has_file && device.has("layers")) {
    device.fail("layers_file", "cannot go with device.layers; keep one of them");
  }
  std::vector<LayerRow> rows =
      repeat_groups(has_file ? read_layers_file(device, summary) : read_deck_rows(device));
  if (rows.size() < 3) {
    device.fail(
        has_file ? "layers_file" : "layers",
        fmt::format("has {} entries; list two contacts with at least one layer between them",
                    rows.size()));
  }
  return rows;
}

}  // namespace wigner
