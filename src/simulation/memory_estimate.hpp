#pragma once

#include "stepping/problem.hpp"

namespace wigner {

/// The peak of the fullest rank in bytes, the program and its libraries included.
double memory_per_rank(const Problem& problem, int ranks, int threads);

}  // namespace wigner
