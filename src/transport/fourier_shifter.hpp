#pragma once

#include <map>
#include <vector>

#include "kernels/tile_fft.hpp"
#include "kernels/tile_layout.hpp"
#include "parallel/domain.hpp"
#include "transport/characteristics.hpp"
#include "transport/settings.hpp"

namespace wigner {

/// The exact shift on a periodic domain: mode q of a row is multiplied by e^(−i q·v lag), or
/// with a given frequency in place of q·v.
/// A few k rows at a time are turned into the columns of a tile over x.
class FourierShifter final : public Shifter {
 public:
  FourierShifter(const Domain& domain, std::vector<Point> velocities, Frequency frequency,
                 Planning planning);

  void combine(std::span<const TermGroup> groups, Field& target) override;
  bool needs_whole_rows() const override { return true; }

 private:
  struct Worker {
    Tile tile;
    Buffer total;
    Buffer frequencies;  ///< q·v for each pair of modes and each column
  };

  void find_frequencies(Range rows, Buffer& frequencies) const;
  void tabulate(Range rows);
  void load(const TermGroup& group, Range rows, Tile& tile) const;
  void store(Tile& tile, Range rows, Field& target) const;

  const Domain& domain_;
  std::vector<Point> velocities_;
  Frequency frequency_;
  std::map<Index, Buffer> tables_;  ///< of that frequency, by the first row of a tile
  TileLayout layout_;
  TileFft fft_;
  std::vector<Point> wavevectors_;  ///< q of each pair
  std::vector<double> norms_;
  std::vector<Worker> workers_;
};

}  // namespace wigner
