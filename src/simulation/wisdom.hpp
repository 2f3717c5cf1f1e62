#pragma once

#include <string>

#include "stepping/problem.hpp"

namespace wigner {

/// For a problem that asks for timed FFTW plans, gives every rank the same ones: those in
/// `of_checkpoint` if any, else those kept in the user's cache folder, else new ones, which the
/// root times and keeps. False if a rank's FFTW refuses them. Collective.
bool share_timed_plans(const Problem& problem, const std::string& of_checkpoint,
                       const Communicator& ranks);

}  // namespace wigner
