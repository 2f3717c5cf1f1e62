#pragma once

#include <cstdlib>
#include <memory>
#include <span>

#include "core/precision.hpp"

namespace wigner {

/// Starts to bring a line into the level-2 cache. Any address will do. GCC drops a call that only
/// fetches, so this and any wrapper of it must be inlined.
[[gnu::always_inline]] inline void fetch_early(const void* address) {
  __builtin_prefetch(address, 0, 2);
}

/// Zeroed numbers on a cache-line boundary. Vector code may read one line past the end.
template <class Real>
class BufferOf {
 public:
  BufferOf() = default;
  explicit BufferOf(Index size);

  /// Grows to at least this size, and then loses its values.
  void make_room(Index size) {
    if (size_ < size) *this = BufferOf(size);
  }

  Index size() const { return size_; }
  Real* data() { return data_.get(); }
  const Real* data() const { return data_.get(); }
  Real& operator[](Index i) { return data_.get()[i]; }
  Real operator[](Index i) const { return data_.get()[i]; }
  std::span<Real> span() { return {data(), static_cast<std::size_t>(size_)}; }

 private:
  struct Free {
    void operator()(Real* memory) const { std::free(memory); }
  };

  Index size_ = 0;
  std::unique_ptr<Real, Free> data_;
};

using Buffer = BufferOf<double>;

}  // namespace wigner
