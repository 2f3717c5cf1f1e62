// Within a node each rank packs its parcels into shared memory, and the owners of the columns work
// on them there. Packing runs a round ahead and unpacking a round behind, so ranks seldom wait.

#include <algorithm>
#include <atomic>
#include <thread>
#include <utility>

#include "parallel/exchange.hpp"
#include "parallel/rounds.hpp"
#include "parallel/shared_window.hpp"

namespace wigner {
namespace {

constexpr Index parcels_in_flight = 3;
constexpr int most_ranks = 256;  // each one polls all the others

/// A rank's window starts with how many rounds it has ever packed and visited, a cache line each.
enum Counter { packed, visited, counters };

Index window_doubles(const Decomposition& layout) {
  const Index width = layout.shared_round_columns();
  const Index parcels = std::min(parcels_in_flight, ceil_div(layout.columns_per_rank(), width));
  return counters * line_doubles +
         parcels * layout.ranks() * layout.rows_per_rank() * layout.words(width);
}

class SharedExchange final : public Exchange {
 public:
  SharedExchange(const Domain& domain, std::unique_ptr<SharedWindow> window)
      : domain_(domain),
        ranks_(domain.team),
        rounds_(domain, domain.decomposition.shared_round_columns()),
        window_(std::move(window)) {}

  void visit_columns(const Field& source, Field* target, const Visitor& visit) override {
    const Index count = rounds_.count();
    for (Index round = -1; round <= count; ++round) {
      if (round + 1 < count) pack(source, round + 1);
      if (round >= 0 && round < count) {
        wait_for(packed, round);
        visit(block_of(source, target, round));
        announce(visited, round);
      }
      if (round > 0) unpack(round - 1, target);
    }
    earlier_rounds_ += count;
    domain_.count_sent((target != nullptr ? 2 : 1) * count * 8 * rounds_.share() *
                       (ranks_.size() - 1));
  }

 private:
  double* parcel(int rank, Index round) const {
    return window_->of(rank) + counters * line_doubles +
           round % parcels_in_flight * ranks_.size() * rounds_.share();
  }

  void pack(const Field& source, Index round) {
    const auto timing = domain_.clock.time(Phase::exchange);
    rounds_.pack(source, round, parcel(ranks_.rank(), round));
    announce(packed, round);
  }

  void unpack(Index round, Field* target) {
    const auto timing = domain_.clock.time(Phase::exchange);
    wait_for(visited, round);  // even with no target, since the parcel is packed again next
    if (target != nullptr) rounds_.unpack(parcel(ranks_.rank(), round), round, *target);
  }

  ColumnBlock block_of(const Field& source, Field* target, Index round) const {
    ColumnBlock block = rounds_.own_block(source, target, round);
    for (int rank = 0; rank < ranks_.size(); ++rank) {
      if (rank == ranks_.rank()) continue;
      double* rows = parcel(rank, round) + ranks_.rank() * rounds_.share();
      block.parts.push_back({domain_.decomposition.rows(rank), rows, rows, rounds_.words()});
    }
    return block;
  }

  std::atomic_ref<double> counter(int rank, Counter which) const {
    static_assert(std::atomic_ref<double>::is_always_lock_free);
    return std::atomic_ref(window_->of(rank)[which * line_doubles]);
  }

  double count_after(Index round) const { return static_cast<double>(earlier_rounds_ + round + 1); }

  void announce(Counter which, Index round) const {
    counter(ranks_.rank(), which).store(count_after(round), std::memory_order_release);
  }

  void wait_for(Counter which, Index round) const {
    const auto timing = domain_.clock.time(Phase::exchange);
    for (int rank = 0; rank < ranks_.size(); ++rank) {
      while (counter(rank, which).load(std::memory_order_acquire) < count_after(round)) {
        // The late rank may need this one's part of a non-blocking collective, or its core.
        int unused = 0;
        MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, ranks_.handle(), &unused, MPI_STATUS_IGNORE);
        std::this_thread::yield();
      }
    }
  }

  const Domain& domain_;
  Communicator ranks_;
  Rounds rounds_;
  std::unique_ptr<SharedWindow> window_;
  Index earlier_rounds_ = 0;
};

}  // namespace

std::unique_ptr<Exchange> make_shared_exchange(const Domain& domain) {
  const Decomposition& layout = domain.decomposition;
  if (layout.ranks() > most_ranks) return nullptr;
  auto window = SharedWindow::make(domain.team, window_doubles(layout));
  return window ? std::make_unique<SharedExchange>(domain, std::move(window)) : nullptr;
}

Index shared_exchange_doubles(const Decomposition& decomposition) {
  if (decomposition.ranks() == 1 || decomposition.ranks() > most_ranks) return 0;
  const Index own = window_doubles(decomposition);
  return 2 * own - own / decomposition.ranks();
}

}  // namespace wigner
