#pragma once

#include "parallel/domain.hpp"
#include "parallel/exchange.hpp"

namespace wigner {

/// Cuts every x slab into rounds of `width` columns, and moves a round between a field and a
/// parcel: this rank's rows, laid out as [owner of the columns][row][column].
class Rounds {
 public:
  Rounds(const Domain& domain, Index width) : domain_(domain), width_(width) {}

  Index count() const { return ceil_div(domain_.decomposition.columns_per_rank(), width_); }
  /// Of a row in a parcel.
  Index words() const { return domain_.decomposition.words(width_); }
  /// The part of a parcel that is for one owner.
  Index share() const { return domain_.decomposition.rows_per_rank() * words(); }

  // The rank's own share of a parcel is left alone.
  void pack(const Field& source, Index round, double* parcel) const;
  void unpack(const double* parcel, Index round, Field& target) const;

  /// This rank's columns of a round, with its own rows as the only part.
  ColumnBlock own_block(const Field& source, Field* target, Index round) const;

 private:
  Range columns(int rank, Index round) const;
  template <class Copy>
  void for_each_piece(const Field& field, Index round, const Copy& copy) const;

  const Domain& domain_;
  Index width_;
};

}  // namespace wigner
