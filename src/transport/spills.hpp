#pragma once

#include <array>
#include <functional>
#include <map>
#include <vector>

#include "parallel/domain.hpp"

namespace wigner {

/// By how many nodes a shift carries values down (`begin`, at most 0) and up (`end`) each axis.
using Reach = std::array<Range, max_dimension>;

/// The nodes that a block's values reach. Past the ends of a periodic axis their numbers run on.
Region region_reached(const Block& block, const Reach& reach);

inline constexpr Index spill_batches_in_flight = 8;

// For a rank with so many rows.

/// About how many messages it sends in one shift.
Index spill_messages(const Mesh& space, const Layout& layout, Index rows, int threads);
/// The share of its spill that its buffers hold, each way.
double spill_share_in_flight(const Mesh& space, const Layout& layout, Index rows, int threads);

/// Shifts across the cuts between blocks. A shift is linear, so each block shifts its own values,
/// with zeros beyond its cuts, and the result is the sum over the blocks. What a block spills over
/// a cut is sent once, however many fields went into it, and is added there. Rows go in batches:
/// the spill of one travels while the next ones are shifted.
template <class Real>
class Spills {
 public:
  /// Writes row k, over the region that it reaches, to `out`.
  using Shift = std::function<void(Index k, const Region& reached, Real* out, int thread)>;

  /// Where everything goes for one sum of shifts.
  class Plan;

  explicit Spills(const Domain& domain);

  /// `reaches` has an entry for each of this rank's rows, and is the same on its peers.
  Plan plan(const std::vector<Reach>& reaches);
  /// Collective among the peers.
  void shift(const Plan& plan, const Shift& shift_row, Field& target);

 private:
  struct Piece {
    int peer;
    Region nodes;
  };

  /// What is the same for all rows of one reach.
  struct Route {
    Region reached;
    std::vector<Piece> outgoing;
    std::vector<Piece> incoming;
  };

  /// The pieces of some rows, one way, laid out as one message for each peer.
  struct Parcel {
    std::map<int, Range> messages;
    std::vector<std::vector<Index>> places;  ///< [row][piece]
    Index size = 0;
  };

  struct Batch {
    Range rows;
    Parcel outgoing;
    Parcel incoming;
  };

  struct Flight {
    BufferOf<Real> outgoing;
    BufferOf<Real> incoming;
    std::vector<MPI_Request> requests;
  };

  const Route& route_for(const Reach& reach);
  void launch(const Plan& plan, Index batch, const Shift& shift_row, Field& target);
  bool has_arrived(Index batch, bool must_wait);
  void add_arrivals(const Plan& plan, Index batch, Field& target);

  const Domain& domain_;
  std::map<Reach, Route> routes_;
  std::array<Flight, spill_batches_in_flight> flights_;
  std::vector<BufferOf<Real>> reached_;  ///< one row for each thread
};

template <class Real>
class Spills<Real>::Plan {
  friend class Spills;
  std::vector<const Route*> routes_;  ///< of each row
  std::vector<Batch> batches_;
};

}  // namespace wigner
