wigner_module(deck USES wigner_parallel wigner_tables)
target_link_libraries(wigner_deck PRIVATE tomlplusplus::tomlplusplus)
