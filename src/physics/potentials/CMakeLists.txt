wigner_module(potentials USES wigner_model)
