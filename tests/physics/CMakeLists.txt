wigner_test(physics USES wigner_reading RANKS 2 3)
