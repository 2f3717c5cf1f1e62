#pragma once

#include <string>

#include "physics/terms/terms.hpp"

namespace wigner {

/// One of the terms that [collisions] chooses among.
struct CollisionKind {
  std::string name;  ///< the value of collisions.model
  Keys keys;
  EquationTerm (*read)(const Reading&, const Section& table);
};

}  // namespace wigner
