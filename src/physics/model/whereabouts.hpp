#pragma once

#include <array>
#include <optional>

#include "physics/model/material.hpp"
#include "physics/model/potential.hpp"

namespace wigner {

/// Roughly where in phase space a state lies, for whoever has to choose a grid for it.
struct Whereabouts {
  std::array<Interval, max_dimension> x{};
  std::array<Interval, max_dimension> k{};

  Whereabouts joined(const Whereabouts& other) const;
};

/// Where to look, with no grid to go by.
struct Search {
  int dimension;
  double length;  ///< what is sought is within some powers of ten of this size
  std::array<std::optional<Interval>, max_dimension> domain;  ///< where it is given
};

/// By sampling at all scales. Nothing if the function seems to vanish.
std::optional<Whereabouts> locate(const PhaseFunction& w, const Search& search);

/// Where the lowest few levels of the potential at t = 0 would lie.
Whereabouts deepest_well(const Potentials& parts, const Material& material, const Search& search);

}  // namespace wigner
