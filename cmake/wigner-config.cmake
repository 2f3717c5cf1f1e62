# find_package(wigner) gives the target wigner::wigner.
include(CMakeFindDependencyMacro)
find_dependency(MPI COMPONENTS CXX)
include(${CMAKE_CURRENT_LIST_DIR}/wigner-targets.cmake)
