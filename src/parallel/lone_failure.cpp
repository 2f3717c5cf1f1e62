#include "parallel/lone_failure.hpp"

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <thread>

namespace wigner {

void await_others_or_abort(MPI_Request& request, const char* message, int status) {
  using namespace std::chrono_literals;
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  // Of several ranks that failed, the lowest speaks and ends the others before they do.
  const auto deadline = std::chrono::steady_clock::now() + 10s + std::min(rank, 8) * 500ms;
  while (true) {
    int all_came = 0;
    MPI_Test(&request, &all_came, MPI_STATUS_IGNORE);
    if (all_came != 0) return;
    if (std::chrono::steady_clock::now() > deadline) break;
    std::this_thread::sleep_for(1ms);
  }
  std::fprintf(stderr, "error on rank %d: %s\n", rank, message);
  MPI_Abort(MPI_COMM_WORLD, status);
}

}  // namespace wigner
