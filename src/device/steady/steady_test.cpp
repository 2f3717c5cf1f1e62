#include "device/steady/steady_test.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace wigner {

void SteadyTest::add_window(std::span<const double> currents, bool is_whole) {
  const auto [lowest, highest] = std::ranges::minmax(currents);
  const Window window{
      std::accumulate(currents.begin(), currents.end(), 0.0) / static_cast<double>(currents.size()),
      (highest - lowest) / 2};
  const double tolerance = relative_tolerance * std::max(std::abs(window.mean), floor_);
  is_steady_ = is_whole && last_ && window.amplitude <= tolerance &&
               std::abs(window.mean - last_->mean) <= tolerance &&
               window.amplitude <= std::max(last_->amplitude, tolerance / 100);
  last_ = window;
}

}  // namespace wigner
