#pragma once

#include <fftw3.h>

#include <memory>
#include <string>

namespace wigner {

/// Owns an FFTW plan. Make and destroy plans on one thread; any thread may execute them.
class FftPlan {
 public:
  FftPlan() = default;
  /// Throws RunError when FFTW found no plan.
  explicit FftPlan(fftw_plan plan);

  fftw_plan get() const { return plan_.get(); }
  void execute() const { fftw_execute(get()); }

 private:
  struct Destroy {
    void operator()(fftw_plan plan) const { fftw_destroy_plan(plan); }
  };

  std::unique_ptr<fftw_plan_s, Destroy> plan_;
};

inline fftw_complex* as_complex(double* pairs) { return reinterpret_cast<fftw_complex*>(pairs); }

/// Estimated plans are the same in every run. Timed ones can be faster, but round differently
/// from run to run unless their wisdom is kept.
enum class Planning { estimate, measure };

inline unsigned planner_flags(Planning planning) {
  return planning == Planning::measure ? FFTW_MEASURE : FFTW_ESTIMATE;
}

std::string export_wisdom();
/// False for wisdom that is damaged, or from an FFTW with other algorithms. Threads and MPI add
/// some.
[[nodiscard]] bool import_wisdom(const std::string& wisdom);

}  // namespace wigner
