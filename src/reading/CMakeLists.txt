wigner_module(reading USES wigner_deck wigner_io)
