wigner_test(physics USES wigner_physics RANKS 2 3)
