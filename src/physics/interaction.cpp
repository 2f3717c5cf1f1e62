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
  for (int thread = 0; thread < thread_count(); ++thread)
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
    if (moments != nullptr) moments->measure(tile.values.data(), column);
    if (collisions_ != nullptr) copy_values(tile, copies_[thread]);
    sweep_.fft().forward(tile);
    kernels::multiply({decay_rates_.data(), difference_.tile(column, thread), norm_ / hbar_, false},
                      sweep_.layout().pairs(), tile.values.data());
    sweep_.fft().backward(tile);
    if (collisions_ != nullptr) {
      collisions_->add_rate(copies_[thread].values.data(), column, tile.values.data());
    }
  });
}

const std::vector<double>& Interaction::decay_over(double duration) {
  const auto [entry, is_new] = decays_.try_emplace(duration, absorptions_);
  if (is_new) {
    for (double& value : entry->second) value = norm_ * std::exp(-duration * value);
  }
  return entry->second;
}

void Interaction::kick(const Field& w, const Kick& kick, Field& kicked, Moments* moments) {
  const auto timing = sweep_.domain().clock.time(Phase::potential);
  prepare(w, kick.time);
  const double merged = kick.closing + kick.opening;
  const std::vector<double>& closing_decay = decay_over(kick.closing);
  const std::vector<double>& merged_decay = decay_over(merged);
  sweep_.run(w, &kicked, [&](Tile& tile, Index column, int thread) {
    const double* difference = difference_.tile(column, thread);
    const auto finish = [&](Tile& spectrum, double duration, const std::vector<double>& decay) {
      kernels::multiply({decay.data(), difference, duration / hbar_, true}, sweep_.layout().pairs(),
                        spectrum.values.data());
      sweep_.fft().backward(spectrum);
    };
    if (collisions_ != nullptr && kick.closing > 0) collisions_->advance(tile, column);
    sweep_.fft().forward(tile);
    if (moments != nullptr) {
      copy_values(tile, copies_[thread]);
      finish(copies_[thread], kick.closing, closing_decay);
      moments->measure(copies_[thread].values.data(), column);
    }
    finish(tile, merged, merged_decay);
    if (collisions_ != nullptr && kick.opening > 0) collisions_->advance(tile, column);
  });
}

}  // namespace wigner
