#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "device/studies/bias_point.hpp"

namespace wigner {

/// Works through biases in their order. Each starts as soon as the one before has found its branch,
/// so several are in hand at once, and they finish in any order.
class BiasChain {
 public:
  struct Link {
    Index row = 0;
    double bias = 0;
    bool refine = false;
    /// The branch of the bias before, if an earlier run did that one.
    std::optional<Bands> after;
  };

  BiasChain(Workshop& shop, std::vector<Link> links, bool follows_in_time,
            std::function<void(Index row, BiasPoint)> on_done);

  /// On the root, inside Workshop::run.
  void start();

 private:
  void open_more();

  Workshop& shop_;
  std::vector<Link> links_;
  bool follows_in_time_;
  std::function<void(Index, BiasPoint)> on_done_;
  std::size_t next_ = 0;
  int open_ = 0;
  bool knows_branch_ = true;
  std::optional<Bands> branch_;
};

}  // namespace wigner
