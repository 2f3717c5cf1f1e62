wigner_test(device USES wigner_device RANKS 2 3)
