#pragma once

#include <functional>
#include <string>

#include "accuracy/request.hpp"

// What rules a tolerance out. All are collective.
namespace wigner {

/// The plan for a tolerance.
using PlanFor = std::function<Plan(double tolerance)>;

/// Before rounding, and before any limit on a grid's indices.
double cells_of(const Request& request, const Plan& plan);

/// Whether so many runs of the plan fit in the ranks' memory together.
bool fits_in_memory(const Request& request, const Plan& plan, int runs);

/// Its cells, steps and memory, and its time on these ranks at 15 ns for a cell and sweep.
std::string describe_cost(const Request& request, const Plan& plan);

/// Throws InputError, with the tightest tolerance that fits and its cost.
[[noreturn]] void refuse_for_memory(const Request& request, const PlanFor& plan_for);

/// Throws InputError if a feed that differs from the initial w sends in a front above the
/// tolerance.
void refuse_fronts(const Request& request, const PlanFor& plan_for);

/// A jump in a formula for the potential errs at first order in the grid's spacing. Throws
/// InputError if a grid eight times finer would not do, and otherwise refines the plan for it.
void allow_for_jumps(const Request& request, Plan& plan);

}  // namespace wigner
