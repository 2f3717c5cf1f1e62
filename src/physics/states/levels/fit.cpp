#include "physics/states/levels/fit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "physics/states/levels/hamiltonian.hpp"
#include "wigner/errors.hpp"

namespace wigner {
namespace {

/// The node along an axis of a flattened one.
Index node_along(const Mesh& mesh, int axis, Index flat) {
  return flat / mesh.stride(axis) % mesh[axis].cells;
}

/// Σ|ρ|² over the pairs of nodes that lie this far apart along an axis.
double coherence_at(const Mesh& mesh, const Ensemble& state, int axis, Index offset, bool wraps) {
  const Index cells = mesh[axis].cells;
  const Index stride = mesh.stride(axis);
  std::vector<Complex> sums(mesh.size());
  for (Index n = 0; n < state.waves.count() && state.weights[n] > 1e-4 * state.weights[0]; ++n) {
    const std::span<const Complex> wave = state.waves[n];
    for (Index line = 0; line < mesh.size(); line += cells * stride) {
      for (Index i = 0; i < (wraps ? cells : cells - offset) * stride; ++i) {
        const Index other = line + (i + offset * stride) % (cells * stride);
        sums[line + i] += state.weights[n] * wave[line + i] * std::conj(wave[other]);
      }
    }
  }
  return overlap(sums, sums).real();
}

/// The largest coherence over at least this many cells, as a share of that over none.
double coherence_beyond(const Mesh& mesh, const Ensemble& state, int axis, double cells,
                        bool wraps) {
  const Index last = wraps ? mesh[axis].cells / 2 : mesh[axis].cells - 1;
  double largest = 0;
  for (auto offset = static_cast<Index>(std::ceil(cells - 1e-9)); offset <= last;
       offset += 1 + last / 32)
    largest = std::max(largest, coherence_at(mesh, state, axis, offset, wraps));
  return largest / coherence_at(mesh, state, axis, 0, wraps);
}

/// Transformed along an axis, with the modes ascending.
Ensemble in_modes(const Mesh& mesh, Ensemble state, int axis) {
  WaveFft fft(mesh, axis);
  const Index cells = mesh[axis].cells;
  const double norm = 1 / std::sqrt(cells);
  for (Index n = 0; n < state.waves.count(); ++n) {
    const std::span<const Complex> modes = fft.forward(state.waves[n]);
    for (Index i = 0; i < mesh.size(); ++i) {
      const Index node = node_along(mesh, axis, i);
      state.waves[n][i + (mesh[axis].mode(node) + cells / 2 - node) * mesh.stride(axis)] =
          norm * modes[i];
    }
  }
  return state;
}

/// How much of the cell round a point lies beyond an interval.
double share_beyond(const Axis& range, double point, double cell) {
  return std::clamp(std::max(range.min - point, point - range.max) / cell + 0.5, 0.0, 1.0);
}

double require_fit_in_x(const Grid& grid, const WaveBox& box, const Ensemble& state, int axis) {
  const Axis& line = box.mesh[axis];
  const std::vector<double> density = state.density();
  double lost = 0;
  for (Index i = 0; i < box.mesh.size() && !box.is_ring[axis]; ++i) {
    lost += density[i] *
            share_beyond(grid.x[axis], line.node(node_along(box.mesh, axis, i)), line.spacing());
  }
  if (lost > most_lost_share) {
    throw InputError(
        fmt::format("the well does not hold it within the domain: {:.2g}% or more lies beyond "
                    "grid.{}; widen that, deepen the well, or lower the level or the temperature",
                    100 * lost, space_names[axis]));
  }
  return lost;
}

void require_fit_in_eta(const Grid& grid, const WaveBox& box, const Ensemble& state, int axis) {
  const Axis& line = box.mesh[axis];
  const bool wraps = wrapped_axes(box, state)[axis];
  const Index half_a_ring = line.cells / 2;
  if (wraps &&
      coherence_beyond(box.mesh, state, axis, static_cast<double>(half_a_ring), true) > 1e-6) {
    throw InputError(fmt::format(
        "no well holds it, and it is coherent all round the periodic axis {0}, which the k grid "
        "cannot show; widen grid.{0}, deepen the well, or take a warm \"thermal\" state",
        space_names[axis]));
  }
  const double eta_max = grid.k[axis].max_frequency();
  if (coherence_beyond(box.mesh, state, axis, eta_max / line.spacing(), wraps) > most_lost_share) {
    throw InputError(fmt::format(
        "it is coherent over more than the {:.3g} that the grid holds; raise grid.{}.cells",
        eta_max, wave_names[axis]));
  }
}

double require_fit_in_k(const Model& model, const WaveBox& box, const Ensemble& state, int axis) {
  const Grid& grid = model.grid;
  const Axis& line = box.mesh[axis];
  const double spacing = 2 * pi / line.length();
  const Ensemble modes = in_modes(box.mesh, state, axis);
  const std::vector<double> density = modes.density();
  const bool repeats = model.material.band_repeats[axis];
  double lost = 0;
  double at_rim = 0;  // of the box, which reflects what would go further
  for (Index i = 0; i < box.mesh.size(); ++i) {
    const Index mode = node_along(box.mesh, axis, i) - line.cells / 2;
    const double p = spacing * static_cast<double>(mode);
    if (std::abs(p) > 0.9 * line.max_frequency()) at_rim += density[i];
    const double k = p + box.gauge(box.mesh.point(i))[axis];
    if (!repeats) lost += density[i] * share_beyond(grid.k[axis], k, spacing);
  }
  if (repeats && at_rim > 1e-3) {
    throw InputError(
        "it reaches the edge of the Brillouin zone, and so depends on where the sites lie; make "
        "the well softer, or lower the level or the temperature");
  }
  const bool is_limited_by_x = line.max_frequency() < std::max(-grid.k[axis].min, grid.k[axis].max);
  if (lost > most_lost_share || (at_rim > most_lost_share && !is_limited_by_x)) {
    throw InputError(fmt::format(
        "{:.2g}% or more of it lies beyond grid.{}; widen that, or lower the level or the "
        "temperature{}",
        100 * std::max(lost, at_rim), wave_names[axis],
        model.has_field_solver() ? ". Under a strong attraction it collapses on any grid" : ""));
  }
  const double q_max = grid.x[axis].max_frequency();
  if (at_rim > most_lost_share ||
      coherence_beyond(box.mesh, modes, axis, q_max / spacing, false) > most_lost_share) {
    throw InputError(
        fmt::format("its fringes are finer than the grid; raise grid.{}.cells", space_names[axis]));
  }
  return lost;
}

}  // namespace

AxisFlags wrapped_axes(const WaveBox& box, const Ensemble& state) {
  const std::vector<double> density = state.density();
  const double peak = std::ranges::max(density);
  AxisFlags wraps{};
  for (int axis = 0; axis < box.mesh.dimension(); ++axis) {
    for (Index i = 0; i < box.mesh.size() && box.is_ring[axis]; ++i) {
      if (node_along(box.mesh, axis, i) == 0 && density[i] > 1e-3 * peak) wraps[axis] = true;
    }
  }
  return wraps;
}

double require_fit(const Model& model, const WaveBox& box, const Ensemble& state) {
  const int dimension = box.mesh.dimension();
  double lost = 0;
  // In this order, since a fault of one kind brings on those after it.
  for (int axis = 0; axis < dimension; ++axis)
    lost += require_fit_in_x(model.grid, box, state, axis);
  for (int axis = 0; axis < dimension; ++axis) lost += require_fit_in_k(model, box, state, axis);
  for (int axis = 0; axis < dimension; ++axis) require_fit_in_eta(model.grid, box, state, axis);
  return lost;
}

}  // namespace wigner
