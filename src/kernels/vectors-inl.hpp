// Names shared by the kernels. Highway includes this file once per instruction set, hence the
// guard.
#if defined(WIGNER_KERNELS_VECTORS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef WIGNER_KERNELS_VECTORS_INL
#undef WIGNER_KERNELS_VECTORS_INL
#else
#define WIGNER_KERNELS_VECTORS_INL
#endif

#include <hwy/highway.h>

#include "core/buffer.hpp"

#define WIGNER_UNROLL _Pragma("GCC unroll 16")

HWY_BEFORE_NAMESPACE();
namespace wigner::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<double, line_doubles>;
using Vector = hn::Vec<Tag>;
inline constexpr Tag tag;
inline constexpr Index lanes = hn::MaxLanes(tag);

/// Left to itself the compiler indexes each load by a second register, which halves their rate.
HWY_INLINE const double* in_register(const double* pointer) {
  asm("" : "+r"(pointer));
  return pointer;
}

}  // namespace wigner::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
