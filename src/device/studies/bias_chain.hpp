#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "device/studies/bias_point.hpp"

namespace wigner {

/// Works through biases in their order. Each starts as soon as a coarse grid has given the branch
/// of the one before, so several are in hand at once, and they finish in any order. If a bias then
/// proves to be on another branch, all the later ones start again.
class BiasChain {
 public:
  /// One for each row.
  struct Link {
    double bias = 0;
    bool refine = false;
    bool is_done = false;
    /// Of one that an earlier run has done, if the next has to start from it.
    std::optional<Bands> branch;
  };

  struct Hooks {
    /// For each point in its turn, once nothing can take it back.
    std::function<void(Index row, const BiasPoint&)> take_final;
    /// The same at once.
    std::function<void(Index row, const BiasPoint&)> take_early = [](Index, const BiasPoint&) {};
    /// Takes back the points after that row.
    std::function<void(Index row)> drop_after = [](Index) {};
  };

  BiasChain(Workshop& shop, std::vector<Link> links, bool follows_in_time, Hooks hooks);

  /// On the root, inside Workshop::run.
  void start();
  /// The points that are done, but still wait for an earlier one.
  const std::map<Index, BiasPoint>& waiting() const { return waiting_; }

 private:
  void open_more();
  void take_branch(Index row, const std::optional<Bands>& branch);
  void take_point(Index row, BiasPoint point);

  Workshop& shop_;
  std::vector<Link> links_;
  bool follows_in_time_;
  Hooks hooks_;
  Index next_ = 0;
  std::map<Index, std::shared_ptr<void>> searches_;
  std::map<Index, BiasPoint> waiting_;
  /// The last row whose branch is known, and that branch.
  Index known_row_ = -1;
  std::optional<Bands> branch_;
};

}  // namespace wigner
