#include "device/stationary/response.hpp"

#include <algorithm>
#include <cmath>

#include "device/stationary/krylov.hpp"

namespace wigner {
namespace {

/// A grid with few rows is solved directly as a whole.
Index slow_rows(const Axis& k, double slow_k) {
  const auto rows = 2 * static_cast<Index>(std::min(slow_k / k.spacing(), 1e6) + 1);
  return k.nodes() <= std::max<Index>(64, rows + 8) ? k.nodes() : std::max<Index>(rows, 32);
}

/// −(1/ħ) ∂k w over each pair, summed over the channels, for the `count` middle rows.
Matrix classical_forces(const StationaryProblem& problem, const Matrix& w, Index count) {
  const Axis& k = problem.k;
  const Index size = k.nodes();
  std::vector<Complex> derivative;
  for (Index j = 0; j <= size / 2; ++j) {
    const double eta = k.is_nyquist(j) ? 0 : k.frequency(j);
    derivative.emplace_back(0, -eta / (device_units.hbar * static_cast<double>(size)));
  }
  EtaTransform<double> transform(size);
  Matrix forces(count, problem.pairs());
  for (Index pair = 0; pair < problem.pairs(); ++pair) {
    double* column = transform.column();
    std::fill_n(column, size, 0.0);
    for (Index row = 0; row < w.rows(); ++row) {
      column[row % size] +=
          (w(row, 2 * pair) + 4 * w(row, 2 * pair + 1) + w(row, 2 * pair + 2)) / 6;
    }
    transform.forward();
    transform.multiply(derivative.data());
    transform.backward();
    std::copy_n(column + (size - count) / 2, count, forces.column(pair));
  }
  return forces;
}

/// PETSc is built for real numbers, and takes a complex one as two.
template <class To, class From>
std::span<To> view_as(std::span<From> values) {
  return {reinterpret_cast<To*>(values.data()), values.size_bytes() / sizeof(To)};
}

}  // namespace

template <class Scalar>
LinearResponse<Scalar>::LinearResponse(const Slope& slope, const Matrix* background, Scalar shift,
                                       double resistance, Poll poll)
    : slope_(slope),
      problem_(slope.problem()),
      background_(background),
      shift_(shift),
      resistance_(resistance),
      poll_(std::move(poll)),
      collocation_(slope, shift),
      slow_rows_(slow_rows(problem_.k, problem_.slow_k)),
      work_(problem_.rows() * (problem_.pairs() + 1)) {
  if (background != nullptr) set_background(*background);
  factor();
}

template <class Scalar>
void LinearResponse<Scalar>::factor() {
  slow_.clear();
  if (background_ != nullptr && problem_.capacitor.feels_charge()) {
    forces_ = classical_forces(problem_, *background_, slow_rows_);
  }
  // The two sets of rows overlap, so that electrons that cross from one to the other are followed.
  const Index size = problem_.k.nodes();
  fast_.emplace(slope_, shift_, slow_rows_ == size ? 0 : size / 2 - slow_rows_ * 3 / 10);
  for (const Index channel : problem_.own_channels()) {
    slow_.push_back(std::make_unique<SlowElectrons<Scalar>>(slope_, channel, shift_, slow_rows_,
                                                            forces_, poll_));
  }
}

template <class Scalar>
std::vector<Scalar> LinearResponse<Scalar>::potential_with(std::span<const Scalar> ends,
                                                           std::span<const Scalar> imposed) {
  const Capacitor& capacitor = problem_.capacitor;
  if (background_ == nullptr) return {};
  if (imposed.empty() && !capacitor.feels_charge() && resistance_ == 0) return {};
  std::vector<Scalar> potential = capacitor.potential_of(collocation_.density(ends), 0);
  if (resistance_ != 0) {
    capacitor.add_drop<Scalar>(resistance_ * collocation_.wire_flux(ends), potential);
  }
  for (std::size_t i = 0; i < imposed.size(); ++i) potential[i] += imposed[i];
  return potential;
}

template <class Scalar>
void LinearResponse<Scalar>::add_slow_solution(std::span<const Scalar> defects,
                                               std::vector<Scalar> potential,
                                               std::span<Scalar> ends) {
  // Each channel screens its share.
  for (Scalar& value : potential) value /= static_cast<double>(problem_.channels.size());
  for (const auto& channel : slow_) channel->add_solution(defects, potential, ends);
  problem_.share_channels(ends);
}

template <class Scalar>
void LinearResponse<Scalar>::precondition(std::span<const Scalar> defects, std::span<Scalar> ends) {
  poll_();
  std::ranges::fill(ends, Scalar{});
  std::vector<Scalar> potential(problem_.x.nodes());
  if (slow_rows_ < problem_.k.nodes()) {
    fast_->solve(defects, ends);
    collocation_.evaluate(ends, {}, work_);
    std::ranges::transform(defects, work_, work_.begin(), std::minus());
    defects = work_;
    // The slow electrons come last, so that they screen the charge of the fast ones.
    if (forces_.columns() > 0) {
      potential = problem_.capacitor.potential_of(collocation_.density(ends), 0);
    }
  }
  add_slow_solution(defects, std::move(potential), ends);
}

template <class Scalar>
auto LinearResponse<Scalar>::solve(const Cause& cause, double reduction, double enough,
                                   std::vector<Scalar> ends) -> Change {
  const bool is_fresh = ends.empty();
  Change change{std::move(ends)};
  change.ends.resize(work_.size());
  std::vector<Scalar> side(work_.size()), step(work_.size());
  // An imposed potential may be a thousand times what is left of it after screening.
  if (is_fresh && forces_.columns() > 0 && !cause.potential.empty()) {
    add_slow_solution(side, {cause.potential.begin(), cause.potential.end()}, change.ends);
  }
  const auto measure = [&] {
    change.potential = potential_with(change.ends, cause.potential);
    collocation_.evaluate(change.ends, {change.potential, cause.particles}, side);
    for (std::size_t i = 0; i < cause.defects.size(); ++i) side[i] += cause.defects[i];
    return change.residual = problem_.k_weight() * norm_of(side);
  };
  const LinearMap matrix = [&](std::span<const double> from, std::span<double> to) {
    const auto direction = view_as<const Scalar>(from);
    const std::vector<Scalar> potential = potential_with(direction, {});
    collocation_.evaluate(direction, {potential}, view_as<Scalar>(to));
  };
  const LinearMap inverse = [&](std::span<const double> from, std::span<double> to) {
    precondition(view_as<const Scalar>(from), view_as<Scalar>(to));
  };

  const double goal = std::max(reduction * measure(), enough);
  for (int round = 0, failures = 0; round < 12 && change.residual > goal; ++round) {
    const double before = change.residual;
    // Gram–Schmidt loses the last digits, so they take a new round.
    const double aim = std::max(0.9 * goal, 1e-7 * before) / problem_.k_weight();
    const double expected = solve_krylov(matrix, inverse, view_as<double>(std::span(side)),
                                         view_as<double>(std::span(step)), aim, krylov_directions);
    std::ranges::transform(change.ends, step, change.ends.begin(), std::minus());
    if (measure() <= std::max(goal, 0.03 * before)) continue;
    // Either rounding has been reached, or the slow rows are too few.
    if (expected <= aim || slow_rows_ == problem_.k.nodes() || ++failures > 2) break;
    slow_rows_ = std::min(problem_.k.nodes(), slow_rows_ / 4 * 6);
    factor();
  }
  change.wire_flux = collocation_.wire_flux(change.ends);
  return change;
}

template <class Scalar>
std::vector<Scalar> LinearResponse<Scalar>::whole(const Cause& cause, const Change& change) {
  std::vector<Scalar> w(problem_.rows() * problem_.x.nodes());
  collocation_.evaluate(change.ends, {change.potential, cause.particles}, work_, w);
  return w;
}

template <class Scalar>
double LinearResponse<Scalar>::bytes(const Axis& x, const Axis& k, Index channels, double slow_k) {
  const double column = sizeof(Scalar) * static_cast<double>(k.nodes());
  const double vectors = 2 * krylov_directions + 24;
  return static_cast<double>(channels) *
         (vectors * column * static_cast<double>(x.cells) / 2 +
          SlowElectrons<Scalar>::bytes(x.cells / 2, slow_rows(k, slow_k)));
}

template class LinearResponse<double>;
template class LinearResponse<Complex>;

}  // namespace wigner
