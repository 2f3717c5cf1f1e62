wigner_test(stepping USES wigner_deck RANKS 2 3 5)
