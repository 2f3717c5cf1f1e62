#include "device/studies/small_signal_search.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

namespace wigner {
namespace {

/// The handlers of its tasks keep it alive.
class SmallSignalSearch : public std::enable_shared_from_this<SmallSignalSearch> {
 public:
  SmallSignalSearch(Workshop& shop, double priority, const BiasPoint& point,
                    std::function<void(SmallSignal)> on_done)
      : shop_(shop), priority_(priority), point_(point), on_done_(std::move(on_done)) {
    levels_[0].state = point.stationary;
  }

  void begin(const std::vector<double>& terahertz) {
    for (const double frequency : terahertz) result_.admittances.push_back({frequency});
    open_ = std::ssize(terahertz);
    for (std::size_t i = 0; i < terahertz.size(); ++i) {
      solve(-1, terahertz[i], [this, i](const Solution& coarser) { compare(i, 0, coarser); });
    }
  }

 private:
  struct Solution {
    std::optional<Complex> value;
    double own_size = 0;  ///< of the electrons' part
  };
  /// A grid with so many steps more of both η and detail than the point's.
  struct Level {
    std::shared_ptr<const DeviceState> state;
    std::vector<std::function<void()>> waiting;
  };

  Rung rung_of(int level) const {
    Rung rung = point_.rung;
    rung.coherence += level;
    rung.detail += level;
    return rung;
  }

  void with_state(int level, const std::function<void()>& next) {
    Level& wanted = levels_[level];
    if (wanted.state) return next();
    wanted.waiting.push_back(next);
    if (wanted.waiting.size() > 1) return;
    shop_.order(priority_,
                {Task::Kind::check, point_.bias, rung_of(level), false, point_.stationary->bands},
                [self = shared_from_this(), &wanted](const TaskOutcome& outcome) {
                  wanted.state = outcome.state;
                  for (const auto& waiting : std::exchange(wanted.waiting, {})) waiting();
                });
  }

  void solve(int level, double terahertz, const std::function<void(const Solution&)>& then) {
    with_state(level, [this, level, terahertz, then] {
      const std::shared_ptr<const DeviceState>& state = levels_[level].state;
      // The answer of another branch would say nothing of this one's error.
      if (level != 0 && !state->continues(point_.stationary->bands)) return then({});
      shop_.order(priority_,
                  {.kind = Task::Kind::admittance,
                   .bias = point_.bias,
                   .rung = rung_of(level),
                   .state = state,
                   .omega = omega_per_terahertz * terahertz},
                  [self = shared_from_this(), then](const TaskOutcome& outcome) {
                    then(self->behind_resistance(outcome));
                  });
    });
  }

  Solution behind_resistance(const TaskOutcome& outcome) const {
    if (!outcome.value) return {};
    const Complex divisor = 1.0 + shop_.device().series_resistance * *outcome.value;
    return {amperes_per_cm2 * *outcome.value / divisor,
            amperes_per_cm2 * std::abs(*outcome.value - outcome.charging) / std::norm(divisor)};
  }

  void compare(std::size_t index, int level, const Solution& coarser) {
    solve(level, result_.admittances[index].terahertz,
          [this, index, level, coarser](const Solution& finer) {
            Admittance& row = result_.admittances[index];
            if (finer.value) {
              const Complex change = *finer.value - coarser.value.value_or(0);
              row.value = finer.value;
              row.error = {std::abs(change.real()), std::abs(change.imag())};
              // A conductance that passes through zero is judged against the whole response.
              const double conductance =
                  std::max(std::abs(finer.value->real()), finer.own_size / 10);
              const double miss = std::max(row.error.real() / conductance,
                                           row.error.imag() / std::abs(*finer.value));
              row.within_tolerance = miss <= Admittance::tolerance;
              // Both steps are taken at once, and their effects may partly cancel.
              if (miss > Admittance::tolerance / 2 && level < (row.within_tolerance ? 1 : 2) &&
                  shop_.ladder().can_climb_to(rung_of(level + 1))) {
                return compare(index, level + 1, finer);
              }
              conductances_[row.terahertz] = finer.value->real();
            }
            if (--open_ == 0) seek_cutoff();
          });
  }

  /// The next frequency that would tell more of the cutoff, if any.
  std::optional<double> next_frequency() {
    constexpr double static_limit = 0.01;  // THz
    const auto is_negative = [](const auto& entry) { return entry.second < 0; };
    const auto first = std::ranges::find_if(conductances_, is_negative);
    if (first == conductances_.end()) {
      const bool has_looked =
          conductances_.empty() || conductances_.begin()->first <= 10 * static_limit;
      return has_looked ? std::nullopt : std::optional(static_limit);
    }
    const auto above = std::find_if_not(first, conductances_.end(), is_negative);
    const auto [low, low_value] = *std::prev(above);
    if (above == conductances_.end()) {
      result_.cutoff = HUGE_VAL;
      const double next = std::max(1.5 * low, 0.3);
      return next <= highest_frequency(shop_.device()) ? std::optional(next) : std::nullopt;
    }
    const auto [high, high_value] = *above;
    const double before =
        std::exchange(result_.cutoff, low + (high - low) * low_value / (low_value - high_value));
    if (high < 1.5 * low && std::abs(result_.cutoff - before) < 0.005 * result_.cutoff) return {};
    if (high < 1.02 * low) return {};
    return high > 1.5 * low ? std::sqrt(low * high)
                            : std::clamp(result_.cutoff, 1.002 * low, high / 1.002);
  }

  void seek_cutoff() {
    const std::optional<double> next = next_frequency();
    if (!next || ++searches_ > 30) return on_done_(std::move(result_));
    solve(0, *next, [this, frequency = *next](const Solution& solution) {
      if (!solution.value) return on_done_(std::move(result_));
      conductances_[frequency] = solution.value->real();
      seek_cutoff();
    });
  }

  Workshop& shop_;
  double priority_;
  BiasPoint point_;
  std::function<void(SmallSignal)> on_done_;
  std::map<int, Level> levels_;
  SmallSignal result_;
  std::map<double, double> conductances_;
  Index open_ = 0;
  int searches_ = 0;
};

}  // namespace

double highest_frequency(const Device& device) {
  const double k = choose_resolution(device).k_max() / 2;
  return device.stack.gas().material().kinetic_energy({k, 0, 0}) / device_units.hbar /
         omega_per_terahertz;
}

void find_small_signal(Workshop& shop, double priority, const BiasPoint& point,
                       const std::vector<double>& terahertz,
                       std::function<void(SmallSignal)> on_done) {
  std::make_shared<SmallSignalSearch>(shop, priority, point, std::move(on_done))->begin(terahertz);
}

}  // namespace wigner
