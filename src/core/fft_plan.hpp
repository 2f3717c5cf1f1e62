#pragma once

#include <fftw3.h>

#include <memory>
#include <string>

#include "wigner/errors.hpp"

namespace wigner {

/// FFTW's names in each precision.
template <class Real>
struct Fftw {
  using Plan = fftw_plan_s;
  static constexpr auto plan_guru = fftw_plan_guru64_dft;
  static constexpr auto execute = fftw_execute_dft;
  static constexpr auto destroy = fftw_destroy_plan;
};

template <>
struct Fftw<float> {
  using Plan = fftwf_plan_s;
  static constexpr auto plan_guru = fftwf_plan_guru64_dft;
  static constexpr auto execute = fftwf_execute_dft;
  static constexpr auto destroy = fftwf_destroy_plan;
};

/// Owns an FFTW plan. Make and destroy plans on one thread; any thread may execute them.
template <class Real>
class FftPlanOf {
 public:
  using Plan = typename Fftw<Real>::Plan;

  FftPlanOf() = default;
  /// Throws RunError when FFTW found no plan.
  explicit FftPlanOf(Plan* plan) : plan_(plan) {
    if (plan == nullptr) throw RunError("FFTW found no plan for this grid");
  }

  Plan* get() const { return plan_.get(); }
  void execute() const { fftw_execute(get()); }

 private:
  struct Destroy {
    void operator()(Plan* plan) const { Fftw<Real>::destroy(plan); }
  };

  std::unique_ptr<Plan, Destroy> plan_;
};

using FftPlan = FftPlanOf<double>;

inline fftwf_complex* as_complex(float* pairs) { return reinterpret_cast<fftwf_complex*>(pairs); }
inline fftw_complex* as_complex(double* pairs) { return reinterpret_cast<fftw_complex*>(pairs); }

/// Estimated plans are the same in every run. Timed ones can be faster, but round differently
/// from run to run unless their wisdom is kept.
enum class Planning { estimate, measure };

inline unsigned planner_flags(Planning planning) {
  return planning == Planning::measure ? FFTW_MEASURE : FFTW_ESTIMATE;
}

/// That of double precision, then that of single.
std::string export_wisdom();
/// False for wisdom that is damaged, or from an FFTW with other algorithms. Threads and MPI add
/// some.
[[nodiscard]] bool import_wisdom(const std::string& wisdom);

}  // namespace wigner
