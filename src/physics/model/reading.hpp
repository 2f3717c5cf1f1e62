#pragma once

#include <memory>
#include <string>
#include <vector>

#include "deck/deck.hpp"
#include "physics/model/model.hpp"
#include "tables/table.hpp"

/// An entry in a list of kinds. It declares the function that describes the kind, and calls it.
#define WIGNER_KIND(Kind, describe) \
  [] {                              \
    extern Kind describe();         \
    return describe();              \
  }()

namespace wigner {

/// Open the file that a key names, and note its contents for restarts. All are collective.
struct FileReaders {
  std::vector<std::vector<double>> (*table)(const Section&, const std::string& key,
                                            const TableSpec&);
  /// A function of x, from a table or an HDF5 array.
  SpaceFunction (*profile)(const Section&, const std::string& key, Quantity, const Model&);
  std::shared_ptr<const InitialState> (*snapshot)(const Section&, const std::string& key,
                                                  const Grid&);
};

/// What a potential, term or state reads itself from. None allocates a field.
struct Reading {
  const Deck& deck;
  /// Filled in this order: grid, material, potentials, terms, boundaries, initial state.
  Model& model;
  double step;
  bool step_has_limit;  ///< whether stiffness can make it unstable
  FileReaders files;
  Warnings& warnings;
};

/// The keys of a list of kinds.
template <class Kind>
Keys keys_of(const std::vector<Kind>& kinds) {
  Keys keys;
  for (const Kind& kind : kinds) keys = keys + kind.keys;
  return keys;
}

/// The kind that a key names.
template <class Kind>
const Kind& choose_kind(const Section& table, const std::string& key,
                        const std::vector<Kind>& kinds,
                        const std::optional<std::string>& fallback = {}) {
  std::vector<std::string> names;
  names.reserve(kinds.size());
  for (const Kind& kind : kinds) names.push_back(kind.name);
  return kinds[table.choice(key, names, fallback)];
}

Keys material_keys();
/// Sets the material, and the velocity of the transport.
void read_material(const Deck& deck, Model& model);
/// Fails, saying what needs it, if the deck gives no temperature.
void require_temperature(const Deck& deck, const std::string& user);
/// [from, to]
Interval read_interval(const Section& section, const std::string& key);

}  // namespace wigner
