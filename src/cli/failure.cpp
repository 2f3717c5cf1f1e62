#include "cli/failure.hpp"

#include <cstdio>
#include <cstdlib>
#include <new>

#include "io/hdf5_file.hpp"
#include "parallel/communicator.hpp"
#include "parallel/lone_failure.hpp"
#include "wigner/errors.hpp"

namespace wigner {

FailureHandler::FailureHandler() { MPI_Comm_dup(MPI_COMM_WORLD, &meeting_); }

FailureHandler::~FailureHandler() { MPI_Comm_free(&meeting_); }

int FailureHandler::report(const std::exception& error) const {
  const bool is_input = dynamic_cast<const InputError*>(&error) != nullptr;
  const bool is_memory = dynamic_cast<const std::bad_alloc*>(&error) != nullptr;
  const char* message =
      is_memory ? "out of memory: use more nodes or a smaller grid" : error.what();
  const int status = is_input ? 2 : 1;

  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(meeting_, &request);
  await_others_or_abort(request, message, status);
  const Communicator ranks(meeting_);
  if (ranks.is_root()) std::fprintf(stderr, "error: %s\n", message);
  if (ranks.any(!hdf5_can_shut_down())) std::_Exit(status);
  return status;
}

}  // namespace wigner
