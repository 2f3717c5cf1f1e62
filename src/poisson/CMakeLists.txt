wigner_module(poisson USES wigner_parallel PkgConfig::PETSC)
