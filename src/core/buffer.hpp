#pragma once

#include <cstdlib>
#include <memory>
#include <span>

#include "core/grid.hpp"

namespace wigner {

/// Doubles in a cache line, and in the widest vector.
inline constexpr Index line_doubles = 8;

/// Starts to bring a line into the level-2 cache. Any address will do. GCC drops a call that only
/// fetches, so this and any wrapper of it must be inlined.
[[gnu::always_inline]] inline void fetch_early(const void* address) {
  __builtin_prefetch(address, 0, 2);
}

/// Zeroed doubles on a cache-line boundary. Vector code may read one line past the end.
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(Index size);

  /// Grows to at least this size, and then loses its values.
  void make_room(Index size) {
    if (size_ < size) *this = Buffer(size);
  }

  Index size() const { return size_; }
  double* data() { return data_.get(); }
  const double* data() const { return data_.get(); }
  double& operator[](Index i) { return data_.get()[i]; }
  double operator[](Index i) const { return data_.get()[i]; }
  std::span<double> span() { return {data(), static_cast<std::size_t>(size_)}; }

 private:
  struct Free {
    void operator()(double* memory) const { std::free(memory); }
  };

  Index size_ = 0;
  std::unique_ptr<double, Free> data_;
};

}  // namespace wigner
