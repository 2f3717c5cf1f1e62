"""The solver inside this process, on top of the extension module wigner._solver."""
