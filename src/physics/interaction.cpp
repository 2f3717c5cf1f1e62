#include "physics/interaction.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/spectra.hpp"

namespace wigner {
namespace {

double absorber_shape(const TileLayout& layout, Index slot) {
  const Mesh& mesh = layout.mesh();
  const MultiIndex position = mesh.unflatten(slot);
  double shape = 0;
  for (int axis = 0; axis < mesh.dimension(); ++axis) {
    const double eta = mesh[axis].frequency(layout.modes_along(axis)[position[axis]]);
    shape += std::pow(std::max(0.0, 2 * std::abs(eta) / mesh[axis].max_frequency() - 1), 2);
  }
  return shape;
}

void copy_values(const Tile& from, Tile& to) {
  std::copy_n(from.values.data(), from.values.size(), to.values.data());
}

}  // namespace

Interaction::Interaction(TileSweep& sweep, const Parts& parts)
    : sweep_(sweep),
      hbar_(parts.hbar),
      own_field_(parts.own_field),
      collisions_(parts.collisions),
      difference_(sweep.domain(), sweep.layout(), parts.external,
                  own_field_ != nullptr ? &own_field_->lattice() : nullptr),
      norm_(1 / static_cast<double>(sweep.layout().rows())) {
  for (const kernels::ModePair& pair : sweep.layout().pairs()) {
    absorptions_.push_back(parts.coherence_absorber * absorber_shape(sweep.layout(), pair.plus));
    decay_rates_.push_back(-norm_ * absorptions_.back());
  }
  for (int thread = 0; collisions_ != nullptr && thread < thread_count(); ++thread)
    copies_.emplace_back(sweep.layout().rows());
}

void Interaction::prepare(const Field& w, double time) {
  if (own_field_ != nullptr) own_field_->update(w, time);
  difference_.set_time(time);
}

void Interaction::rate(const Field& w, double time, Field& rate, Moments* moments) {
  const auto timing = sweep_.domain().clock.time(Phase::potential);
  prepare(w, time);
  sweep_.run(w, &rate, [&](Tile& tile, Index column, int thread) {
    if (moments != nullptr) moments->measure(tile, column);
    if (collisions_ != nullptr) copy_values(tile, copies_[thread]);
    sweep_.fft().forward(tile);
    kernels::multiply({decay_rates_.data(), difference_.tile(column, thread), norm_ / hbar_, false},
                      sweep_.layout().pairs(), tile.values.data(), tile.next);
    sweep_.fft().backward(tile);
    if (collisions_ != nullptr) {
      collisions_->add_rate(copies_[thread].values.data(), column, tile.values.data());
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
  sweep_.run(w, &kicked, [&](Tile& tile, Index column, int thread) {
    const kernels::Multiplier theta{decay, difference_.tile(column, thread), kick.duration / hbar_,
                                    true};
    if (moments != nullptr && !closes) moments->measure(tile, column);
    if (collisions_ != nullptr && closes) collisions_->advance(tile, column);
    sweep_.fft().forward(tile);
    if (closes && opens) {
      kernels::multiply_twice(theta, pairs, tile.values.data(), moments->from_spectrum(column),
                              {tile.target, tile.next});
    } else {
      kernels::multiply(theta, pairs, tile.values.data(), tile.next);
    }
    sweep_.fft().backward(tile);
    if (collisions_ != nullptr && opens) collisions_->advance(tile, column);
  });
}

}  // namespace wigner
