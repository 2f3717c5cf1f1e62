#pragma once

#include <array>
#include <functional>
#include <vector>

namespace wigner {

/// Boole's rule on panels that are halved until they resolve both the integrand and a phase. The
/// phase grows by π across each peak, so no peak can hide between two samples.
class PeakQuadrature {
 public:
  struct Sample {
    double value = 0;
    double phase = 0;
  };
  /// A peak narrower than any panel. It is left out of the sum, for the caller to add.
  struct Spike {
    double at = 0;
    double share = 0;  ///< of a whole peak
  };

  explicit PeakQuadrature(std::function<Sample(double)> integrand)
      : integrand_(std::move(integrand)) {}

  /// Adds an interval, and finds its peaks. If `singular`, samples crowd towards its ends, which
  /// makes a square root there smooth.
  void add(double from, double to, int panels, bool singular);
  /// Halves panels until the error is below `relative` times the sum, plus `absolute`.
  void refine(double relative, double absolute);

  double sum() const;
  double error() const;
  const std::vector<Spike>& spikes() const { return spikes_; }
  /// These three follow the order in which the integrand was called.
  const std::vector<double>& points() const { return points_; }
  const std::vector<Sample>& samples() const { return samples_; }
  std::vector<double> weights() const;

 private:
  struct Interval {
    double from, to;
    bool singular;
  };
  struct Panel {
    Interval interval;
    double begin, end;  ///< within [0, 1], which is mapped on the interval
    std::array<std::size_t, 5> nodes;
    double sum = 0, error = 0;
  };

  std::size_t sample(const Interval& interval, double t);
  void place(Panel panel);
  void halve(const Panel& panel);

  std::function<Sample(double)> integrand_;
  std::vector<double> points_, stretches_;
  std::vector<Sample> samples_;
  std::vector<Panel> panels_;
  std::vector<Spike> spikes_;
};

/// The nodes and weights of Gauss and Legendre on [0, 1].
std::vector<std::array<double, 2>> gauss_legendre(int count);

}  // namespace wigner
