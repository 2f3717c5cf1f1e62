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
/// For a lambda.
#define WIGNER_INLINED HWY_ATTR __attribute__((always_inline))

#ifndef WIGNER_REAL
#define WIGNER_REAL double
#endif

namespace wigner::kernels {
namespace {
using Real = WIGNER_REAL;
}
}  // namespace wigner::kernels

HWY_BEFORE_NAMESPACE();
namespace wigner::kernels::HWY_NAMESPACE {
// A file may be compiled for both precisions, so what it defines for each set is its own.
namespace {

namespace hn = hwy::HWY_NAMESPACE;

/// Of a tile.
constexpr Index width = line_size<Real>;

using Tag = hn::CappedTag<Real, width>;
using Vector = hn::Vec<Tag>;
constexpr Tag tag;
constexpr Index lanes = hn::MaxLanes(tag);

// Sums and phases are in double, whatever Real is.
using WideTag = hn::CappedTag<double, line_doubles>;
using Wide = hn::Vec<WideTag>;
constexpr WideTag wide_tag;
constexpr Index wide_lanes = hn::MaxLanes(wide_tag);

HWY_INLINE HWY_MAYBE_UNUSED Vector all(double value) {
  return hn::Set(tag, static_cast<Real>(value));
}

template <class Stored>
HWY_INLINE Wide load_wide(const Stored* values) {
  const auto loaded = hn::LoadU(hn::Rebind<Stored, WideTag>(), values);
  if constexpr (std::is_same_v<Stored, double>) {
    return loaded;
  } else {
    return hn::PromoteTo(wide_tag, loaded);
  }
}

template <class Stored>
HWY_INLINE void store_wide(Wide wide, Stored* values) {
  const hn::Rebind<Stored, WideTag> stored;
  if constexpr (std::is_same_v<Stored, double>) {
    hn::StoreU(wide, stored, values);
  } else {
    hn::StoreU(hn::DemoteTo(stored, wide), stored, values);
  }
}

/// One of the lanes/wide_lanes parts of a vector.
template <class Narrow>
HWY_INLINE Wide widen(Narrow values, [[maybe_unused]] Index part) {
  if constexpr (std::is_same_v<Narrow, Wide>) {
    return values;
  } else {
#if HWY_TARGET == HWY_SCALAR
    return hn::PromoteTo(wide_tag, values);
#else
    const hn::Half<hn::DFromV<Narrow> > half;
    return hn::PromoteTo(wide_tag,
                         part == 0 ? hn::LowerHalf(half, values) : hn::UpperHalf(half, values));
#endif
  }
}

/// Left to itself the compiler loads again for each use.
template <class AnyTag>
HWY_INLINE hn::Vec<AnyTag> load_once(AnyTag any_tag, const Real* values) {
  hn::Vec<AnyTag> loaded = hn::LoadU(any_tag, values);
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
  asm("" : "+v"(loaded.raw));
#endif
  return loaded;
}

/// Left to itself the compiler indexes each load by a second register, which halves their rate.
HWY_INLINE HWY_MAYBE_UNUSED const Real* in_register(const Real* pointer) {
  asm("" : "+r"(pointer));
  return pointer;
}

}  // namespace
}  // namespace wigner::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
