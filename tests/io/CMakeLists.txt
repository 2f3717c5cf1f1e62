wigner_test(io USES wigner_io RANKS 2 3)
