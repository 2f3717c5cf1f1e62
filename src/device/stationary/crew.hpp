#pragma once

#include <cstring>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "core/grid.hpp"
#include "wigner/errors.hpp"

namespace wigner {

/// The ranks that do one solve together. All take the same steps on whole vectors, but in the
/// costly ones each computes only its part. No sum is split, so the bits are those of one rank.
struct Crew {
  Index size = 1;
  Index place = 0;
  /// Returns the bytes that each of the others has given, by their places.
  std::function<std::vector<std::string>(const std::string&)> swap;

  /// Fills in the others' parts. `owner` gives the place that has computed a block of the values.
  template <class Scalar, class Owner>
  void share(std::span<Scalar> values, Index block, const Owner& owner) const {
    if (size == 1) return;
    const Index blocks = std::ssize(values) / block;
    const std::size_t bytes = block * sizeof(Scalar);
    std::string own;
    own.reserve(values.size_bytes());
    for (Index i = 0; i < blocks; ++i) {
      if (owner(i) == place) own.append(reinterpret_cast<const char*>(&values[i * block]), bytes);
    }
    const std::vector<std::string> parts = swap(own);
    std::vector<std::size_t> read(size);
    for (Index i = 0; i < blocks; ++i) {
      const Index from = owner(i);
      if (from == place) continue;
      if (read[from] + bytes > parts[from].size()) {
        throw RunError("the ranks that share a solve have fallen out of step; use fewer ranks");
      }
      std::memcpy(&values[i * block], &parts[from][read[from]], bytes);
      read[from] += bytes;
    }
  }
};

}  // namespace wigner
