#include "parallel/whole_rows.hpp"

#include <algorithm>
#include <optional>

namespace wigner {
namespace {

/// The rows that each peer is lent at a time: whole tiles of them, if they are short enough.
Index rows_lent(const Mesh& space, const Layout& layout, Index rows) {
  constexpr Index numbers_lent = Index{1} << 19;
  const Index fitting = std::max<Index>(1, numbers_lent / space.size());
  return std::min(fitting < tile_width ? fitting : fitting / tile_width * tile_width,
                  ceil_div(rows, layout.count()));
}

/// One round of the trade. A peer's parcel holds its block of the rows lent to each of the others.
template <class Real>
class Loan {
 public:
  Loan(const Domain& domain, Index first_row, Index rows_each,
       const std::function<bool(Index k)>& wanted)
      : domain_(domain), first_row_(first_row), rows_each_(rows_each), wanted_(wanted) {
    for (int peer = 0; peer < domain.peers.size(); ++peer) {
      blocks_.push_back(domain.layout.block(domain.grid.x, peer));
      parts_.add(count_rows(peer) * domain.block.size());
      wholes_.add(count_rows(domain.peers.rank()) * blocks_.back().size());
    }
  }

  Field make_whole() const {
    return {rows_of(domain_.peers.rank()), domain_.grid.x.size(), domain_.precision};
  }

  Field gather(const Field& field) {
    Real* out = parts_.values.data();
    for (int peer = 0; peer < domain_.peers.size(); ++peer) {
      for_each_row(peer,
                   [&](Index k) { out = std::copy_n(field.row<Real>(k), field.columns(), out); });
    }
    trade(parts_, wholes_);
    Field whole = make_whole();
    const Real* in = wholes_.values.data();
    for (const Region& block : blocks_) {
      for_each_row(domain_.peers.rank(),
                   [&](Index k) { in = unpack(in, all_of_x_, block, whole.row<Real>(k)); });
    }
    return whole;
  }

  void scatter(const Field& whole, Field& field) {
    Real* out = wholes_.values.data();
    for (const Region& block : blocks_) {
      for_each_row(domain_.peers.rank(),
                   [&](Index k) { out = pack(whole.row<Real>(k), all_of_x_, block, out); });
    }
    trade(wholes_, parts_);
    const Real* in = parts_.values.data();
    for (int peer = 0; peer < domain_.peers.size(); ++peer) {
      for_each_row(peer, [&](Index k) {
        std::copy_n(in, field.columns(), field.row<Real>(k));
        in += field.columns();
      });
    }
  }

 private:
  struct Parcel {
    void add(Index count) {
      starts.push_back(static_cast<int>(values.size()));
      counts.push_back(static_cast<int>(count));
      values.resize(values.size() + count);
    }

    std::vector<Real> values;
    std::vector<int> starts;  ///< of each peer's share
    std::vector<int> counts;
  };

  Range rows_of(int peer) const {
    const auto start = [&](int i) {
      return std::min(first_row_ + i * rows_each_, domain_.rows.end);
    };
    return {start(peer), start(peer + 1)};
  }

  template <class Visit>
  void for_each_row(int peer, const Visit& visit) const {
    const Range rows = rows_of(peer);
    for (Index k = rows.begin; k < rows.end; ++k) {
      if (!wanted_ || wanted_(k)) visit(k);
    }
  }

  Index count_rows(int peer) const {
    Index count = 0;
    for_each_row(peer, [&](Index /*k*/) { ++count; });
    return count;
  }

  void trade(const Parcel& sent, Parcel& received) const {
    const auto timing = domain_.clock.time(Phase::exchange);
    MPI_Alltoallv(sent.values.data(), sent.counts.data(), sent.starts.data(), mpi_type<Real>(),
                  received.values.data(), received.counts.data(), received.starts.data(),
                  mpi_type<Real>(), domain_.peers.handle());
    domain_.count_sent(bytes_of(domain_.precision) *
                       (std::ssize(sent.values) - sent.counts[domain_.peers.rank()]));
  }

  const Domain& domain_;
  Index first_row_;
  Index rows_each_;
  const std::function<bool(Index k)>& wanted_;
  Region all_of_x_ = Region::all_of(domain_.grid.x);
  std::vector<Region> blocks_;
  Parcel parts_;
  Parcel wholes_;
};

template <class Real>
void lend_rows(const Domain& domain, const std::vector<const Field*>& sources, Field* target,
               const WholeRowWork& work, const std::function<bool(Index k)>& wanted) {
  const Index rows_each = rows_lent(domain.grid.x, domain.layout, domain.rows.size());
  for (Index first = domain.rows.begin; first < domain.rows.end;
       first += rows_each * domain.peers.size()) {
    Loan<Real> loan(domain, first, rows_each, wanted);
    std::vector<Field> wholes;
    wholes.reserve(sources.size());
    std::vector<const Field*> lent;
    lent.reserve(sources.size());
    for (const Field* source : sources) lent.push_back(&wholes.emplace_back(loan.gather(*source)));
    std::optional<Field> result;
    if (target != nullptr) result = loan.make_whole();
    work(lent, result ? &*result : nullptr);
    if (result) loan.scatter(*result, *target);
  }
}

}  // namespace

void with_whole_rows(const Domain& domain, const std::vector<const Field*>& sources, Field* target,
                     const WholeRowWork& work, const std::function<bool(Index k)>& wanted) {
  if (domain.layout.count() == 1) return work(sources, target);
  with_real(domain.precision,
            [&](auto real) { lend_rows<decltype(real)>(domain, sources, target, work, wanted); });
}

Index whole_rows_numbers(const Mesh& space, const Layout& layout, Index rows, int sources) {
  return layout.count() == 1 ? 0 : (sources + 3) * rows_lent(space, layout, rows) * space.size();
}

}  // namespace wigner
