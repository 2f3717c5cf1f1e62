#include "transport/fourier_shifter.hpp"

#include <algorithm>
#include <array>

#include "kernels/filters.hpp"
#include "kernels/spectra.hpp"
#include "kernels/tiles.hpp"

namespace wigner {

FourierShifter::FourierShifter(const Domain& domain, std::vector<Point> velocities,
                               Frequency frequency, Planning planning)
    : domain_(domain),
      velocities_(std::move(velocities)),
      frequency_(std::move(frequency)),
      layout_(domain.grid.x),
      fft_(layout_, planning),
      norms_(layout_.pairs().size(), 1 / static_cast<double>(layout_.rows())) {
  for (const kernels::ModePair& pair : layout_.pairs()) {
    wavevectors_.push_back(layout_.odd_frequency(pair.plus));
  }
  for (int thread = 0; thread < thread_count(); ++thread) {
    workers_.push_back({Tile(layout_.rows()), Buffer(layout_.rows() * tile_width),
                        Buffer(std::ssize(wavevectors_) * tile_width)});
  }
}

void FourierShifter::find_frequencies(Range rows, Buffer& frequencies) const {
  std::array<double, max_dimension * tile_width> velocities{};
  for (Index column = 0; column < rows.size(); ++column) {
    const Point& velocity = velocities_[rows.begin + column - domain_.rows.begin];
    for (int axis = 0; axis < max_dimension; ++axis) {
      velocities[axis * tile_width + column] = velocity[axis];
    }
  }
  kernels::dot_products(wavevectors_, velocities.data(), frequencies.data());
}

/// A rank learns which rows it is lent only as they come, and they are the same in every step.
void FourierShifter::tabulate(Range rows) {
  for (Index first = rows.begin; first < rows.end && !tables_.contains(first);
       first += tile_width) {
    Buffer& table = tables_[first] = Buffer(std::ssize(wavevectors_) * tile_width);
    for (Index column = 0; column < std::min(tile_width, rows.end - first); ++column) {
      const Point k = domain_.grid.k.point(first + column);
      for (Index p = 0; p < std::ssize(wavevectors_); ++p)
        table[p * tile_width + column] = frequency_(k, wavevectors_[p]);
    }
  }
}

void FourierShifter::load(const TermGroup& group, Range rows, Tile& tile) const {
  const Term& term = group.terms.front();
  if (group.terms.size() == 1 && term.weight == 1 && rows.size() == tile_width) {
    kernels::gather_across(term.field->row(rows.begin), term.field->pitch(), layout_.slots(),
                           tile.values.data());
    return;
  }
  const Index size = layout_.rows();
  for (Index column = 0; column < tile_width; ++column) {
    double* row = tile.spare.data() + column * size;
    if (column < rows.size()) {
      group.add_up(rows.begin + column, {0, size}, row);
    } else {
      std::fill_n(row, size, 0.0);
    }
  }
  kernels::gather_across(tile.spare.data(), size, layout_.slots(), tile.values.data());
}

void FourierShifter::store(Tile& tile, Range rows, Field& target) const {
  if (rows.size() == tile_width) {
    kernels::scatter_across(tile.values.data(), layout_.slots(), target.row(rows.begin),
                            target.pitch());
    return;
  }
  const Index size = layout_.rows();
  kernels::scatter_across(tile.values.data(), layout_.slots(), tile.spare.data(), size);
  for (Index column = 0; column < rows.size(); ++column) {
    std::copy_n(&tile.spare[column * size], size, target.row(rows.begin + column));
  }
}

void FourierShifter::combine(std::span<const TermGroup> groups, Field& target) {
  const Range own = target.rows();
  const Index size = layout_.rows();
  if (frequency_) tabulate(own);
  parallel_for({0, ceil_div(own.size(), tile_width)}, [&](Index batch, int thread) {
    auto& [tile, total, frequencies] = workers_[thread];
    const Index first = own.begin + batch * tile_width;
    const Range rows{first, std::min(first + tile_width, own.end)};
    if (!frequency_) find_frequencies(rows, frequencies);
    const double* rates = frequency_ ? tables_.at(first).data() : frequencies.data();
    for (const TermGroup& group : groups) {
      if (&group != &groups.front()) std::swap(total, tile.values);
      load(group, rows, tile);
      fft_.forward(tile);
      kernels::multiply({norms_.data(), rates, -group.lag, true}, layout_.pairs(),
                        tile.values.data());
      if (&group == &groups.front()) continue;
      const std::array<kernels::Tap, 2> taps{{{tile.values.data(), 1}, {total.data(), 1}}};
      kernels::weighted_sum(taps, size * tile_width, tile.values.data());
    }
    fft_.backward(tile);
    store(tile, rows, target);
  });
}

}  // namespace wigner
