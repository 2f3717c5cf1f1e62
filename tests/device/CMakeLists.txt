wigner_test(device USES wigner_studies RANKS 2 3)
