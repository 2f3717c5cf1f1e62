#include "device/studies/bias_chain.hpp"

#include <algorithm>
#include <utility>

namespace wigner {

BiasChain::BiasChain(Workshop& shop, std::vector<Link> links, bool follows_in_time, Hooks hooks)
    : shop_(shop),
      links_(std::move(links)),
      follows_in_time_(follows_in_time),
      hooks_(std::move(hooks)) {}

void BiasChain::start() {
  const Index missing = std::ranges::count(links_, false, &Link::is_done);
  shop_.expect_biases(missing);
  open_more();
  if (missing == 0 || shop_.device().is_coherent) return;
  for (const Rung& rung : {Rung{probing_coherence}, Rung{probing_coherence, 1}, Rung{}}) {
    shop_.foresee(rung);
  }
}

void BiasChain::open_more() {
  // Enough to keep all ranks busy. Each holds its states on the root, and is lost by a stop.
  const Index most = 3 * shop_.ranks() - 2;
  while (next_ < std::ssize(links_) && known_row_ == next_ - 1 && std::ssize(searches_) < most) {
    const Index row = next_++;
    const Link& link = links_[row];
    if (link.is_done) {
      known_row_ = row;
      branch_ = link.branch;
      continue;
    }
    // It counts as open even if it gives its branch before it returns.
    std::shared_ptr<void>& search = searches_[row];
    search = find_point(
        shop_, {.bias = link.bias,
                .priority = static_cast<double>(row),
                .last = branch_,
                .refine = link.refine,
                .follows_in_time = follows_in_time_,
                .on_branch = [this, row](const auto& branch) { take_branch(row, branch); },
                .on_done = [this, row](BiasPoint point) { take_point(row, std::move(point)); }});
  }
}

void BiasChain::take_branch(Index row, const std::optional<Bands>& branch) {
  if (row <= known_row_) {
    searches_.erase(searches_.upper_bound(row), searches_.end());
    waiting_.erase(waiting_.upper_bound(row), waiting_.end());
    for (Index later = row + 1; later < std::ssize(links_); ++later) links_[later].is_done = false;
    next_ = row + 1;
    hooks_.drop_after(row);
  }
  known_row_ = row;
  branch_ = branch;
  open_more();
}

void BiasChain::take_point(Index row, BiasPoint point) {
  searches_.erase(row);
  open_more();
  hooks_.take_early(row, point);
  waiting_.emplace(row, std::move(point));
  while (!waiting_.empty() &&
         (searches_.empty() || waiting_.begin()->first < searches_.begin()->first)) {
    const auto first = waiting_.extract(waiting_.begin());
    hooks_.take_final(first.key(), first.mapped());
  }
}

}  // namespace wigner
