#pragma once

#include <mpi.h>

#include <exception>

namespace wigner {

/// Ends the program after an error, whether all ranks have met it or only some.
class FailureHandler {
 public:
  /// Collective.
  FailureHandler();
  FailureHandler(const FailureHandler&) = delete;
  FailureHandler& operator=(const FailureHandler&) = delete;
  ~FailureHandler();

  /// If all ranks get here, the root prints the message and the exit status is returned.
  /// A rank that waits in vain for the others prints it itself, and aborts them all.
  int report(const std::exception& error) const;

 private:
  MPI_Comm meeting_ =
      MPI_COMM_NULL;  ///< apart from the messages that the others may be waiting for
};

}  // namespace wigner
