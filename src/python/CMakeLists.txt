if(NOT WIGNER_HAS_PYTHON)
  return()
endif()

# The Python package finds it in build/python/ when it is used from the checkout.
Python_add_library(wigner_python MODULE WITH_SOABI module.cpp)
set_target_properties(
  wigner_python
  PROPERTIES OUTPUT_NAME _solver
             LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/python
             CXX_VISIBILITY_PRESET hidden)
target_link_libraries(wigner_python PRIVATE wigner_cli pybind11::headers)
# Nothing in it is hot, and pybind11's templates are slow to optimise.
target_compile_options(wigner_python PRIVATE -O1)
# Other extensions may hold other versions of the same libraries.
target_link_options(wigner_python PRIVATE LINKER:--exclude-libs,ALL)
