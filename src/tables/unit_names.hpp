#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "tables/table.hpp"

namespace wigner {

struct Unit {
  enum class Kind {
    physical,
    dimensionless,
    arbitrary,  ///< "a.u.", which may also mean atomic units
    foreign,    ///< a unit, but of nothing that a table holds
  };

  Kind kind = Kind::foreign;
  Quantity quantity = Quantity::length;  ///< of a physical unit
  double factor = 1;
};

/// One spelling for the many ways to write a power: cm^{-3}, cm**-3 and cm⁻³ become cm-3.
std::string plain_unit(std::string_view text);

/// Reads nm, µm, meV, cm^-3, 1/cm³, 1e18 cm-3, nm^-1/2 and the like.
std::optional<Unit> parse_unit(std::string_view text);

/// Whether it is "a.u." or "atomic units", and the deck is in those too.
bool means_atomic_units(std::string_view unit, const Units& units);

/// 1000, 1e-3, x1e18, 10^18 or 10¹⁸, with nothing after it.
bool is_power_of_ten(std::string_view text);

std::string_view quantity_name(Quantity quantity);

}  // namespace wigner
