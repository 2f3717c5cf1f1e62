wigner_test(poisson USES wigner_poisson RANKS 2 3)
