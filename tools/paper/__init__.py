"""Reproduces Y. Xiong, "An explicit multistep method for the Wigner problem"."""
