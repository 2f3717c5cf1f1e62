wigner_module(terms USES wigner_sweep)
