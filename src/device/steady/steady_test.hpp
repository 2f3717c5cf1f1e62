#pragma once

#include <optional>
#include <span>

namespace wigner {

/// Judges a current that comes in windows of equal length.
///
/// It is steady when its amplitude (half its range) over the last window and the change of its mean
/// from the window before are both within the tolerance, and the amplitude is not growing.
class SteadyTest {
 public:
  static constexpr double relative_tolerance = 0.005;

  /// The tolerance is `relative_tolerance` of the mean, or of `floor` if that is more.
  explicit SteadyTest(double floor) : floor_(floor) {}

  /// A window that was cut short gives its mean and amplitude, but never passes.
  void add_window(std::span<const double> currents, bool is_whole = true);

  bool is_steady() const { return is_steady_; }
  double mean() const { return last_.value().mean; }
  double amplitude() const { return last_.value().amplitude; }

 private:
  struct Window {
    double mean;
    double amplitude;
  };

  double floor_;
  std::optional<Window> last_;
  bool is_steady_ = false;
};

}  // namespace wigner
