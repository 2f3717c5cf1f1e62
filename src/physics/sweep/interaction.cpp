#include "physics/sweep/interaction.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/spectra.hpp"

namespace wigner {
namespace {

/// η for a row of the spectrum. Nyquist keeps its size, as an even multiplier needs.
Point even_frequency(const TileLayout& layout, Index slot) {
  const Mesh& mesh = layout.mesh();
  const MultiIndex position = mesh.unflatten(slot);
  Point eta{};
  for (int axis = 0; axis < mesh.dimension(); ++axis) {
    eta[axis] = mesh[axis].frequency(layout.modes_along(axis)[position[axis]]);
  }
  return eta;
}

std::vector<const Lattice*> lattices_of(const MeanFields& fields) {
  std::vector<const Lattice*> lattices;
  for (const auto& field : fields) lattices.push_back(&field->lattice());
  return lattices;
}

void copy_values(const Tile& from, Tile& to) {
  std::copy_n(from.values.data(), from.values.size(), to.values.data());
}

}  // namespace

Interaction::Interaction(TileSweep& sweep, const Potentials& external, double hbar,
                         const Operators& operators)
    : sweep_(sweep),
      hbar_(hbar),
      operators_(operators),
      difference_(sweep.domain(), sweep.layout(), external, lattices_of(operators.mean_fields)),
      norm_(1 / static_cast<double>(sweep.layout().rows())) {
  for (const kernels::ModePair& pair : sweep.layout().pairs()) {
    double rate = 0;
    for (const auto& damping : operators.dampings)
      rate += damping(even_frequency(sweep.layout(), pair.plus));
    absorptions_.push_back(rate);
    decay_rates_.push_back(-norm_ * rate);
  }
  for (int thread = 0; !operators.on_tiles.empty() && thread < thread_count(); ++thread)
    copies_.emplace_back(sweep.layout().rows());
}

void Interaction::prepare(const Field& w, double time) {
  for (const auto& field : operators_.mean_fields) field->update(w, time);
  difference_.set_time(time);
}

void Interaction::rate(const Field& w, double time, Field& rate, Moments* moments) {
  const auto timing = sweep_.domain().clock.time(Phase::potential);
  prepare(w, time);
  sweep_.run(w, &rate, [&](Tile& tile, Index column, int thread) {
    if (moments != nullptr) moments->measure(tile, column);
    if (!copies_.empty()) copy_values(tile, copies_[thread]);
    sweep_.fft().forward(tile);
    kernels::multiply({decay_rates_.data(), difference_.tile(column, thread), norm_ / hbar_, false},
                      sweep_.layout().pairs(), tile.values.data(), tile.next);
    sweep_.fft().backward(tile);
    for (const auto& term : operators_.on_tiles) {
      term->add_rate(copies_[thread].values.data(), column, tile.values.data());
    }
  });
}

const std::vector<double>& Interaction::decay_over(double duration, double scale) {
  const auto [entry, is_new] = decays_.try_emplace({duration, scale}, absorptions_);
  if (is_new) {
    for (double& value : entry->second) value = scale * std::exp(-duration * value);
  }
  return entry->second;
}

void Interaction::kick(const Field& w, const Kick& kick, Field& kicked, Moments* moments) {
  const auto timing = sweep_.domain().clock.time(Phase::potential);
  prepare(w, kick.time);
  const bool closes = kick.role != Kick::opening;
  const bool opens = kick.role != Kick::closing;
  const double* decay =
      decay_over(kick.duration, closes && opens ? std::sqrt(norm_) : norm_).data();
  const std::vector<kernels::ModePair>& pairs = sweep_.layout().pairs();
  const auto& on_tiles = operators_.on_tiles;
  sweep_.run(w, &kicked, [&](Tile& tile, Index column, int thread) {
    const kernels::Multiplier theta{decay, difference_.tile(column, thread), kick.duration / hbar_,
                                    true};
    if (moments != nullptr && !closes) moments->measure(tile, column);
    for (auto term = on_tiles.rbegin(); closes && term != on_tiles.rend(); ++term)
      (*term)->advance(tile, column);
    sweep_.fft().forward(tile);
    if (closes && opens) {
      kernels::multiply_twice(theta, pairs, tile.values.data(), moments->from_spectrum(column),
                              {tile.target, tile.next});
    } else {
      kernels::multiply(theta, pairs, tile.values.data(), tile.next);
    }
    sweep_.fft().backward(tile);
    for (auto term = on_tiles.begin(); opens && term != on_tiles.end(); ++term)
      (*term)->advance(tile, column);
  });
}

}  // namespace wigner
