wigner_module(steady USES wigner_stationary wigner_coherent wigner_stepping)
target_link_libraries(wigner_steady PRIVATE LAPACK::LAPACK)
