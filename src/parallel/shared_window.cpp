#include "parallel/shared_window.hpp"

#include <algorithm>
#include <exception>
#include <filesystem>
#include <memory>
#include <utility>

#include "core/buffer.hpp"

namespace wigner {
namespace {

std::vector<MPI_Win> abandoned_windows;

}  // namespace

std::unique_ptr<SharedWindow> SharedWindow::make(const Communicator& ranks, Index doubles) {
  // Containers often have little shared memory, and running out of it is a bus error.
  std::error_code error;
  const auto room = static_cast<double>(std::filesystem::space("/dev/shm", error).available);
  const bool fits =
      !error && room > 4.0 * sizeof(double) * static_cast<double>(doubles) * ranks.size();
  const Communicator node = ranks.node();
  if (ranks.any(node.size() < ranks.size() || !fits)) return nullptr;

  // A site may have chosen a one-sided component, such as Open MPI's ucx, that shares no memory.
  MPI_Comm_set_errhandler(node.handle(), MPI_ERRORS_RETURN);
  constexpr std::size_t line_bytes = line_doubles * sizeof(double);
  void* start = nullptr;
  MPI_Win window = MPI_WIN_NULL;
  int status = MPI_Win_allocate_shared(static_cast<MPI_Aint>(doubles * sizeof(double) + line_bytes),
                                       1, MPI_INFO_NULL, node.handle(), &start, &window);
  if (ranks.any(status != MPI_SUCCESS)) return nullptr;
  auto shared = std::make_unique<SharedWindow>();
  shared->window_ = window;
  MPI_Win_set_errhandler(window, MPI_ERRORS_RETURN);
  for (int rank = 0; rank < ranks.size() && status == MPI_SUCCESS; ++rank) {
    MPI_Aint bytes = 0;
    int unit = 0;
    status = MPI_Win_shared_query(window, rank, &bytes, &unit, &start);
    std::size_t size = bytes;
    shared->starts_.push_back(static_cast<double*>(std::align(line_bytes, 1, start, size)));
    if (shared->starts_.back() == nullptr) status = MPI_ERR_OTHER;
  }
  if (ranks.any(status != MPI_SUCCESS)) return nullptr;
  std::fill_n(shared->of(ranks.rank()), doubles, 0.0);
  ranks.barrier();
  return shared;
}

SharedWindow::~SharedWindow() {
  // After an error the other ranks may never come.
  if (std::uncaught_exceptions() == 0) {
    MPI_Win_free(&window_);
  } else {
    abandoned_windows.push_back(window_);
  }
}

void SharedWindow::free_abandoned(const Communicator& ranks) {
  std::vector<MPI_Win> windows = std::exchange(abandoned_windows, {});
  const auto count = static_cast<double>(windows.size());
  if (ranks.any(ranks.max(count) != count)) return;
  for (MPI_Win& window : windows) MPI_Win_free(&window);
}

}  // namespace wigner
