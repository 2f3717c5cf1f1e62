#include "physics/sweep/interaction.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/spectra.hpp"

namespace wigner {
namespace {

std::vector<const Lattice*> lattices_of(const MeanFields& fields) {
  std::vector<const Lattice*> lattices;
  for (const auto& field : fields) lattices.push_back(&field->lattice());
  return lattices;
}

void copy_values(const Tile& from, Tile& to) {
  std::copy_n(from.values.data(), from.values.size(), to.values.data());
}

void copy_field(const Field& from, Field& to) {
  parallel_for(from.rows(), [&](Index k, int /*thread*/) {
    std::copy_n(from.row(k), from.columns(), to.row(k));
  });
}

}  // namespace

Interaction::Interaction(TileSweep& sweep, const Potentials& external, double hbar,
                         const Operators& operators, double kick_duration)
    : sweep_(sweep),
      hbar_(hbar),
      operators_(operators),
      difference_(sweep.domain(), sweep.layout(), external, lattices_of(operators.mean_fields),
                  operators.probe ? &*operators.probe : nullptr),
      norm_(1 / static_cast<double>(sweep.layout().rows())) {
  for (const kernels::ModePair& pair : sweep.layout().pairs()) {
    double rate = 0;
    for (const auto& damping : operators.dampings)
      rate += damping(sweep.layout().even_frequency(pair.plus));
    absorptions_.push_back(rate);
    decay_rates_.push_back(-norm_ * rate);
  }
  const bool needs_copies = !operators.on_tiles.empty() || !operators.flows.empty();
  for (int thread = 0; needs_copies && thread < thread_count(); ++thread)
    copies_.emplace_back(sweep.layout().rows());
  if (!operators.local_dampings.empty())
    sweep.domain().communicator.agree([&] { tabulate_local_dampings(kick_duration); });
}

void Interaction::tabulate_local_dampings(double kick_duration) {
  const Domain& domain = sweep_.domain();
  std::vector<Point> etas;
  for (const kernels::ModePair& pair : sweep_.layout().pairs())
    etas.push_back(sweep_.layout().even_frequency(pair.plus));
  const Index pairs = std::ssize(etas);
  local_decays_ = Buffer(round_up(domain.columns.size(), tile_width) * pairs);
  for (Index local = 0; local < domain.columns.size(); ++local) {
    const Point x = domain.block.point(domain.columns.begin + local);
    for (Index p = 0; p < pairs; ++p) {
      double rate = 0;
      for (const PhaseFunction& damping : operators_.local_dampings) rate += damping(x, etas[p]);
      local_decays_[(local / tile_width * pairs + p) * tile_width + local % tile_width] =
          kick_duration > 0 ? std::exp(-kick_duration * rate) : -norm_ * rate;
    }
  }
}

const double* Interaction::local_decay(Index first_column) const {
  if (local_decays_.size() == 0) return nullptr;
  return local_decays_.data() +
         (first_column - sweep_.domain().columns.begin) * std::ssize(absorptions_);
}

void Interaction::prepare(const Field& w, double time) {
  for (const auto& field : operators_.mean_fields) field->update(w, time);
  difference_.set_time(time);
}

void Interaction::rate(const Field& w, double time, Field& rate, Moments* moments) {
  const auto timing = sweep_.domain().clock.time(Phase::potential);
  prepare(w, time);
  // The operators on rows read w after the sweep has written the rate.
  const bool needs_copy = &w == &rate && !operators_.on_rows.empty();
  if (needs_copy) copy_field(w, kept_ ? *kept_ : kept_.emplace(sweep_.domain().make_field()));
  sweep_.run(w, &rate, [&](Tile& tile, Index column, int thread) {
    if (moments != nullptr) moments->measure(tile, column);
    if (!copies_.empty()) copy_values(tile, copies_[thread]);
    sweep_.fft().forward(tile);
    if (moments != nullptr) moments->complete(tile, column);
    kernels::multiply({decay_rates_.data(), difference_.tile(column, thread), norm_ / hbar_, false,
                       local_decay(column)},
                      sweep_.layout().pairs(), tile.values.data(), tile.next);
    sweep_.fft().backward(tile);
    for (const auto& term : operators_.on_tiles) {
      term->add_rate(copies_[thread].values.data(), column, tile.values.data());
    }
    for (const auto& flow : operators_.flows) {
      flow->add_rate(copies_[thread].values.data(), column, tile.values.data());
    }
  });
  for (const auto& term : operators_.on_rows) term->add_rate(needs_copy ? kept_.value() : w, rate);
}

void Interaction::measure(const Field& w, double time, Moments& moments) {
  const auto timing = sweep_.domain().clock.time(Phase::potential);
  for (const auto& field : operators_.mean_fields) field->update(w, time);
  sweep_.run(w, nullptr, [&](Tile& tile, Index column, int /*thread*/) {
    moments.measure(tile, column);
    if (operators_.blur) sweep_.fft().forward(tile);
    moments.complete(tile, column);
  });
}

void Interaction::follow_drift(Field& w) {
  const auto timing = sweep_.domain().clock.time(Phase::potential);
  for (const auto& term : operators_.on_rows) term->advance(w);
}

const std::vector<double>& Interaction::decay_over(double duration, double scale) {
  const auto [entry, is_new] = decays_.try_emplace({duration, scale}, absorptions_);
  if (is_new) {
    for (double& value : entry->second) value = scale * std::exp(-duration * value);
  }
  return entry->second;
}

void Interaction::kick(const Field& w, const Kick& kick, Field* kicked, Moments* moments) {
  const auto timing = sweep_.domain().clock.time(Phase::potential);
  prepare(w, kick.time);
  const bool closes = kick.role != Kick::opening;
  const bool opens = kick.role != Kick::closing;
  const double* decay =
      decay_over(kick.duration, closes && opens ? std::sqrt(norm_) : norm_).data();
  const std::vector<kernels::ModePair>& pairs = sweep_.layout().pairs();
  const auto& on_tiles = operators_.on_tiles;
  sweep_.run(w, kicked, [&](Tile& tile, Index column, int thread) {
    const kernels::Multiplier theta{decay, difference_.tile(column, thread), kick.duration / hbar_,
                                    true, local_decay(column)};
    if (moments != nullptr && !closes) moments->measure(tile, column);
    for (const auto& flow : operators_.flows) {
      if (closes) flow->advance(tile, column);
    }
    for (auto term = on_tiles.rbegin(); closes && term != on_tiles.rend(); ++term)
      (*term)->advance(tile, column);
    sweep_.fft().forward(tile);
    if (moments != nullptr && !closes) moments->complete(tile, column);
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
