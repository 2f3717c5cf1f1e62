#include "deck/keys.hpp"

#include <algorithm>
#include <cctype>
#include <initializer_list>
#include <numeric>
#include <set>

namespace wigner {
namespace {

std::vector<std::string> list_keys() {
  std::vector<std::string> keys;
  const auto add = [&](const std::string& table, std::initializer_list<const char*> names) {
    for (const char* name : names) keys.push_back(table + "." + name);
  };
  add("physics", {"units", "hbar", "mass", "temperature", "velocity"});
  for (const std::string axis : {"x", "y", "z", "kx", "ky", "kz"}) {
    add("grid." + axis, {"min", "max", "cells"});
  }
  add("time", {"end", "step", "allow_unstable"});
  add("method", {"scheme", "order", "shift", "points", "startup", "startup_substeps",
                 "barrier_bandwidth", "coherence_absorber", "planning"});
  add("boundary", {"x", "y", "z"});
  for (const std::string face : {"x_min", "x_max", "y_min", "y_max", "z_min", "z_max"}) {
    add("inflow." + face, {"type", "chemical_potential", "density", "w"});
    add("poisson." + face, {"type", "value"});
  }
  add("absorber", {"width", "strength"});
  add("initial", {"type", "center", "width", "wavevector", "w", "file"});
  add("initial.packets", {"center", "width", "wavevector", "weight", "phase"});
  add("potential", {"expression", "file", "dataset"});
  add("potential.barrier", {"x", "y", "z", "height"});
  add("collisions", {"model", "tau", "equilibrium", "chemical_potential", "quadrature"});
  add("poisson", {"background", "background_file", "dataset", "permittivity"});
  add("poisson.layers", {"x", "background", "permittivity"});
  add("device", {"bias", "self_consistent", "sweep_back", "refine", "march", "relax_leads",
                 "lead_tau", "contact_length", "edge_width"});
  add("device.bias", {"from", "to", "step"});
  add("device.layers", {"thickness", "band_offset", "doping_cm3", "permittivity"});
  add("output", {"every", "w", "precision", "observables_every"});
  add("output.series", {"name", "kind", "axes", "every", "precision"});
  add("output.series.at", {"x", "y", "z", "kx", "ky", "kz"});
  add("checkpoint", {"every", "wall_interval", "at_end"});
  return keys;
}

const std::set<std::string>& deck_tables() {
  static const std::set<std::string> tables = [] {
    std::set<std::string> found{"parameters"};
    for (const std::string& key : deck_keys()) {
      for (auto dot = key.find('.'); dot != std::string::npos; dot = key.find('.', dot + 1)) {
        found.insert(key.substr(0, dot));
      }
    }
    return found;
  }();
  return tables;
}

std::size_t edit_distance(const std::string& a, const std::string& b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const unsigned char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (std::tolower(letter) == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

std::string last_part(const std::string& path) { return path.substr(path.rfind('.') + 1); }

}  // namespace

const std::vector<std::string>& deck_keys() {
  static const std::vector<std::string> keys = list_keys();
  return keys;
}

bool is_deck_key(const std::string& path) {
  return std::find(deck_keys().begin(), deck_keys().end(), path) != deck_keys().end();
}

bool is_deck_table(const std::string& path) { return deck_tables().contains(path); }

std::string nearest_deck_key(const std::string& path) {
  const std::string typed = path.substr(0, 80);
  std::vector<std::string> known = deck_keys();
  known.insert(known.end(), deck_tables().begin(), deck_tables().end());
  const auto cost = [&](const std::string& key) {
    // The right name in the wrong table is as likely as a slip of a letter or two.
    const std::size_t distance = edit_distance(typed, key);
    return std::pair(
        last_part(key) == last_part(typed) ? std::min<std::size_t>(distance, 2) : distance,
        distance);
  };
  return *std::min_element(known.begin(), known.end(),
                           [&](const auto& a, const auto& b) { return cost(a) < cost(b); });
}

}  // namespace wigner
