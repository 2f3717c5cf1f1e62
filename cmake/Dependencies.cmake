set(MPI_CXX_SKIP_MPICXX ON CACHE BOOL "Only MPI's C interface is used")
find_package(MPI REQUIRED COMPONENTS C CXX)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(fmt REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(ZLIB REQUIRED)
find_package(LAPACK REQUIRED)

set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 REQUIRED COMPONENTS C HL)
# HDF5 2.0 renamed the flag.
if(NOT HDF5_IS_PARALLEL AND NOT HDF5_PROVIDES_PARALLEL)
  message(FATAL_ERROR "This HDF5 is serial. Install or load a parallel one, or set HDF5_ROOT.")
endif()

find_package(PkgConfig REQUIRED)
pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET fftw3)
pkg_check_modules(MUPARSER REQUIRED IMPORTED_TARGET muparser)
pkg_check_modules(HIGHWAY REQUIRED IMPORTED_TARGET libhwy>=1.0)
pkg_search_module(PETSC REQUIRED IMPORTED_TARGET PETSc petsc)

# FFTW ships no pkg-config file for its MPI library.
find_library(FFTW_MPI_LIBRARY fftw3_mpi HINTS ${FFTW_LIBRARY_DIRS} REQUIRED)
add_library(FFTW::MPI INTERFACE IMPORTED)
target_link_libraries(FFTW::MPI INTERFACE ${FFTW_MPI_LIBRARY} PkgConfig::FFTW MPI::MPI_CXX)

include(${CMAKE_CURRENT_LIST_DIR}/SameMpi.cmake)
wigner_require_same_mpi(${FFTW_MPI_LIBRARY} ${HDF5_C_LIBRARY} ${HDF5_C_LIBRARY_hdf5})
