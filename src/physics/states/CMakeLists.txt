add_subdirectory(levels)
wigner_module(states USES wigner_levels wigner_potentials wigner_terms)
