#include "transport/spills.hpp"

#include <algorithm>

namespace wigner {
namespace {

/// Calls visit(owner, part, turns) for the parts of a region that lie in one block each. Moving a
/// part back by `turns` round the periodic axes gives its nodes' true numbers.
template <class Visit>
void for_each_owner(const Domain& domain, Region rest, const Visit& visit, int axis = 0,
                    MultiIndex turns = {}) {
  const Mesh& space = domain.grid.x;
  const auto owner_of = [&](const Region& part) {
    MultiIndex node = part.node(0);
    for (int a = 0; a < space.dimension(); ++a) node[a] = wrap(node[a], space[a].nodes());
    return domain.layout.owner(space, node);
  };
  if (axis == space.dimension()) return visit(owner_of(rest), rest, turns);
  for (Range& left = rest.along[axis]; left.size() > 0;) {
    turns[axis] = wrap(left.begin, space[axis].nodes()) - left.begin;
    const Index cut = domain.layout.block(space, owner_of(rest)).along[axis].end - turns[axis];
    Region part = rest;
    left.begin = part.along[axis].end = std::min(cut, left.end);
    for_each_owner(domain, part, visit, axis + 1, turns);
  }
}

/// Many batches hide the most of the travel, but their messages must be worth their latency.
Index rows_per_batch(const Mesh& space, const Layout& layout, Index rows, int threads) {
  constexpr Index most_batches = 16;
  constexpr Index worthwhile_plane_cells = 1024;
  const Block largest = layout.largest_block(space);
  Index plane_cells = 0;
  for (int axis = 0; axis < largest.dimension(); ++axis) {
    if (layout.blocks[axis] > 1) plane_cells += largest.size() / largest.nodes(axis);
  }
  return std::max({ceil_div(rows, most_batches),
                   ceil_div(worthwhile_plane_cells, std::max<Index>(plane_cells, 1)),
                   Index{threads}});
}

}  // namespace

Region region_reached(const Block& block, const Reach& reach) {
  Region region = block;
  for (int axis = 0; axis < block.dimension(); ++axis) {
    if (!block.is_cut(axis)) continue;
    Range& nodes = region.along[axis];
    nodes = {nodes.begin + reach[axis].begin, nodes.end + reach[axis].end};
    if (block.mesh[axis].periodic) continue;
    nodes = {std::max<Index>(nodes.begin, 0), std::min(nodes.end, block.mesh[axis].nodes())};
  }
  return region;
}

Index spill_messages(const Mesh& space, const Layout& layout, Index rows, int threads) {
  Index touching = 1;
  for (const Index blocks : layout.blocks) touching *= std::min<Index>(blocks, 3);
  return (touching - 1) * ceil_div(rows, rows_per_batch(space, layout, rows, threads));
}

double spill_share_in_flight(const Mesh& space, const Layout& layout, Index rows, int threads) {
  const Index in_flight = spill_batches_in_flight * rows_per_batch(space, layout, rows, threads);
  return static_cast<double>(std::min(in_flight, rows)) / static_cast<double>(rows);
}

template <class Real>
Spills<Real>::Spills(const Domain& domain) : domain_(domain), reached_(thread_count()) {}

template <class Real>
auto Spills<Real>::route_for(const Reach& reach) -> const Route& {
  const auto [entry, is_new] = routes_.try_emplace(reach);
  Route& route = entry->second;
  if (!is_new) return route;
  route.reached = region_reached(domain_.block, reach);
  for (BufferOf<Real>& row : reached_) row.make_room(route.reached.size());

  // Both ends of a message list its pieces by the same walk over the sender's region.
  const int self = domain_.peers.rank();
  for (int sender = 0; sender < domain_.peers.size(); ++sender) {
    const Region reached = region_reached(domain_.layout.block(domain_.grid.x, sender), reach);
    for_each_owner(domain_, reached, [&](int owner, const Region& part, const MultiIndex& turns) {
      if (owner == sender && turns == MultiIndex{}) return;
      if (sender == self) route.outgoing.push_back({owner, part});
      if (owner == self) route.incoming.push_back({sender, part.moved(turns)});
    });
  }
  return route;
}

template <class Real>
auto Spills<Real>::plan(const std::vector<Reach>& reaches) -> Plan {
  Plan plan;
  for (const Reach& reach : reaches) plan.routes_.push_back(&route_for(reach));
  const auto lay_out = [&](Range rows, std::vector<Piece> Route::*way) {
    const auto pieces = [&](Index k) -> auto& {
      return plan.routes_[k - domain_.rows.begin]->*way;
    };
    std::map<int, Index> sizes;
    for (Index k = rows.begin; k < rows.end; ++k) {
      for (const Piece& piece : pieces(k)) sizes[piece.peer] += piece.nodes.size();
    }
    Parcel parcel;
    for (const auto& [peer, size] : sizes) {
      parcel.messages[peer] = {parcel.size, parcel.size};
      parcel.size += size;
    }
    for (Index k = rows.begin; k < rows.end; ++k) {
      std::vector<Index>& places = parcel.places.emplace_back();
      for (const Piece& piece : pieces(k)) {
        places.push_back(parcel.messages[piece.peer].end);
        parcel.messages[piece.peer].end += piece.nodes.size();
      }
    }
    return parcel;
  };
  const Index count =
      rows_per_batch(domain_.grid.x, domain_.layout, domain_.rows.size(), domain_.threads);
  const Index batches = ceil_div(domain_.rows.size(), count);
  for (Index i = 0; i < batches; ++i) {
    // Rows spill more the way that they move. Taking both ends in turn evens out the two ways.
    const Index first = domain_.rows.begin + count * (i % 2 == 0 ? i / 2 : batches - 1 - i / 2);
    const Range rows{first, std::min(first + count, domain_.rows.end)};
    Flight& flight = flights_[plan.batches_.size() % spill_batches_in_flight];
    plan.batches_.push_back(
        {rows, lay_out(rows, &Route::outgoing), lay_out(rows, &Route::incoming)});
    flight.outgoing.make_room(plan.batches_.back().outgoing.size);
    flight.incoming.make_room(plan.batches_.back().incoming.size);
  }
  return plan;
}

template <class Real>
void Spills<Real>::shift(const Plan& plan, const Shift& shift_row, Field& target) {
  const Index count = std::ssize(plan.batches_);
  for (Index launched = 0, added = 0; added < count;) {
    const bool can_launch = launched < std::min(count, added + spill_batches_in_flight);
    if (added < launched && has_arrived(added, !can_launch)) {
      add_arrivals(plan, added++, target);
    } else {
      launch(plan, launched++, shift_row, target);
    }
  }
}

template <class Real>
void Spills<Real>::launch(const Plan& plan, Index batch, const Shift& shift_row, Field& target) {
  const Batch& cargo = plan.batches_[batch];
  Flight& flight = flights_[batch % spill_batches_in_flight];
  flight.requests.clear();
  for (const auto& [peer, places] : cargo.incoming.messages) {
    MPI_Irecv(&flight.incoming[places.begin], static_cast<int>(places.size()), mpi_type<Real>(),
              peer, 0, domain_.peers.handle(), &flight.requests.emplace_back());
  }
  parallel_for(cargo.rows, [&](Index k, int thread) {
    const Route& route = *plan.routes_[k - domain_.rows.begin];
    Real* row = reached_[thread].data();
    shift_row(k, route.reached, row, thread);
    pack(row, route.reached, domain_.block, target.row<Real>(k));
    auto place = cargo.outgoing.places[k - cargo.rows.begin].begin();
    for (const Piece& piece : route.outgoing) {
      pack(row, route.reached, piece.nodes, &flight.outgoing[*place++]);
    }
  });
  const auto timing = domain_.clock.time(Phase::exchange);
  for (const auto& [peer, places] : cargo.outgoing.messages) {
    MPI_Isend(&flight.outgoing[places.begin], static_cast<int>(places.size()), mpi_type<Real>(),
              peer, 0, domain_.peers.handle(), &flight.requests.emplace_back());
    if (peer != domain_.peers.rank())
      domain_.count_sent(bytes_of(precision_of<Real>) * places.size());
  }
}

/// Asking also lets MPI move every other message on.
template <class Real>
bool Spills<Real>::has_arrived(Index batch, bool must_wait) {
  const auto timing = domain_.clock.time(Phase::exchange);
  std::vector<MPI_Request>& requests = flights_[batch % spill_batches_in_flight].requests;
  const auto count = static_cast<int>(requests.size());
  int is_done = 1;
  if (must_wait) {
    MPI_Waitall(count, requests.data(), MPI_STATUSES_IGNORE);
  } else {
    MPI_Testall(count, requests.data(), &is_done, MPI_STATUSES_IGNORE);
  }
  return is_done != 0;
}

template <class Real>
void Spills<Real>::add_arrivals(const Plan& plan, Index batch, Field& target) {
  const Batch& cargo = plan.batches_[batch];
  const BufferOf<Real>& arrived = flights_[batch % spill_batches_in_flight].incoming;
  parallel_for(cargo.rows, [&](Index k, int /*thread*/) {
    auto place = cargo.incoming.places[k - cargo.rows.begin].begin();
    for (const Piece& piece : plan.routes_[k - domain_.rows.begin]->incoming) {
      const Real* values = arrived.data() + *place++;
      for_each_run(domain_.block, piece.nodes, [&](Index first, Index count) {
        Real* sums = target.row<Real>(k) + first;
#pragma omp simd
        for (Index i = 0; i < count; ++i) sums[i] += values[i];
        values += count;
      });
    }
  });
}

template class Spills<double>;
template class Spills<float>;

}  // namespace wigner
