#pragma once

#include <functional>
#include <string>

#include "parallel/communicator.hpp"

// MPI for the solver as a guest in an interpreter, which may or may not use MPI itself.
namespace wigner {

/// Starts MPI unless the host has.
void arrive();
/// Ends MPI if `arrive` started it.
void leave();
bool mpi_has_ended();
/// For a rank that is ending on an error: unless all others come too, it aborts them, since they
/// would wait for it for ever.
void await_others_leaving();

/// A private copy of a communicator, so that no message of ours meets one of the host's.
class Team {
 public:
  /// Collective, as are the calls below.
  explicit Team(MPI_Comm handle);

  const Communicator& ranks() const { return ranks_; }
  /// Not collective.
  bool has_same_ranks(const Team& other) const;

  /// Ends on all ranks alike. A failure that the solver could not share aborts the job.
  void together(const std::function<void()>& work) const;
  /// That of the lowest rank whose text is not empty.
  std::string first(std::string text) const;

 private:
  Communicator ranks_;
  Communicator meeting_;  ///< apart from the messages that the others may be waiting for
};

}  // namespace wigner
