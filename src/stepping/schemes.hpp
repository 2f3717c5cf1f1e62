#pragma once

#include <complex>
#include <memory>
#include <string>
#include <vector>

#include "physics/model/reading.hpp"
#include "stepping/stepper.hpp"

namespace wigner {

using Polynomial = std::vector<std::complex<double>>;  ///< from the highest power down
/// In steps, the lag of each term in each sum of shifts that a step makes. It makes as many sweeps.
using Lags = std::vector<std::vector<double>>;

/// A scheme as it describes itself. What it has no use for is null.
struct SchemeKind {
  std::string name;  ///< the value of method.scheme
  Keys keys;
  /// Reads those keys. The options of a scheme that is not chosen are checked if they are given.
  void (*read)(const Section& table, bool is_chosen, Method& method);
  /// Refuses a problem on which it cannot keep its order.
  void (*check)(const Section& table, const Problem& problem);
  /// For w' = λw and z = λΔt, the roots of this polynomial multiply w in each step. Null if every
  /// step is stable.
  Polynomial (*characteristic)(const Method& method, std::complex<double> z);
  /// Its outer kicks last Δt over this. Zero if it takes rates instead.
  int kick_divisor;
  int (*order)(const Method& method);
  Lags (*lags)(const Method& method);
  Memory (*memory)(const Problem& problem, const Block& block);
  std::unique_ptr<Stepper> (*make)(const StepperParts& parts, Field initial);
};

Keys method_keys();
void read_scheme(const Deck& deck, Problem& problem);
/// After the terms, since one may need a shift of its own.
void read_shift(const Deck& deck, Problem& problem);
inline void read_method(const Deck& deck, Problem& problem) {
  read_scheme(deck, problem);
  read_shift(deck, problem);
}
/// Refuses a method that cannot keep its order on this problem.
void check_method(const Deck& deck, const Problem& problem);

}  // namespace wigner
