# The installed library. It hides the modules, so its users need MPI and nothing else.
add_library(wigner_library SHARED simulation.cpp)
add_library(wigner::wigner ALIAS wigner_library)
set_target_properties(
  wigner_library
  PROPERTIES OUTPUT_NAME wigner
             EXPORT_NAME wigner
             VERSION ${PROJECT_VERSION}
             # SimulationOptions grows between releases, so their users must be built again.
             SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
target_include_directories(wigner_library PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                                 $<INSTALL_INTERFACE:include>)
target_compile_features(wigner_library PUBLIC cxx_std_20)
target_link_libraries(wigner_library PUBLIC MPI::MPI_CXX PRIVATE wigner_embedding)
