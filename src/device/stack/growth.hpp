#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "deck/deck.hpp"
#include "device/stack/compound.hpp"
#include "device/stack/layer.hpp"
#include "device/stack/layer_row.hpp"

namespace wigner {

/// What the layers of one wafer share.
struct Growth {
  double temperature = 0;
  /// In electron masses, for layers that name no material and give none.
  double mass = 0;
  bool nonparabolic = true;

  // The rest is for layers that name a material.
  std::shared_ptr<const MaterialTable> table;
  std::string crystal;
  std::optional<double> substrate_lattice;
  /// The conduction edge that counts as 0, on the table's scale.
  double zero = 0;
  /// +1 if the c axis points along x, else −1.
  double c_sign = 1;
  /// These choices, in words.
  std::string summary;

  /// In the plane of the layers.
  double strain_of(const Compound& compound, const LayerRow& row) const;
};

/// Collective.
Growth read_growth(const Deck& deck, const std::vector<LayerRow>& rows);

/// One layer for each row. Throws InputError for a row that is impossible.
std::vector<Layer> grow_layers(const std::vector<LayerRow>& rows, const Growth& growth,
                               Warnings& warnings);

}  // namespace wigner
