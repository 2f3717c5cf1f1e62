#pragma once

#include <optional>

#include "device/stationary/newton.hpp"

// Small changes about a stationary state: its w, in its potential.
namespace wigner {

/// The flux in the wires for a bias of one volt that varies as e^(iωt), the charging of the
/// capacitance included, with no series resistance. ω is in 1/fs. Nothing if the solve fails.
std::optional<Complex> admittance(const StationaryProblem& problem, const Matrix& w,
                                  const std::vector<double>& potential, double omega,
                                  const Poll& poll);

/// The λ of the fastest growing disturbance e^(λt), in 1/fs, if one grows by e within 10 ps.
///
/// Arnoldi's method on an implicit time step finds the modes that a kick of the bias excites. It
/// goes on while a mode is too near the edge of stability to tell.
std::optional<Complex> growing_mode(const StationaryProblem& problem, const Matrix& w,
                                    const std::vector<double>& potential, double resistance,
                                    const Poll& poll);

}  // namespace wigner
