#include "physics/sweep/interaction.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "kernels/spectra.hpp"
#include "physics/sweep/potential_difference.hpp"
#include "physics/sweep/tile_terms.hpp"

namespace wigner {
namespace {

std::vector<const Lattice*> lattices_of(const MeanFields& fields) {
  std::vector<const Lattice*> lattices;
  for (const auto& field : fields) lattices.push_back(&field->lattice());
  return lattices;
}

void copy_field(const Field& from, Field& to) {
  parallel_for(from.rows(), [&](Index k, int /*thread*/) {
    std::copy_n(from.words(k), from.word_pitch(), to.words(k));
  });
}

template <class Real>
class InteractionIn final : public Interaction {
 public:
  InteractionIn(TileSweep& sweep, const Potentials& external, double hbar,
                const Operators& operators, double kick_duration)
      : sweep_(sweep),
        domain_(sweep.domain()),
        operators_(operators),
        duration_(kick_duration),
        fft_(sweep.layout(), sweep.planning(),
             TileTerms<Real>::spacing_for(sweep.layout(), operators)),
        terms_(sweep, operators, fft_),
        difference_(domain_, sweep.layout(), external, lattices_of(operators.mean_fields),
                    operators.probe ? &*operators.probe : nullptr,
                    {(kicks() ? duration_ : 1) / hbar, kicks()}) {
    for (int thread = 0; thread < thread_count(); ++thread) tiles_.emplace_back(fft_.rows());
    std::vector<Point> etas;
    for (const kernels::ModePair& pair : sweep.layout().pairs()) {
      etas.push_back(sweep.layout().even_frequency(pair.plus));
      double rate = 0;
      for (const auto& damping : operators.dampings) rate += damping(etas.back());
      decays_.push_back(decay(rate));
    }
    if (!operators.local_dampings.empty())
      domain_.communicator.agree([&] { tabulate_local_dampings(etas); });
  }

  void rate(const Field& w, double time, Field& rate, Moments* moments) override {
    const auto timing = domain_.clock.time(Phase::potential);
    prepare(w, time);
    // The operators on rows read w after the sweep has written the rate.
    const bool needs_copy = &w == &rate && !operators_.on_rows.empty();
    if (needs_copy) copy_field(w, kept_ ? *kept_ : kept_.emplace(domain_.make_field()));
    run(w, &rate, [&](TileOf<Real>& tile, Index column, int thread) {
      terms_.keep(tile, thread);
      fft_.forward(tile);
      multiply(Multiplier::rate, tile, column, thread, moments);
      fft_.backward(tile);
      terms_.add_rates(tile, column, thread);
    });
    for (const auto& term : operators_.on_rows)
      term->add_rate(needs_copy ? kept_.value() : w, rate);
  }

  void measure(const Field& w, double time, Moments& moments) override {
    const auto timing = domain_.clock.time(Phase::potential);
    for (const auto& field : operators_.mean_fields) field->update(w, time);
    run(w, nullptr, [&](TileOf<Real>& tile, Index column, int /*thread*/) {
      fft_.forward(tile);
      kernels::measure(norm(), fft_.pairs(), tile.values.data(), moments.sums_for(column));
    });
  }

  void kick(const Field& w, const Kick& kick, Field* kicked, Moments* moments) override {
    const auto timing = domain_.clock.time(Phase::potential);
    prepare(w, kick.time);
    const bool closes = kick.role != Kick::opening;
    const bool opens = kick.role != Kick::closing;
    run(w, kicked, [&](TileOf<Real>& tile, Index column, int thread) {
      if (closes) terms_.close(tile, column, thread);
      fft_.forward(tile);
      multiply(closes && opens ? Multiplier::two_kicks : Multiplier::kick, tile, column, thread,
               moments);
      if (kicked == nullptr) return;
      fft_.backward(tile);
      if (opens) terms_.open(tile, column, thread);
    });
  }

  void follow_drift(Field& w) override {
    const auto timing = domain_.clock.time(Phase::potential);
    for (const auto& term : operators_.on_rows) term->advance(w);
  }

  double fastest_oscillation() const override { return kicks() ? 0 : difference_.largest(); }

 private:
  using Multiplier = kernels::Multiplier<Real>;
  static constexpr Index width = line_size<Real>;

  /// Of the two unnormalised transforms.
  double norm() const { return 1 / static_cast<double>(sweep_.layout().rows()); }
  bool kicks() const { return duration_ > 0; }
  /// The even part of the multiplier, for a damping of this rate.
  double decay(double rate) const { return kicks() ? std::exp(-duration_ * rate) : -rate; }

  void tabulate_local_dampings(const std::vector<Point>& etas) {
    const Index pairs = std::ssize(etas);
    local_decays_ = BufferOf<Real>(round_up(domain_.columns.size(), width) * pairs);
    for (Index local = 0; local < domain_.columns.size(); ++local) {
      const Point x = domain_.block.point(domain_.columns.begin + local);
      for (Index p = 0; p < pairs; ++p) {
        double rate = 0;
        for (const PhaseFunction& damping : operators_.local_dampings) rate += damping(x, etas[p]);
        local_decays_[(local / width * pairs + p) * width + local % width] =
            static_cast<Real>(decay(rate));
      }
    }
  }

  void multiply(typename Multiplier::Kind kind, TileOf<Real>& spectrum, Index first_column,
                int thread, Moments* moments) {
    const Index offset = (first_column - domain_.columns.begin) * std::ssize(decays_);
    const Multiplier theta{kind, decays_.data(), difference_.tile(first_column, thread), norm(),
                           local_decays_.size() > 0 ? local_decays_.data() + offset : nullptr};
    const kernels::MomentSums sums =
        moments != nullptr ? moments->sums_for(first_column) : kernels::MomentSums{};
    kernels::multiply(theta, fft_.pairs(), spectrum.values.data(),
                      moments != nullptr ? &sums : nullptr, {spectrum.target, spectrum.next});
  }

  void prepare(const Field& w, double time) {
    for (const auto& field : operators_.mean_fields) field->update(w, time);
    difference_.set_time(time);
  }

  void run(const Field& source, Field* target, const TileSweep::WorkOn<Real>& work) {
    sweep_.run(source, target, fft_.slots(), tiles_, work);
  }

  TileSweep& sweep_;
  const Domain& domain_;
  const Operators& operators_;
  double duration_;
  TileFftOf<Real> fft_;
  TileTerms<Real> terms_;
  PotentialDifference<Real> difference_;
  std::vector<TileOf<Real>> tiles_;  ///< one per thread
  std::vector<double> decays_;       ///< for each pair of modes
  BufferOf<Real> local_decays_;      ///< [tile][pair][column], as a multiplier takes them
  std::optional<Field> kept_;        ///< w, while its rate is taken in place
};

}  // namespace

std::unique_ptr<Interaction> make_interaction(TileSweep& sweep, const Potentials& external,
                                              double hbar, const Operators& operators,
                                              double kick_duration) {
  return with_real(sweep.domain().precision, [&](auto real) -> std::unique_ptr<Interaction> {
    return std::make_unique<InteractionIn<decltype(real)>>(sweep, external, hbar, operators,
                                                           kick_duration);
  });
}

}  // namespace wigner
