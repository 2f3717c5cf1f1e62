#pragma once

#include <memory>
#include <vector>

#include "parallel/communicator.hpp"

namespace wigner {

/// Zeroed memory on each rank of one node, which the others can read and write. Making and
/// destroying it are collective.
class SharedWindow {
 public:
  /// Null unless the ranks are on one node with room to spare for this many doubles each, and MPI
  /// is set up to share it.
  static std::unique_ptr<SharedWindow> make(const Communicator& ranks, Index doubles);

  SharedWindow() = default;
  SharedWindow(const SharedWindow&) = delete;
  SharedWindow& operator=(const SharedWindow&) = delete;
  ~SharedWindow();

  /// Frees those that an exception has left behind, for a process that outlives it. All ranks must
  /// have come through that exception. Collective.
  static void free_abandoned(const Communicator& ranks);

  /// On a cache-line boundary.
  double* of(int rank) const { return starts_[rank]; }

 private:
  MPI_Win window_ = MPI_WIN_NULL;
  std::vector<double*> starts_;
};

}  // namespace wigner
