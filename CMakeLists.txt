cmake_minimum_required(VERSION 3.21)

# The Python package holds the version, since it can be installed without the rest of this tree.
set(version_file ${CMAKE_CURRENT_SOURCE_DIR}/tools/python/wigner/__init__.py)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${version_file})
file(STRINGS ${version_file} version REGEX "^__version__ = ")
string(REGEX MATCH "[0-9.]+" version "${version}")

include(cmake/Missing.cmake)
wigner_require_compiler()

project(
  wigner
  VERSION ${version}
  DESCRIPTION "MPI solver for the Wigner equation of quantum transport"
  LANGUAGES C CXX)

option(WIGNER_TESTS "Build the tests" ON)
option(WIGNER_WITH_PYTHON "Build the Python module, if pybind11 and Python's headers are found" ON)
option(WIGNER_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(cmake/Dependencies.cmake)
include(cmake/Modules.cmake)

# A module may use only those before it.
set(WIGNER_MODULES
    core
    parallel
    kernels
    tables
    deck
    poisson
    transport
    physics
    stepping
    io
    reading
    simulation
    accuracy
    device/stack
    device/electrostatics
    device/coherent
    device/stationary
    device/steady
    device/studies
    embedding
    library
    cli
    python)
foreach(module IN LISTS WIGNER_MODULES)
  add_subdirectory(src/${module})
endforeach()

add_subdirectory(tools/benchmarks)

if(WIGNER_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

include(cmake/Install.cmake)
