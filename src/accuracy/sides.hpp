#pragma once

#include <array>
#include <string>
#include <vector>

#include "core/grid.hpp"

namespace wigner {

/// The six ways in which an axis can be too small for w. A side's reach grows outwards: it is
/// −x_min, x_max, −k_min, k_max, the largest wavenumber π/Δx, or the longest coherence π/Δk.
enum class Side { x_min, x_max, k_min, k_max, detail, coherence };

inline constexpr std::array all_sides{Side::x_min, Side::x_max,  Side::k_min,
                                      Side::k_max, Side::detail, Side::coherence};

inline bool is_spectrum(Side side) { return side == Side::detail || side == Side::coherence; }
inline bool is_end_of_x(Side side) { return side == Side::x_min || side == Side::x_max; }
inline bool is_end_of_k(Side side) { return side == Side::k_min || side == Side::k_max; }

struct AxisSide {
  int axis;
  Side side;

  /// The key of a deck that sets it.
  std::string key() const {
    const bool is_in_k = is_end_of_k(side) || side == Side::coherence;
    constexpr std::array names{".min", ".max", ".min", ".max", ".cells", ".cells"};
    return "grid." + std::string((is_in_k ? wave_names : space_names)[axis]) +
           names[static_cast<std::size_t>(side)];
  }
};

template <class Value>
class PerSide {
 public:
  Value& operator[](AxisSide at) { return values_[at.axis][static_cast<std::size_t>(at.side)]; }
  const Value& operator[](AxisSide at) const {
    return values_[at.axis][static_cast<std::size_t>(at.side)];
  }

 private:
  std::array<std::array<Value, all_sides.size()>, max_dimension> values_{};
};

inline std::vector<AxisSide> sides_of(int dimension) {
  std::vector<AxisSide> sides;
  for (int axis = 0; axis < dimension; ++axis) {
    for (const Side side : all_sides) sides.push_back({axis, side});
  }
  return sides;
}

}  // namespace wigner
