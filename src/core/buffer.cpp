#include "core/buffer.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <new>

namespace wigner {

Buffer::Buffer(Index size) : size_(size) {
  constexpr Index huge_page = Index{2} << 20;
  constexpr Index word = sizeof(double);
  const Index padded = round_up(size, line_doubles) + line_doubles;
  const Index alignment = padded * word >= huge_page ? huge_page : line_doubles * word;
  void* memory = nullptr;
  if (posix_memalign(&memory, alignment, padded * word) != 0) throw std::bad_alloc();
  data_.reset(static_cast<double*>(memory));
#ifdef MADV_HUGEPAGE
  // A tile takes one line from each of thousands of rows: small pages would thrash the TLB.
  if (alignment == huge_page) madvise(memory, padded * word / huge_page * huge_page, MADV_HUGEPAGE);
#endif
  std::fill_n(data(), padded, 0.0);
}

}  // namespace wigner
