wigner_test(core USES wigner_core)
