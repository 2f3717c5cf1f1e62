wigner_test(parallel USES wigner_parallel RANKS 2 3 5)
