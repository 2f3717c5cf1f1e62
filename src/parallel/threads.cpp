#include "parallel/threads.hpp"

#include <omp.h>

#include <algorithm>
#include <cstdlib>

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

namespace wigner {
namespace {

class FlushDenormals {
#ifdef __SSE2__
 public:
  FlushDenormals() { _mm_setcsr(saved_ | flush_results | flush_inputs); }
  ~FlushDenormals() { _mm_setcsr(saved_); }
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;

 private:
  static constexpr unsigned flush_results = 0x8000;
  static constexpr unsigned flush_inputs = 0x0040;
  unsigned saved_ = _mm_getcsr();
#elif defined(__aarch64__)
 public:
  FlushDenormals() {
    asm volatile("mrs %0, fpcr" : "=r"(saved_));
    asm volatile("msr fpcr, %0" : : "r"(saved_ | flush));
  }
  ~FlushDenormals() { asm volatile("msr fpcr, %0" : : "r"(saved_)); }
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;

 private:
  static constexpr unsigned long flush = 1UL << 24;
  unsigned long saved_ = 0;
#endif
};

int default_thread_count() {
  if (std::getenv("OMP_NUM_THREADS") != nullptr) return omp_get_max_threads();
  const char* granted = std::getenv("SLURM_CPUS_PER_TASK");
  if (granted == nullptr) return 1;
  return static_cast<int>(std::clamp<long>(std::strtol(granted, nullptr, 10), 1, usable_cores()));
}

int& chosen_thread_count() {
  static int threads = default_thread_count();
  return threads;
}

}  // namespace

int thread_count() { return chosen_thread_count(); }

void set_thread_count(int threads) { chosen_thread_count() = threads; }

int usable_cores() { return omp_get_num_procs(); }

void parallel_for(Range range, const std::function<void(Index index, int thread)>& work) {
#pragma omp parallel num_threads(thread_count())
  {
    [[maybe_unused]] const FlushDenormals flush;
    const int thread = omp_get_thread_num();
#pragma omp for schedule(guided) nowait
    for (Index index = range.begin; index < range.end; ++index) work(index, thread);
  }
}

}  // namespace wigner
