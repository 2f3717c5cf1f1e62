wigner_module(states USES wigner_potentials wigner_terms)
