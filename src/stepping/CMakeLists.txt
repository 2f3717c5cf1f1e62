wigner_module(stepping USES wigner_states)
