#pragma once

#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "deck/section.hpp"

namespace wigner {

/// A key of a layer, which is also a column of a layers file.
struct LayerKey {
  enum class Kind {
    text,
    number,
    length,
    energy,
    density,
    sheet,
    mobility,
    mass,
    polarisation,
    strain
  };

  std::string_view name;
  Kind kind;
  std::string_view meaning;
  /// What else people call it, in lower case and parted by commas.
  std::string_view other_names;
};

std::span<const LayerKey> layer_keys();

/// One layer as the user gave it, in the deck's units.
struct LayerRow {
  std::map<std::string, double> numbers;
  std::map<std::string, std::string> words;
  /// "file:line: key".
  std::function<std::string(const std::string& key)> place;
  /// From 1, as in the deck or the file.
  std::size_t ordinal = 0;

  std::optional<double> number(const std::string& key) const;
  /// Empty if it is not given.
  std::string word(const std::string& key) const;
  /// The place, with the layer's number and name.
  std::string where(const std::string& key) const;
  [[noreturn]] void fail(const std::string& key, const std::string& message) const;
};

/// From device.layers or device.layers_file, with each group repeated. There are three at least.
/// `summary` says how a file was read. Collective.
std::vector<LayerRow> read_layer_rows(const Section& device, std::string& summary);

}  // namespace wigner
