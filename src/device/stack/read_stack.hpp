#pragma once

#include <string>

#include "deck/deck.hpp"
#include "device/stack/stack.hpp"

namespace wigner {

struct StackModel {
  /// Without the caps that the device cannot feel.
  Stack stack;
  bool self_consistent = false;
  /// The stack as it was understood, in several lines, for `check`.
  std::string description;
};

/// The stack is to hold these biases, of which there is one at least. Collective.
StackModel read_stack(const Deck& deck, const std::vector<double>& biases, Warnings& warnings);

}  // namespace wigner
