#pragma once

#include <functional>
#include <string>

#include "accuracy/drive.hpp"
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

inline constexpr double most_steps_for_drive = 1e5;

/// Throws InputError if the potential changes so suddenly that those would not follow it.
void refuse_jumps_in_time(const Request& request, const Drive& drive, Plan plan);

/// Refines the plan until it resolves the steep parts of a formula for the potential. A jump errs
/// at first order in the k range, so it throws InputError if only a far wider one would do.
void allow_for_jumps(const Request& request, Plan& plan);

}  // namespace wigner
