wigner_module(kernels USES wigner_core PkgConfig::HIGHWAY)
# Highway compiles each file once per instruction set by including it again.
set_target_properties(wigner_kernels PROPERTIES UNITY_BUILD OFF)
# Kept: AVX-512, AVX2, NEON and scalar. The kernels need vectors of a fixed size.
target_compile_definitions(
  wigner_kernels
  PRIVATE HWY_COMPILE_ALL_ATTAINABLE
          "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)")
