wigner_test(stepping USES wigner_reading RANKS 2 3 6 8)
