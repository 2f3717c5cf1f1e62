wigner_module(kernels USES wigner_core PkgConfig::HIGHWAY)

# These are written for a type Real, and compiled again with that as float.
add_library(wigner_single_kernels OBJECT filters.cpp lines.cpp phases.cpp spectra.cpp tiles.cpp twiddles.cpp)
target_link_libraries(wigner_single_kernels PRIVATE wigner_core PkgConfig::HIGHWAY)
target_compile_definitions(wigner_single_kernels PRIVATE WIGNER_REAL=float)
target_sources(wigner_kernels PRIVATE $<TARGET_OBJECTS:wigner_single_kernels>)

foreach(target wigner_kernels wigner_single_kernels)
  # Highway compiles each file once per instruction set by including it again.
  set_target_properties(${target} PROPERTIES UNITY_BUILD OFF)
  # Kept: AVX-512, AVX2, NEON and scalar. The kernels need vectors of a fixed size.
  target_compile_definitions(
    ${target}
    PRIVATE HWY_COMPILE_ALL_ATTAINABLE
            "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)")
endforeach()
