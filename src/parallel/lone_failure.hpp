#pragma once

#include <mpi.h>

namespace wigner {

/// Marks work whose failure on this rank alone will reach the others: that of Communicator::agree.
class SharedFailure {
 public:
  SharedFailure() { ++depth_; }
  ~SharedFailure() { --depth_; }
  SharedFailure(const SharedFailure&) = delete;
  SharedFailure& operator=(const SharedFailure&) = delete;

  static bool is_arranged() { return depth_ > 0; }

 private:
  static inline int depth_ = 0;
};

/// For a rank that has failed: waits about ten seconds for the others to complete the request.
/// If they do not, it prints the message and aborts the job with that exit status.
void await_others_or_abort(MPI_Request& request, const char* message, int status);

}  // namespace wigner
