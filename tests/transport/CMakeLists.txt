wigner_test(transport USES wigner_transport RANKS 2 3)
