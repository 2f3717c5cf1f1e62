wigner_module(electrostatics USES wigner_stack)
target_link_libraries(wigner_electrostatics PRIVATE LAPACK::LAPACK PkgConfig::PETSC)
