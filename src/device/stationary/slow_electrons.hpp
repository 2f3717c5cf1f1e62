#pragma once

#include <functional>
#include <span>
#include <type_traits>
#include <vector>

#include "device/stationary/single_matrix.hpp"
#include "device/stationary/slope.hpp"

namespace wigner {

/// Called every few milliseconds of long work. It may throw to give up.
using Poll = std::function<void()>;

/// The collocation equations of one channel's rows nearest k = 0, factored. These electrons turn,
/// tunnel, scatter and screen, so only a direct solve copes with them.
///
/// Their screening joins in as two more unknowns at each node: the potential and the enclosed
/// charge. The potential acts on the background as a classical force, which is right for the long
/// waves that make Poisson's equation stiff.
template <class Scalar>
class SlowElectrons {
 public:
  /// `count` rows. `forces` has a column for each pair: what a unit rise of the potential across
  /// the pair adds to those rows' defects. With no columns, nothing screens.
  SlowElectrons(const Slope& slope, Index channel, Scalar shift, Index count, const Matrix& forces,
                const Poll& poll);

  /// Adds to `ends` the change that has these defects, beside this change of the potential.
  void add_solution(std::span<const Scalar> defects, std::span<const Scalar> potential,
                    std::span<Scalar> ends) const;

  static double bytes(Index pairs, Index count);

 private:
  using Entry = std::conditional_t<std::is_same_v<Scalar, double>, float, std::complex<float>>;

  /// A node's unknowns are the enclosed charge, the rows and the potential. The first half of them
  /// is carried leftwards, and the second half rightwards. So a pair gives the left node's first
  /// half and the right node's second half as factors⁻¹ (defects + carry · second half on the
  /// left) + returns · first half on the right.
  struct Pair {
    SingleMatrix<Entry> factors;
    SingleMatrix<Entry> carry;
    SingleMatrix<Entry> returns;
  };

  void assemble(Index node, SingleMatrix<Entry>& matrix);
  void add_field(Index pair, SingleMatrix<Entry>& left, SingleMatrix<Entry>& right) const;

  const Slope& slope_;
  Index channel_;
  Scalar shift_;
  Index count_;
  Index first_;  ///< k node
  const Matrix& forces_;
  EtaTransform<double> transform_;
  std::vector<Pair> pairs_;
};

}  // namespace wigner
