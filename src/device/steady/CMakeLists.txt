wigner_module(steady USES wigner_coherent)
