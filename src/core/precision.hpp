#pragma once

#include <type_traits>

#include "core/grid.hpp"

namespace wigner {

/// Of the numbers of a field: doubles or floats. Code that serves both calls their type `Real`.
enum class Precision { full, single };

template <class Real>
inline constexpr Precision precision_of =
    std::is_same_v<Real, float> ? Precision::single : Precision::full;

constexpr Index bytes_of(Precision precision) { return precision == Precision::single ? 4 : 8; }

/// The numbers in a cache line, and in the widest vector.
constexpr Index line_size_of(Precision precision) { return 64 / bytes_of(precision); }
template <class Real>
inline constexpr Index line_size = line_size_of(precision_of<Real>);
inline constexpr Index line_doubles = line_size<double>;

/// Calls work(Real{}).
template <class Work>
decltype(auto) with_real(Precision precision, const Work& work) {
  if (precision == Precision::single) return work(float{});
  return work(double{});
}

}  // namespace wigner
