#pragma once

#include <array>
#include <functional>

#include "core/buffer.hpp"
#include "core/fft_plan.hpp"
#include "parallel/domain.hpp"

namespace wigner {

/// Some of this rank's columns with all their k rows, which lie in up to three places.
struct ColumnBlock {
  /// Pointers are to the first row and the block's first column. Whole tiles may be accessed.
  struct Rows {
    Range k;
    const double* source = nullptr;
    double* target = nullptr;
    Index pitch = 0;
  };

  Range columns;
  std::array<Rows, 3> parts;
};

/// Turns k slabs into x slabs and back with FFTW-MPI's transpose, a round of columns at a time.
/// A rank's own rows are used where they lie.
class Exchange {
 public:
  using Visitor = std::function<void(const ColumnBlock&)>;

  explicit Exchange(const Domain& domain);

  /// Shows the visitor every column of this rank's x slab, and stores what it writes in `target`,
  /// which may be `source`. Without a target nothing travels back. Collective.
  void visit_columns(const Field& source, Field* target, const Visitor& visit);

  /// Bytes sent to other ranks so far.
  double bytes_sent() const { return bytes_sent_; }
  static Index buffer_doubles(const Decomposition& decomposition);

 private:
  Range round_columns(int rank, Index round) const;
  ColumnBlock own_block(const Field& source, Field* target, Range columns);
  template <class Copy>
  void for_each_piece(Index round, const Copy& copy);
  void transpose(Buffer& from, Buffer& to);

  const Domain& domain_;
  Buffer by_owner_;  ///< this rank's rows: [owner of the columns][row][column]
  Buffer all_rows_;  ///< this rank's columns: [k][column]
  FftPlan transpose_;
  double bytes_sent_ = 0;
};

}  // namespace wigner
