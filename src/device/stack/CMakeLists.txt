wigner_module(stack USES wigner_reading)
