wigner_module(deck USES wigner_io)
target_link_libraries(wigner_deck PRIVATE tomlplusplus::tomlplusplus)
