#pragma once

#include <mpi.h>

#include <functional>
#include <memory>
#include <span>
#include <string>

#include "core/grid.hpp"

namespace wigner {

template <class Real>
MPI_Datatype mpi_type() {
  return sizeof(Real) == sizeof(float) ? MPI_FLOAT : MPI_DOUBLE;
}

/// A view of an MPI communicator, or a share in one that was split off another. Every operation but
/// the accessors is collective.
class Communicator {
 public:
  explicit Communicator(MPI_Comm handle);
  static Communicator world() { return Communicator(MPI_COMM_WORLD); }
  static Communicator self() { return Communicator(MPI_COMM_SELF); }

  MPI_Comm handle() const { return handle_; }
  int rank() const { return rank_; }
  int size() const { return size_; }
  bool is_root() const { return rank_ == 0; }

  void barrier() const;
  void sum(std::span<double> values) const { reduce(values, MPI_SUM); }
  void max(std::span<double> values) const { reduce(values, MPI_MAX); }
  double sum(double value) const;
  double max(double value) const;
  bool any(bool value) const { return max(value ? 1.0 : 0.0) > 0; }
  void broadcast(std::string& text, int from = 0) const;
  void broadcast(std::span<double> values) const;
  /// Leaves the sums on the root alone.
  void sum_on_root(std::span<double> values) const;

  /// The ranks that name the same group, in the order of their keys and then of their ranks.
  Communicator split(int group, int key = 0) const;
  /// The ranks that share this rank's memory.
  Communicator node() const;
  int ranks_on_node() const { return node().size(); }

  /// Runs work that may fail on some ranks alone, and makes all fail alike: every rank throws the
  /// error of the lowest failing one. The work itself must not communicate after a failure.
  void agree(const std::function<void()>& work) const;
  /// The same for work that communicates, where a failure can leave other ranks waiting inside it.
  /// A rank that has failed and waits for them in vain aborts the job. No other rank times out.
  void agree_or_abort(const std::function<void()>& work) const;
  /// Runs work on the root alone, and shares its failure.
  void on_root(const std::function<void()>& work) const;
  /// The text that the work returns on the root.
  std::string from_root(const std::function<std::string()>& work) const;

 private:
  static Communicator owning(MPI_Comm handle);
  void reduce(std::span<double> values, MPI_Op operation) const;

  MPI_Comm handle_;
  std::shared_ptr<MPI_Comm> owned_;
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace wigner
