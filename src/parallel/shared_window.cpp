#include "parallel/shared_window.hpp"

#include <algorithm>
#include <exception>
#include <filesystem>
#include <memory>

#include "core/buffer.hpp"

namespace wigner {

bool SharedWindow::is_possible(const Communicator& ranks, Index doubles) {
  // Containers often have little shared memory, and running out of it is a bus error.
  std::error_code error;
  const auto room = static_cast<double>(std::filesystem::space("/dev/shm", error).available);
  const bool fits =
      !error && room > 4.0 * sizeof(double) * static_cast<double>(doubles) * ranks.size();
  return !ranks.any(ranks.ranks_on_node() < ranks.size() || !fits);
}

SharedWindow::SharedWindow(const Communicator& ranks, Index doubles) {
  constexpr std::size_t line_bytes = line_doubles * sizeof(double);
  void* start = nullptr;
  MPI_Win_allocate_shared(static_cast<MPI_Aint>(doubles * sizeof(double) + line_bytes), 1,
                          MPI_INFO_NULL, ranks.handle(), &start, &window_);
  for (int rank = 0; rank < ranks.size(); ++rank) {
    MPI_Aint bytes = 0;
    int unit = 0;
    MPI_Win_shared_query(window_, rank, &bytes, &unit, &start);
    std::size_t room = bytes;
    starts_.push_back(static_cast<double*>(std::align(line_bytes, 1, start, room)));
  }
  std::fill_n(of(ranks.rank()), doubles, 0.0);
  ranks.barrier();
}

SharedWindow::~SharedWindow() {
  // After an error the other ranks may never come.
  if (std::uncaught_exceptions() == 0) MPI_Win_free(&window_);
}

}  // namespace wigner
