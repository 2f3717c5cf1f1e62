#pragma once

#include <functional>

#include "core/grid.hpp"

namespace wigner {

/// Threads of this rank: OMP_NUM_THREADS, else SLURM_CPUS_PER_TASK up to the usable cores, else 1.
int thread_count();
/// Takes effect for operators built afterwards. Those built before must be gone.
void set_thread_count(int threads);
/// The cores that this process may run on.
int usable_cores();

/// Shares the indices among the threads, with denormal numbers flushed to zero: Gaussian tails are
/// full of them, and they are slow. The work must not throw or communicate.
void parallel_for(Range range, const std::function<void(Index index, int thread)>& work);

}  // namespace wigner
