#include "device/stationary/slow_electrons.hpp"

#include <algorithm>
#include <cmath>

namespace wigner {

template <class Scalar>
SlowElectrons<Scalar>::SlowElectrons(const Slope& slope, Index channel, Scalar shift, Index count,
                                     const Matrix& forces, const Poll& poll)
    : slope_(slope),
      channel_(channel),
      shift_(shift),
      count_(count),
      first_((slope.problem().k.nodes() - count) / 2),
      forces_(forces),
      transform_(slope.problem().k.nodes()) {
  const Index size = count + 2;
  const Index half = size / 2;
  const auto h = static_cast<float>(2 * slope.problem().x.spacing());
  SingleMatrix<Entry> before(size, size), middle(size, size), after(size, size), left(size, size),
      right(size, size);
  assemble(0, after);
  for (Index pair = 0; pair < slope.problem().pairs(); ++pair) {
    if (pair % 8 == 0) poll();
    // With ∂x w = A w, the defect is right · w_right − left · w_left, where
    //   left = 1 + (h/6) (A_left + 2 A_middle) + (h²/12) A_middle A_left,
    // and right is the same with −h and A_right.
    std::swap(before, after);
    assemble(2 * pair + 1, middle);
    assemble(2 * pair + 2, after);
    for (Index j = 0; j < size; ++j) {
      for (Index i = 0; i < size; ++i) {
        left(i, j) = h / 6 * before(i, j) + h / 3 * middle(i, j);
        right(i, j) = -h / 6 * after(i, j) - h / 3 * middle(i, j);
      }
      left(j, j) += 1;
      right(j, j) += 1;
    }
    middle.add_product(h * h / 12, before.column(0), size, size, left.column(0));
    middle.add_product(h * h / 12, after.column(0), size, size, right.column(0));
    add_field(pair, left, right);

    Pair step{{size, size}, {size, half}, {size, half}};
    std::copy_n(left.column(half), size * half, step.carry.column(0));
    std::transform(left.column(0), left.column(half), step.factors.column(0), std::negate());
    if (pair > 0) {
      step.carry.add_product(-1, pairs_.back().returns.column(0) + half, size, half,
                             step.factors.column(0));
    }
    std::copy_n(right.column(half), size * half, step.factors.column(half));
    std::transform(right.column(0), right.column(half), step.returns.column(0), std::negate());
    step.factors.factor();
    step.factors.solve(step.returns.column(0), half);
    pairs_.push_back(std::move(step));
  }
}

template <class Scalar>
void SlowElectrons<Scalar>::assemble(Index node, SingleMatrix<Entry>& matrix) {
  const Index size = slope_.problem().k.nodes();
  std::copy_n(slope_.multiplier(node, channel_), slope_.modes(), transform_.spectrum());
  transform_.backward();
  std::vector<float> kernel, gain(count_), slowness(count_);
  for (Index distance = -count_; distance < count_; ++distance) {
    // Rounding noise would underflow in the products, which is slow.
    const double value = transform_.column()[distance < 0 ? distance + size : distance];
    kernel.push_back(std::abs(value) < 1e-12 ? 0 : static_cast<float>(value));
  }
  // The channel relaxes as if it held all the electrons, so that it loses none.
  if (const double* gains = slope_.gain(node)) {
    for (Index first = first_; first < slope_.problem().rows(); first += size) {
      for (Index i = 0; i < count_; ++i) gain[i] += static_cast<float>(gains[first + i]);
    }
    for (float& value : gain) value = std::abs(value) < 1e-12F ? 0 : value;
  }
  std::copy_n(&slope_.slowness()[first_], count_, slowness.begin());
  for (Index j = 0; j < count_; ++j) {
    Entry* column = matrix.column(j + 1) + 1;
    const float* shifted = &kernel[count_ - j];
    for (Index i = 0; i < count_; ++i) column[i] = (shifted[i] + gain[i]) * slowness[i];
    column[j] -= Entry(shift_) * slowness[j];
  }
}

template <class Scalar>
void SlowElectrons<Scalar>::add_field(Index pair, SingleMatrix<Entry>& left,
                                      SingleMatrix<Entry>& right) const {
  const StationaryProblem& problem = slope_.problem();
  const Capacitor& capacitor = problem.capacitor;
  const Index last = count_ + 1;
  const double share = capacitor.shares[2 * pair] + capacitor.shares[2 * pair + 1];
  // The enclosed charge is scaled so that across a cell it gives a potential of its own size.
  const auto cells = static_cast<double>(problem.x.cells);
  left(last, 0) = static_cast<float>(share * cells);
  if (forces_.columns() == 0) return;
  const auto charge = [&](Index node) {
    return capacitor.elastance / cells * capacitor.volumes[node] * problem.k_weight();
  };
  for (Index i = 1; i < last; ++i) {
    left(0, i) = static_cast<float>(-charge(2 * pair));
    right(0, i) = static_cast<float>(charge(2 * pair + 2));
    left(last, i) = static_cast<float>(-share * cells * charge(2 * pair));
    left(i, last) = right(i, last) =
        static_cast<float>(forces_(i - 1, pair) * slope_.slowness()[first_ + i - 1]);
  }
}

template <class Scalar>
void SlowElectrons<Scalar>::add_solution(std::span<const Scalar> defects,
                                         std::span<const Scalar> potential,
                                         std::span<Scalar> ends) const {
  const StationaryProblem& problem = slope_.problem();
  const Index size = count_ + 2;
  const Index half = size / 2;
  const Index pairs = problem.pairs();
  const Index offset = channel_ * problem.k.nodes() + first_;
  const double* slowness = &slope_.slowness()[first_];

  std::vector<Entry> nodes(size * (pairs + 1)), work(size);
  const Scalar* inflow = &defects[pairs * problem.rows() + offset];
  for (Index i = 0; i < count_; ++i) {
    nodes[(slowness[i] > 0 ? 0 : pairs * size) + i + 1] = Entry(inflow[i] * slowness[i]);
  }
  for (Index pair = 0; pair < pairs; ++pair) {
    const Scalar* defect = &defects[pair * problem.rows() + offset];
    work.front() = work.back() = 0;
    if (forces_.columns() > 0) {
      const Scalar rise = potential[2 * pair + 2] - potential[2 * pair];
      for (Index i = 0; i < count_; ++i) {
        work[i + 1] = Entry((defect[i] - rise * forces_(i, pair)) * slowness[i]);
      }
    } else {
      for (Index i = 0; i < count_; ++i) work[i + 1] = Entry(defect[i] * slowness[i]);
    }
    pairs_[pair].carry.add_product(&nodes[pair * size + half], work.data());
    pairs_[pair].factors.solve(work.data(), 1);
    std::copy_n(work.begin(), half, &nodes[pair * size]);
    std::copy_n(work.begin() + half, half, &nodes[(pair + 1) * size + half]);
  }

  // The charge enclosed at the right end is the one that earths that terminal.
  const SingleMatrix<Entry>& returns = pairs_.back().returns;
  Entry* end = &nodes[pairs * size];
  Entry terminal = end[size - 1];
  for (Index j = 1; j < half; ++j) terminal += returns(size - 1, j) * end[j];
  end[0] = -terminal / returns(size - 1, 0);

  for (Index pair = pairs - 1; pair >= 0; --pair) {
    std::ranges::fill(work, 0);
    pairs_[pair].returns.add_product(&nodes[(pair + 1) * size], work.data());
    for (Index i = 0; i < half; ++i) {
      nodes[pair * size + i] += work[i];
      nodes[(pair + 1) * size + half + i] += work[half + i];
    }
  }
  for (Index node = 0; node <= pairs; ++node) {
    Scalar* column = &ends[node * problem.rows() + offset];
    for (Index i = 0; i < count_; ++i) column[i] += Scalar(nodes[node * size + i + 1]);
  }
}

template <class Scalar>
double SlowElectrons<Scalar>::bytes(Index pairs, Index count) {
  return 2 * sizeof(Entry) * static_cast<double>(pairs) * std::pow(count + 2, 2);
}

template class SlowElectrons<double>;
template class SlowElectrons<Complex>;

}  // namespace wigner
