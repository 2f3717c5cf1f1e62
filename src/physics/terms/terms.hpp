#pragma once

#include "physics/model/reading.hpp"
#include "physics/sweep/operators.hpp"

namespace wigner {

struct TermKind {
  Keys keys;
  /// Adds its terms to the model, if the deck asks for any.
  void (*read)(const Reading&);
};

Keys term_keys();
void read_terms(const Reading& reading);

}  // namespace wigner
