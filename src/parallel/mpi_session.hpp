#pragma once

namespace wigner {

/// Starts MPI unless the caller already has, and ends what it started.
class MpiSession {
 public:
  MpiSession();
  ~MpiSession();
  MpiSession(const MpiSession&) = delete;
  MpiSession& operator=(const MpiSession&) = delete;

 private:
  bool owns_mpi_ = false;
};

}  // namespace wigner
