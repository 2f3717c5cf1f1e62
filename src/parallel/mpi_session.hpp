#pragma once

namespace wigner {

/// Starts MPI unless the caller already has, and ends what it started.
class MpiSession {
 public:
  MpiSession();
  ~MpiSession();
  MpiSession(const MpiSession&) = delete;
  MpiSession& operator=(const MpiSession&) = delete;

  /// Has the session call `end` just before it ends MPI. Where the caller started MPI, it is never
  /// called: MPI's own hook, an attribute of MPI_COMM_SELF, hangs in MPICH if `end` sets another.
  static void at_end(void (*end)());

 private:
  bool owns_mpi_ = false;
};

}  // namespace wigner
