wigner_module(sweep USES wigner_model)
