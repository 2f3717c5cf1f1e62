#pragma once

#include <span>
#include <vector>

#include "device/stationary/slope.hpp"

namespace wigner {

/// The equation (s + v ∂x) w = Θw − Γw + Q(w) + sources on pairs of cells, by Hermite–Simpson
/// collocation. It is of fourth order, and keeps a stationary j(x) constant.
///
/// The unknowns are the `ends`: the columns of w at the even nodes. The defects have as many
/// columns: one for each pair, and then the entries of w that flow in. All are multiplied by v,
/// which makes them errors of the flux.
template <class Scalar>
class Collocation {
 public:
  struct Sources {
    /// A small change of the potential at the nodes, which acts on the background.
    std::span<const Scalar> potential;
    /// At all nodes.
    std::span<const Scalar> particles;
  };

  Collocation(const Slope& slope, Scalar shift);

  /// The w, at all nodes, that a change of the potential acts on.
  void set_background(const Matrix& w);

  /// `whole`, if given, receives w at all nodes.
  void evaluate(std::span<const Scalar> ends, const Sources& sources, std::span<Scalar> defects,
                std::span<Scalar> whole = {});

  /// At all nodes.
  std::vector<Scalar> density(std::span<const Scalar> ends) const;
  /// The flux in the wires, but for the charging of the capacitance.
  Scalar wire_flux(std::span<const Scalar> ends) const;

 private:
  /// v ∂x w at a node.
  void rates(Index node, const Scalar* w, const Sources& sources, Scalar* result);
  void add_kick(Index node, Index channel);

  const Slope& slope_;
  const StationaryProblem& problem_;
  Scalar shift_;
  EtaTransform<Scalar> transform_;
  std::vector<Complex> background_;  ///< i times its spectrum
  std::vector<Scalar> line_;
  std::vector<Scalar> differences_;
};

}  // namespace wigner
