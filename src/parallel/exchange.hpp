#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "parallel/domain.hpp"

namespace wigner {

/// Some of this rank's columns with all their k rows, which lie in several places.
struct ColumnBlock {
  /// Pointers are to the first row and the block's first column. Whole tiles may be accessed.
  /// Pointers and pitch are in a field's 8-byte words, so one exchange serves both precisions.
  struct Rows {
    Range k;
    const double* source = nullptr;
    double* target = nullptr;
    Index pitch = 0;
  };

  Range columns;
  std::vector<Rows> parts;
};

/// Turns k slabs into x slabs and back, a round of columns at a time. A rank's own rows are used
/// where they lie. Every kind of exchange gives the same bits.
class Exchange {
 public:
  using Visitor = std::function<void(const ColumnBlock&)>;

  virtual ~Exchange() = default;

  /// Shows the visitor every column of this rank's x slab, and stores what it writes in `target`,
  /// which may be `source`. Without a target nothing travels back. Collective.
  virtual void visit_columns(const Field& source, Field* target, const Visitor& visit) = 0;
};

// All three are collective. An exchange stays within the team of a block.

/// Through shared memory where that works, unless WIGNER_EXCHANGE is "transpose".
std::unique_ptr<Exchange> make_exchange(const Domain& domain);
/// By FFTW-MPI's transpose, on two ranks or more.
std::unique_ptr<Exchange> make_transpose_exchange(const Domain& domain);
/// Null unless the team is on one node that can share that much memory.
std::unique_ptr<Exchange> make_shared_exchange(const Domain& domain);

// The memory that one rank touches for each kind, in doubles.

inline Index transpose_exchange_doubles(const Decomposition& decomposition) {
  const int ranks = decomposition.ranks();
  return ranks == 1 ? 0 : 2 * decomposition.message_doubles() * ranks;
}
Index shared_exchange_doubles(const Decomposition& decomposition);

}  // namespace wigner
