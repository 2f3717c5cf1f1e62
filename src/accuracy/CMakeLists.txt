wigner_module(accuracy USES wigner_simulation)
