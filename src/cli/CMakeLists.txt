# The starter decks are compiled in, so that the program needs no data folder.
file(GLOB starters CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/inputs/starters/*.toml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${starters})
set(entries "")
foreach(starter IN LISTS starters)
  get_filename_component(kind ${starter} NAME_WE)
  file(READ ${starter} text)
  string(APPEND entries "{\"${kind}\", R\"deck(${text})deck\"},\n")
endforeach()
file(CONFIGURE OUTPUT starter_decks.inc CONTENT "@entries@" @ONLY)

wigner_module(cli USES wigner_embedding)
target_link_libraries(wigner_cli PRIVATE CLI11::CLI11)
target_include_directories(wigner_cli PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

add_executable(wigner main.cpp)
target_link_libraries(wigner PRIVATE wigner_cli)
set_target_properties(wigner PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
