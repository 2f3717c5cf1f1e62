#include "cli/build_info.hpp"

#include <H5public.h>
#include <fftw3.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <mpi.h>
#include <petscversion.h>

#include <array>

#include "core/version.hpp"
#include "io/field_file.hpp"
#include "kernels/instruction_sets.hpp"

namespace wigner {

std::string build_info() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  const std::string mpi = text.data();
  return fmt::format(
      "wigner {}\nfile format {}\n{}\n{}\nHDF5 {}.{}.{}\nPETSc {}.{}.{}\ninstruction sets: {}\n"
      "This program links FFTW, so it is under the GNU GPL, version 2 or later.\n",
      version(), format_version, mpi.substr(0, mpi.find_first_of(",\n")), &fftw_version[0],
      H5_VERS_MAJOR, H5_VERS_MINOR, H5_VERS_RELEASE, PETSC_VERSION_MAJOR, PETSC_VERSION_MINOR,
      PETSC_VERSION_SUBMINOR, fmt::join(instruction_sets(), ", "));
}

}  // namespace wigner
