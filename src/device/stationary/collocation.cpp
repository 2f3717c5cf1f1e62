#include "device/stationary/collocation.hpp"

#include <algorithm>
#include <numeric>
#include <type_traits>

namespace wigner {
namespace {

/// From the even nodes to all, by cubics.
template <class Scalar>
std::vector<Scalar> fill_middles(const std::vector<Scalar>& even) {
  const Index last = std::ssize(even) - 1;
  std::vector<Scalar> all{even.front()};
  for (Index i = 0; i < last; ++i) {
    const Scalar outer = even[std::max<Index>(i - 1, 0)] + even[std::min(i + 2, last)];
    all.push_back((9.0 * (even[i] + even[i + 1]) - outer) / 16.0);
    all.push_back(even[i + 1]);
  }
  return all;
}

}  // namespace

template <class Scalar>
Collocation<Scalar>::Collocation(const Slope& slope, Scalar shift)
    : slope_(slope),
      problem_(slope.problem()),
      shift_(shift),
      transform_(problem_.k.nodes()),
      differences_(slope.modes()) {}

template <class Scalar>
void Collocation<Scalar>::set_background(const Matrix& w) {
  const Index size = problem_.k.nodes();
  EtaTransform<double> transform(size);
  background_.clear();
  background_.reserve(std::ssize(w.values()) / size * slope_.modes());
  for (Index first = 0; first < std::ssize(w.values()); first += size) {
    std::copy_n(&w.values()[first], size, transform.column());
    transform.forward();
    for (Index j = 0; j < slope_.modes(); ++j) {
      background_.push_back(times({0, 1}, transform.spectrum()[j]));
    }
  }
}

template <class Scalar>
void Collocation<Scalar>::add_kick(Index node, Index channel) {
  const Index modes = slope_.modes();
  const Complex* background =
      &background_[(node * std::ssize(problem_.channels) + channel) * modes];
  Complex* spectrum = transform_.spectrum();
  if constexpr (std::is_same_v<Scalar, double>) {
    for (Index j = 0; j < modes; ++j) spectrum[j] += differences_[j] * background[j];
  } else {
    for (Index j = 1; j + 1 < modes; ++j) {
      spectrum[j] += times(differences_[j], background[j]);
      spectrum[problem_.k.nodes() - j] += times(differences_[j], std::conj(background[j]));
    }
  }
}

template <class Scalar>
void Collocation<Scalar>::rates(Index node, const Scalar* w, const Sources& sources,
                                Scalar* result) {
  const Index size = problem_.k.nodes();
  const Index rows = problem_.rows();
  const bool kicks = !sources.potential.empty() && !background_.empty();
  if (kicks) slope_.differences(line_, node, differences_.data());
  Scalar sum = 0;
  for (Index channel = 0; channel * size < rows; ++channel) {
    const Scalar* part = w + channel * size;
    Scalar* column = transform_.column();
    std::copy_n(part, size, column);
    transform_.forward();
    sum += *reinterpret_cast<const Scalar*>(transform_.spectrum());
    transform_.multiply(slope_.multiplier(node, channel));
    if (kicks) add_kick(node, channel);
    transform_.backward();
    const Scalar shift = shift_;
    for (Index i = 0; i < size; ++i) result[channel * size + i] = column[i] - times(shift, part[i]);
  }
  if (const double* gain = slope_.gain(node)) {
    for (Index i = 0; i < rows; ++i) result[i] += gain[i] * sum;
  }
  if (sources.particles.empty()) return;
  for (Index i = 0; i < rows; ++i) result[i] += sources.particles[node * rows + i];
}

template <class Scalar>
void Collocation<Scalar>::evaluate(std::span<const Scalar> ends, const Sources& sources,
                                   std::span<Scalar> defects, std::span<Scalar> whole) {
  const Index size = problem_.k.nodes();
  const Index rows = problem_.rows();
  const double h = 2 * problem_.x.spacing();
  const double* velocity = slope_.velocities().data();
  const double* slowness = slope_.slowness().data();
  if (!sources.potential.empty()) line_ = slope_.continued(sources.potential);
  std::vector<Scalar> before(rows), middle(rows), after(rows), w(rows);

  // Collisions join the channels here, so a crew divides x instead.
  const Crew& crew = problem_.crew;
  const Index pairs = problem_.pairs();
  const Index stretch = ceil_div(pairs, crew.size);
  const Index start = std::min(crew.place * stretch, pairs);
  rates(2 * start, &ends[start * rows], sources, after.data());
  for (Index pair = start; pair < std::min(start + stretch, pairs); ++pair) {
    const Scalar* left = &ends[pair * rows];
    const Scalar* right = left + rows;
    before.swap(after);
    rates(2 * pair + 2, right, sources, after.data());
    for (Index first = 0; first < rows; first += size) {
      for (Index i = first; i < first + size; ++i) {
        w[i] = 0.5 * (left[i] + right[i]) + h / 8 * slowness[i - first] * (before[i] - after[i]);
      }
    }
    rates(2 * pair + 1, w.data(), sources, middle.data());
    Scalar* defect = &defects[pair * rows];
    for (Index first = 0; first < rows; first += size) {
      for (Index i = first; i < first + size; ++i) {
        defect[i] = velocity[i - first] * (right[i] - left[i]) -
                    h / 6 * (before[i] + 4.0 * middle[i] + after[i]);
      }
    }
    if (whole.empty()) continue;
    std::copy_n(left, rows, &whole[2 * pair * rows]);
    std::copy_n(w.data(), rows, &whole[(2 * pair + 1) * rows]);
    std::copy_n(right, rows, &whole[(2 * pair + 2) * rows]);
  }
  const Index last = pairs * rows;
  crew.share(defects.first(last), rows, [&](Index pair) { return pair / stretch; });
  if (!whole.empty()) {
    crew.share(whole, rows, [&](Index node) { return std::min(node / 2, pairs - 1) / stretch; });
  }
  for (Index i = 0; i < rows; ++i) {
    const double v = velocity[i % size];
    defects[last + i] = v * ends[v > 0 ? i : last + i];
  }
}

template <class Scalar>
std::vector<Scalar> Collocation<Scalar>::density(std::span<const Scalar> ends) const {
  const Index rows = problem_.rows();
  std::vector<Scalar> even;
  for (Index first = 0; first < std::ssize(ends); first += rows) {
    even.push_back(problem_.k_weight() * std::reduce(&ends[first], &ends[first] + rows));
  }
  return fill_middles(even);
}

template <class Scalar>
Scalar Collocation<Scalar>::wire_flux(std::span<const Scalar> ends) const {
  const std::vector<double>& velocity = slope_.velocities();
  std::vector<Scalar> even(problem_.pairs() + 1);
  for (Index first = 0; first < std::ssize(ends); first += std::ssize(velocity)) {
    even[first / problem_.rows()] +=
        std::transform_reduce(velocity.begin(), velocity.end(), &ends[first], Scalar{});
  }
  const std::vector<Scalar> flux = fill_middles(even);
  Scalar sum = 0;
  for (Index node = 0; node < std::ssize(flux); ++node) {
    sum += problem_.capacitor.weight(node) * flux[node];
  }
  return problem_.k_weight() * sum;
}

template class Collocation<double>;
template class Collocation<Complex>;

}  // namespace wigner
