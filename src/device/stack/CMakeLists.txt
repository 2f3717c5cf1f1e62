# The table of materials is compiled in, so that the program needs no data folder.
set(materials ${PROJECT_SOURCE_DIR}/data/materials.toml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${materials})
file(READ ${materials} text)
file(CONFIGURE OUTPUT materials.inc CONTENT "R\"table(@text@)table\"\n" @ONLY)

wigner_module(stack USES wigner_reading)
target_link_libraries(wigner_stack PRIVATE tomlplusplus::tomlplusplus)
target_include_directories(wigner_stack PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
