wigner_module(stationary USES wigner_electrostatics)
target_link_libraries(wigner_stationary PRIVATE LAPACK::LAPACK PkgConfig::PETSC)
# The loops over k are left to the compiler here.
target_compile_options(wigner_stationary PRIVATE $<$<CONFIG:Release>:-O3>)
