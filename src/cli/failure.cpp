#include "cli/failure.hpp"

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <new>
#include <thread>

#include "io/hdf5_file.hpp"
#include "parallel/communicator.hpp"
#include "wigner/errors.hpp"

namespace wigner {

FailureHandler::FailureHandler() { MPI_Comm_dup(MPI_COMM_WORLD, &meeting_); }

FailureHandler::~FailureHandler() { MPI_Comm_free(&meeting_); }

int FailureHandler::report(const std::exception& error) const {
  using namespace std::chrono_literals;
  const bool is_input = dynamic_cast<const InputError*>(&error) != nullptr;
  const bool is_memory = dynamic_cast<const std::bad_alloc*>(&error) != nullptr;
  const char* message =
      is_memory ? "out of memory: use more nodes or a smaller grid" : error.what();
  const int status = is_input ? 2 : 1;

  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(meeting_, &request);
  const auto deadline = std::chrono::steady_clock::now() + 10s;
  int all_came = 0;
  while (all_came == 0 && std::chrono::steady_clock::now() < deadline) {
    std::this_thread::sleep_for(1ms);
    MPI_Test(&request, &all_came, MPI_STATUS_IGNORE);
  }
  const Communicator ranks(meeting_);
  if (all_came == 0) {
    std::fprintf(stderr, "error on rank %d: %s\n", ranks.rank(), message);
    MPI_Abort(MPI_COMM_WORLD, status);
  }
  if (ranks.is_root()) std::fprintf(stderr, "error: %s\n", message);
  if (ranks.any(!hdf5_can_shut_down())) std::_Exit(status);
  return status;
}

}  // namespace wigner
