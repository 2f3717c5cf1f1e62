#include "core/buffer.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <new>

namespace wigner {

template <class Real>
BufferOf<Real>::BufferOf(Index size) : size_(size) {
  constexpr Index huge_page = Index{2} << 20;
  constexpr Index word = sizeof(Real);
  const Index padded = round_up(size, line_size<Real>) + line_size<Real>;
  const Index alignment = padded * word >= huge_page ? huge_page : line_size<Real> * word;
  void* memory = nullptr;
  if (posix_memalign(&memory, alignment, padded * word) != 0) throw std::bad_alloc();
  data_.reset(static_cast<Real*>(memory));
#ifdef MADV_HUGEPAGE
  // A tile takes one line from each of thousands of rows: small pages would thrash the TLB.
  if (alignment == huge_page) madvise(memory, padded * word / huge_page * huge_page, MADV_HUGEPAGE);
#endif
  std::fill_n(data(), padded, Real{});
}

template class BufferOf<double>;
template class BufferOf<float>;

}  // namespace wigner
