#pragma once

#include <optional>
#include <string>

#include "stepping/method.hpp"
#include "stepping/problem.hpp"

namespace wigner {

/// The factor by which one step of an Adams scheme can amplify a mode of an operator this stiff.
double growth_per_step(const Method& method, const Stiffness& stiffness, double step);

/// The largest step that is stable over a run of this duration, or infinity if all are.
/// Some formulas, such as explicit orders 1, 2 and 5, amplify oscillations a little at any step.
/// They are allowed 5% a step, and a factor of 100 over the run.
double largest_stable_step(const Method& method, const Stiffness& stiffness, double duration);

/// The stiffness of Θ + Q, given the largest |δV|/ħ.
Stiffness total_stiffness(const Problem& problem, double fastest_oscillation);
/// The same from the external potential alone, sampled over the run before any field exists.
Stiffness estimate_stiffness(const Problem& problem);

/// Why the problem's step is unstable and what to do about it, or nothing if it is stable.
std::optional<std::string> instability(const Problem& problem, const Stiffness& stiffness);

/// Rounds down to three digits, so that a printed limit is itself a stable step.
double printable_limit(double step);

}  // namespace wigner
