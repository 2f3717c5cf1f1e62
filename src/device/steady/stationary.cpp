#include "device/steady/stationary.hpp"

#include <algorithm>
#include <optional>

namespace wigner {
namespace {

/// y = map · (x, 1): the last column of an affine map is its constant.
void apply_affine(const Matrix& map, Index first_row, const double* x, double* y) {
  const Index size = map.columns() - 1;
  std::copy_n(map.column(size) + first_row, size, y);
  for (Index j = 0; j < size; ++j) {
    for (Index i = 0; i < size; ++i) y[i] += map(first_row + i, j) * x[j];
  }
}

/// Works from one contact to the meeting node. At each node it knows what comes back from the
/// contact's side as an affine map of what heads for it: the reflection of all it has passed.
class Elimination {
 public:
  Elimination(const StationaryProblem& problem, int side, Index meeting)
      : half_(problem.k.nodes() / 2),
        returning_(side == 0 ? half_ : 0),
        heading_(half_ - returning_),
        contact_(side == 0 ? 0 : problem.x.cells),
        stride_(side == 0 ? 2 : -2),
        slope_(problem),
        basis_(2 * half_, half_ + 1),
        old_slopes_(basis_),
        old_middles_(basis_),
        new_slopes_(2 * half_, 2 * half_),
        new_middles_(new_slopes_),
        system_(new_slopes_) {
    for (Index i = 0; i < half_; ++i) {
      basis_(heading_ + i, i) = 1;
      feed_.push_back(
          problem.gas.supply(problem.k.node(returning_ + i), problem.fermi_levels[side]));
      basis_(returning_ + i, half_) = feed_.back();
    }
    slope_.move_to(contact_);
    const double step = static_cast<double>(stride_) * problem.x.spacing();
    for (Index node = contact_; node != meeting; node += stride_) cross_pair(node, step);
  }

  /// Fills this side's rows of the equations for w at the meeting node.
  void add_reflection(Matrix& system, Matrix& side) const {
    for (Index i = returning_; i < returning_ + half_; ++i) {
      system(i, i) = 1;
      for (Index j = 0; j < half_; ++j) system(i, heading_ + j) = -basis_(i, j);
      side(i, 0) = basis_(i, half_);
    }
  }

  /// Fills this side's even columns of w, but not the meeting node's.
  void substitute(const Matrix& at_meeting, Matrix& w) const {
    const double* known = at_meeting.column(0);
    for (Index pair = std::ssize(pairs_) - 1; pair >= 0; --pair) {
      double* column = w.column(contact_ + stride_ * pair);
      apply_affine(pairs_[pair], heading_, known + heading_, column + heading_);
      if (pair > 0) {
        apply_affine(pairs_[pair - 1], returning_, column + heading_, column + returning_);
      } else {
        std::ranges::copy(feed_, column + returning_);
      }
      known = column;
    }
  }

 private:
  /// Hermite–Simpson ties the old node to the new one, a step h on, by P w_old = Q w_new, with
  ///   P = 1 + (h/6) (A_old + A_middle (2 + (h/2) A_old)), and Q the same with −h and A_new.
  void cross_pair(Index node, double h) {
    const Index size = 2 * half_;
    Matrix sides(size, half_ + 1);
    slope_.apply(basis_, old_slopes_);
    combine(sides, 2, basis_, h / 2, old_slopes_);

    slope_.move_to(node + stride_);
    slope_.assemble(new_slopes_);
    combine(system_, 0, new_slopes_, -h / 2, new_slopes_);
    for (Index i = 0; i < size; ++i) system_(i, i) += 2;

    slope_.move_to(node + stride_ / 2);
    slope_.apply(sides, old_middles_);
    slope_.apply(system_, new_middles_);
    slope_.move_to(node + stride_);

    // Unknown: what returns at the new node and what heads on at the old one. Given: what heads
    // for the contact at the new node.
    const auto p = [&](Index i, Index j) {
      return basis_(i, j) + h / 6 * (old_slopes_(i, j) + old_middles_(i, j));
    };
    const auto q = [&](Index i, Index j) {
      return (i == j ? 1 : 0) - h / 6 * (new_slopes_(i, j) + new_middles_(i, j));
    };
    for (Index j = 0; j < half_; ++j) {
      for (Index i = 0; i < size; ++i) {
        system_(i, returning_ + j) = q(i, returning_ + j);
        system_(i, heading_ + j) = -p(i, j);
        sides(i, j) = -q(i, heading_ + j);
      }
    }
    for (Index i = 0; i < size; ++i) sides(i, half_) = p(i, half_);
    solve_dense(system_, sides);

    for (Index j = 0; j <= half_; ++j) {
      std::copy_n(sides.column(j) + returning_, half_, basis_.column(j) + returning_);
    }
    pairs_.push_back(std::move(sides));
  }

  static void combine(Matrix& sum, double a, const Matrix& x, double b, const Matrix& y) {
    std::ranges::transform(x.values(), y.values(), sum.values().begin(),
                           [=](double xi, double yi) { return a * xi + b * yi; });
  }

  Index half_;
  Index returning_;  ///< the first k row of the electrons that move away from the contact
  Index heading_;    ///< and of those that move towards it
  Index contact_;
  Index stride_;
  Slope slope_;
  std::vector<double> feed_;
  Matrix basis_;  ///< w at the node reached, as an affine map of its heading half
  Matrix old_slopes_, old_middles_, new_slopes_, new_middles_, system_;
  std::vector<Matrix> pairs_;
};

/// The odd nodes, from the cubic that matches w and its slope at the even nodes on either side.
void fill_middles(const StationaryProblem& problem, Matrix& w) {
  Matrix column(w.rows(), 1);
  Matrix slopes(w.rows(), 1);
  Slope slope(problem);
  const double lever = problem.x.spacing() / 4;
  for (Index node = 0; node < w.columns(); node += 2) {
    std::copy_n(w.column(node), w.rows(), column.column(0));
    slope.move_to(node);
    slope.apply(column, slopes);
    for (Index i = 0; i < w.rows(); ++i) {
      if (node > 0) w(i, node - 1) += w(i, node) / 2 - lever * slopes(i, 0);
      if (node + 1 < w.columns()) w(i, node + 1) = w(i, node) / 2 + lever * slopes(i, 0);
    }
  }
}

}  // namespace

Matrix solve_stationary(const StationaryProblem& problem, const Communicator& communicator) {
  const Index size = problem.k.nodes();
  const Index meeting = problem.x.cells / 4 * 2;
  std::array<std::optional<Elimination>, 2> sides;
  Matrix system(size, size);
  Matrix at_meeting(size, 1);
  communicator.agree([&] {
    for (int side : {0, 1}) {
      if (side % communicator.size() != communicator.rank()) continue;
      sides[side].emplace(problem, side, meeting).add_reflection(system, at_meeting);
    }
  });
  communicator.sum(system.values());
  communicator.sum(at_meeting.values());
  communicator.agree([&] { solve_dense(system, at_meeting); });

  Matrix w(size, problem.x.nodes());
  if (communicator.is_root()) std::ranges::copy(at_meeting.values(), w.column(meeting));
  for (const auto& side : sides) {
    if (side) side->substitute(at_meeting, w);
  }
  communicator.sum(w.values());
  fill_middles(problem, w);
  return w;
}

double stationary_bytes(const Axis& x, const Axis& k) {
  const auto size = static_cast<double>(k.nodes());
  return sizeof(double) * size * (static_cast<double>(x.nodes()) * (size / 4 + 6) + 12 * size);
}

}  // namespace wigner
