#include "device/studies/bias_chain.hpp"

namespace wigner {

BiasChain::BiasChain(Workshop& shop, std::vector<Link> links, bool follows_in_time,
                     std::function<void(Index, BiasPoint)> on_done)
    : shop_(shop),
      links_(std::move(links)),
      follows_in_time_(follows_in_time),
      on_done_(std::move(on_done)) {}

void BiasChain::start() {
  shop_.expect_biases(std::ssize(links_));
  open_more();
  if (links_.empty() || shop_.device().is_coherent) return;
  for (const Rung& rung : {Rung{probing_coherence}, Rung{probing_coherence, 1}, Rung{}}) {
    shop_.foresee(rung);
  }
}

void BiasChain::open_more() {
  // Enough to keep all ranks busy. Each holds its states on the root, and is lost by a stop.
  while (next_ < links_.size() && knows_branch_ && open_ < 2 * shop_.ranks() - 1) {
    const Link& link = links_[next_++];
    ++open_;
    knows_branch_ = false;
    find_point(shop_, {.bias = link.bias,
                       .priority = static_cast<double>(link.row),
                       .last = link.after ? link.after : branch_,
                       .refine = link.refine,
                       .follows_in_time = follows_in_time_,
                       .on_branch =
                           [this](const std::optional<Bands>& branch) {
                             branch_ = branch;
                             knows_branch_ = true;
                             open_more();
                           },
                       .on_done =
                           [this, row = link.row](BiasPoint point) {
                             --open_;
                             open_more();
                             on_done_(row, std::move(point));
                           }});
  }
}

}  // namespace wigner
