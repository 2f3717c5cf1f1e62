#include "device/steady/coupling.hpp"

#include <algorithm>
#include <cmath>

namespace wigner {
namespace {

Index first_node(const Domain& domain) { return domain.block.along[0].begin; }

class Circuit final : public Stepper {
 public:
  Circuit(const StepperParts& parts, std::unique_ptr<Stepper> own,
          std::shared_ptr<Coupling> coupling)
      : parts_(parts),
        own_(std::move(own)),
        coupling_(std::move(coupling)),
        memory_(parts.sweep.domain().make_field()) {
    const DeviceState& start = coupling_->start(parts.sweep.domain().communicator);
    remember(start.bands.device_bias, start.current / amperes_per_cm2);
    recall(0);
  }

  void advance(Index n) override {
    const double resistance = coupling_->grid->device().series_resistance;
    const double charging = resistance / coupling_->grid->problem().capacitor.elastance;
    const double dt = parts_.problem.step;
    const double flux = coupling_->wire_flux(parts_.sweep.domain(), moments(n));
    // Exact if the bias that the device heads for is linear over the step, however short RC is.
    const double from = coupling_->drive.bias(coupling_->time) - resistance * flux;
    const double to =
        coupling_->drive.bias(coupling_->time + dt) - resistance * (2 * flux - last_flux_);
    const double gone = -std::expm1(-dt / charging);
    const double change =
        gone * (from - coupling_->bias) + (to - from) * (1 - gone * charging / dt);
    coupling_->rate = change / dt;
    own_->advance(n);
    remember(coupling_->bias + change, flux);
  }

  const Field& glimpse() const override { return own_->glimpse(); }

  const Field& solution(Index n) override {
    recall(n);
    return own_->solution(n);
  }

  const Moments& moments(Index n) override {
    recall(n);
    return own_->moments(n);
  }

  std::vector<Field*> state() override {
    std::vector<Field*> fields = own_->state();
    fields.push_back(&memory_);
    return fields;
  }

 private:
  // A checkpoint holds fields. So each row of one holds the two numbers, at even and odd nodes.
  void remember(double bias, double flux) {
    const Index first = first_node(parts_.sweep.domain());
    for (Index k = memory_.rows().begin; k < memory_.rows().end; ++k) {
      for (Index i = 0; i < memory_.columns(); ++i) {
        memory_.row(k)[i] = (first + i) % 2 == 0 ? bias : flux;
      }
    }
  }

  void recall(Index n) {
    const Domain& domain = parts_.sweep.domain();
    std::array<double, 2> numbers{};
    if (domain.communicator.is_root()) std::copy_n(memory_.row(0), 2, numbers.begin());
    domain.communicator.sum(numbers);
    coupling_->time = parts_.problem.time_at(n);
    coupling_->bias = numbers[0];
    coupling_->rate = 0;
    last_flux_ = numbers[1];
  }

  StepperParts parts_;
  std::unique_ptr<Stepper> own_;
  std::shared_ptr<Coupling> coupling_;
  Field memory_;
  double last_flux_ = 0;
};

class Channels final : public Stepper {
 public:
  Channels(const StepperParts& parts, std::unique_ptr<Stepper> own,
           const std::vector<Problem>& others, std::shared_ptr<Coupling> coupling)
      : domain_(parts.sweep.domain()),
        own_(std::move(own)),
        coupling_(std::move(coupling)),
        sum_(domain_.make_field()),
        moments_(parts.sweep, parts.problem.material, parts.problem.transport.velocity) {
    for (Problem problem : others) {
      problem.layout = parts.problem.layout;
      problem.step = parts.problem.step;
      others_.push_back(std::make_unique<Solver>(problem, domain_.communicator, domain_.clock));
    }
    const StationaryProblem& stationary = coupling_->grid->problem();
    if (stationary.collision_rates.empty()) return;
    for (Index i = 0; i < sum_.columns(); ++i) {
      const double rate = stationary.collision_rates[first_node(domain_) + i];
      kept_shares_.push_back(std::exp(-rate * parts.problem.step));
    }
    const Matrix profiles = relaxation_profiles(stationary);
    for (Index first = 0; first < profiles.rows(); first += stationary.k.nodes()) {
      Field& gain = gains_.emplace_back(domain_.make_field());
      for (Index k = gain.rows().begin; k < gain.rows().end; ++k) {
        for (Index i = 0; i < gain.columns(); ++i) {
          gain.row(k)[i] = (1 - kept_shares_[i]) * profiles(first + k, first_node(domain_) + i) /
                           stationary.k_weight();
        }
      }
    }
  }

  void advance(Index n) override {
    prepare(n);
    own_->advance(n);
    for (const auto& other : others_) other->advance();
    if (!gains_.empty()) collide();
  }

  const Field& glimpse() const override { return own_->glimpse(); }

  const Field& solution(Index n) override {
    prepare(n);
    add(own_->solution(n), 0);
    for (const auto& other : others_) add(other->solution(), 1);
    return sum_;
  }

  const Moments& moments(Index n) override {
    prepare(n);
    moments_.clear();
    moments_.add(own_->moments(n));
    for (const auto& other : others_) moments_.add(other->moments());
    return moments_;
  }

  std::vector<Field*> state() override {
    prepared_step_ = -1;
    std::vector<Field*> fields = own_->state();
    for (const auto& other : others_) fields.push_back(other->state().front());
    return fields;
  }

 private:
  void add(const Field& w, double kept) {
    for (Index k = w.rows().begin; k < w.rows().end; ++k) {
      for (Index i = 0; i < w.columns(); ++i) sum_.row(k)[i] = kept * sum_.row(k)[i] + w.row(k)[i];
    }
  }

  /// Of all the channels, at all nodes.
  std::vector<double> density(const std::vector<Field*>& fields) const {
    std::vector<double> sums(domain_.grid.x.size());
    double* own = &sums[first_node(domain_)];
    for (const Field* w : fields) {
      for (Index k = w->rows().begin; k < w->rows().end; ++k) {
        std::transform(own, own + w->columns(), w->row(k), own, std::plus());
      }
    }
    domain_.communicator.sum(sums);
    for (double& value : sums) value *= domain_.grid.k_weight();
    return sums;
  }

  void prepare(Index n) {
    if (prepared_step_ == n) return;
    for (const auto& other : others_) other->resume(n, {});
    const Capacitor& capacitor = coupling_->grid->problem().capacitor;
    if (capacitor.feels_charge()) {
      coupling_->charge_potential = capacitor.potential_of(density(state()), 1);
    }
    prepared_step_ = n;
  }

  /// The exact relaxation over a step. It hands electrons from one channel to another.
  void collide() {
    const std::vector<Field*> fields = state();
    const std::vector<double> whole = density(fields);
    const double* electrons = &whole[first_node(domain_)];
    for (std::size_t channel = 0; channel < fields.size(); ++channel) {
      for (Index k = domain_.rows.begin; k < domain_.rows.end; ++k) {
        double* w = fields[channel]->row(k);
        const double* gain = gains_[channel].row(k);
        for (Index i = 0; i < sum_.columns(); ++i) {
          w[i] = kept_shares_[i] * w[i] + gain[i] * electrons[i];
        }
      }
    }
  }

  const Domain& domain_;
  std::unique_ptr<Stepper> own_;
  std::shared_ptr<Coupling> coupling_;
  std::vector<std::unique_ptr<Solver>> others_;
  Field sum_;
  Moments moments_;
  std::vector<double> kept_shares_;
  std::vector<Field> gains_;
  Index prepared_step_ = -1;
};

}  // namespace

double Coupling::wire_flux(const Domain& domain, const Moments& moments) const {
  double sum = 0;
  for (Index i = domain.columns.begin; i < domain.columns.end; ++i) {
    sum += grid->problem().capacitor.weight(first_node(domain) + i) * moments.current(0, i);
  }
  return domain.communicator.sum(sum);
}

std::unique_ptr<Stepper> with_circuit(const StepperParts& parts, std::unique_ptr<Stepper> own,
                                      std::shared_ptr<Coupling> coupling) {
  return std::make_unique<Circuit>(parts, std::move(own), std::move(coupling));
}

std::unique_ptr<Stepper> with_channels(const StepperParts& parts, std::unique_ptr<Stepper> own,
                                       const std::vector<Problem>& others,
                                       std::shared_ptr<Coupling> coupling) {
  return std::make_unique<Channels>(parts, std::move(own), others, std::move(coupling));
}

}  // namespace wigner
