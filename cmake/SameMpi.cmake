include(CheckCXXSymbolExists)

# wigner_require_same_mpi(<library>...): Open MPI and the MPICH family link together without
# complaint, and crash at the first call. Only Open MPI's users refer to symbols named ompi_mpi_*.
function(wigner_require_same_mpi)
  set(CMAKE_REQUIRED_LIBRARIES MPI::MPI_CXX)
  check_cxx_symbol_exists(OPEN_MPI mpi.h WIGNER_OPEN_MPI)
  foreach(library IN LISTS ARGN)
    if(NOT EXISTS "${library}")
      continue()
    endif()
    file(STRINGS "${library}" any_mpi REGEX "MPI_Comm_" LIMIT_COUNT 1)
    file(STRINGS "${library}" open_mpi REGEX "ompi_mpi_" LIMIT_COUNT 1)
    if((open_mpi AND NOT WIGNER_OPEN_MPI) OR (WIGNER_OPEN_MPI AND any_mpi AND NOT open_mpi))
      message(FATAL_ERROR "${library} was built for another MPI than ${MPI_CXX_LIBRARIES}. "
                          "Load matching ones, and delete the build folder.")
    endif()
  endforeach()
endfunction()
