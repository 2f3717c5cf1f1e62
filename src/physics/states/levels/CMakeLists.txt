wigner_module(levels USES wigner_sweep)
target_link_libraries(wigner_levels PRIVATE LAPACK::LAPACK)
