wigner_test(io USES wigner_io wigner_states RANKS 2 3)
