#include "simulation/resolution.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "kernels/filters.hpp"
#include "parallel/whole_rows.hpp"
#include "simulation/row_errors.hpp"
#include "simulation/sharp_edges.hpp"

namespace wigner {
namespace {

constexpr double negligible_share = 1e-3;

double largest_on_faces(const double* row, const Mesh& space, int axis) {
  const Index stride = space.stride(axis);
  const Index block = space[axis].nodes() * stride;
  double largest = 0;
  for (Index start = 0; start < space.size(); start += block) {
    for (const Index face : {start, start + block - stride}) {
      largest = std::max(largest, kernels::largest_magnitude(row + face, stride));
    }
  }
  return largest;
}

/// The largest difference of this even order, scaled so that the shortest wave gives its amplitude.
double roughness(const double* row, const Mesh& space, int axis, int order, Buffer& scratch) {
  double largest = 0;
  for_differences(row, space, axis, order, scratch, [&](const double* values, Index count) {
    largest = std::max(largest, kernels::largest_magnitude(values, count));
  });
  return largest;
}

void inspect_rows(const Solver& solver, const Field& w, Symptoms& symptoms) {
  const Domain& domain = solver.domain();
  const Grid& grid = domain.grid;
  std::vector<double> peaks(domain.rows.size() + 1);
  parallel_for(domain.rows, [&](Index k, int /*thread*/) {
    peaks[k - domain.rows.begin] = w.visit_row(
        k, [&](const auto* row) { return kernels::largest_magnitude(row, w.columns()); });
  });
  domain.peers.max(peaks);
  const double peak = domain.team.max(*std::max_element(peaks.begin(), peaks.end()));
  const auto row_peak = [&](Index k) { return peaks[k - domain.rows.begin]; };
  const auto matters = [&](Index k) { return row_peak(k) > negligible_share * peak; };
  const ShiftKind shift = solver.problem().transport.shift;
  const int order = shift == ShiftKind::fourier || shift == ShiftKind::lagrange ? 14 : 8;
  Buffer scratch;
  RowErrors errors;
  const auto note = [&](double& share, double value) { share = std::max(share, value / peak); };
  const auto inspect = [&](Index k, const double* row) {
    scratch.make_room(grid.x.size());
    errors.add(solver.problem(), k, row, scratch);
    const MultiIndex index = grid.k.unflatten(k);
    for (int axis = 0; axis < grid.dimension(); ++axis) {
      if (index[axis] == 0 || index[axis] == grid.k[axis].cells - 1)
        note(symptoms.at_k_edge[axis], row_peak(k));
      note(symptoms.at_x_edge[axis], largest_on_faces(row, grid.x, axis));
      const int fitting = std::min(order, static_cast<int>((grid.x[axis].nodes() - 1) / 2 * 2));
      if (fitting > 0)
        note(symptoms.x_roughness[axis], roughness(row, grid.x, axis, fitting, scratch));
    }
  };
  const auto inspect_lent = [&](const std::vector<const Field*>& lent, Field* /*target*/) {
    const Field& whole = *lent.front();
    for (Index k = whole.rows().begin; k < whole.rows().end; ++k) {
      if (matters(k))
        whole.read_row(k, [&](std::span<const double> row) { inspect(k, row.data()); });
    }
  };
  with_whole_rows(domain, {&w}, nullptr, inspect_lent, matters);
  for (Point* shares : {&symptoms.at_x_edge, &symptoms.at_k_edge, &symptoms.x_roughness}) {
    domain.communicator.max(*shares);
  }
  domain.communicator.sum(errors.fading);
  const double square = domain.communicator.sum(errors.square);
  if (square == 0) return;
  symptoms.band_rate = std::sqrt(domain.communicator.sum(errors.band) / square);
  for (int axis = 0; axis < grid.dimension(); ++axis)
    symptoms.fading[axis] = errors.fading[axis] / square;
}

/// Looks at η = 2η_max/divisor.
void inspect_coherence(TileSweep& sweep, const Field& w, Index divisor, Symptoms& symptoms) {
  const TileLayout& layout = sweep.layout();
  const Mesh& waves = layout.mesh();
  using Peaks = std::array<double, max_dimension + 1>;  // at the far η of each axis, then at η = 0
  std::vector<std::pair<Index, int>> watched{{0, max_dimension}};
  for (Index slot = 1; slot < layout.rows(); ++slot) {
    const MultiIndex position = waves.unflatten(slot);
    for (int axis = 0; axis < waves.dimension(); ++axis) {
      if (layout.modes_along(axis)[position[axis]] == waves[axis].cells / divisor)
        watched.emplace_back(slot, axis);
    }
  }
  std::vector<Peaks> by_thread(thread_count());
  sweep.run(w, nullptr, [&](Tile& tile, Index /*first_column*/, int thread) {
    sweep.fft().forward(tile);
    for (const auto& [slot, kind] : watched) {
      double& peak = by_thread[thread][kind];
      peak =
          std::max(peak, kernels::largest_magnitude(&tile.values[slot * tile_width], tile_width));
    }
  });
  Peaks peaks{};
  for (const Peaks& own : by_thread) {
    for (std::size_t i = 0; i < peaks.size(); ++i) peaks[i] = std::max(peaks[i], own[i]);
  }
  sweep.domain().communicator.max(peaks);
  for (int axis = 0; axis < max_dimension; ++axis)
    symptoms.far_coherence[axis] = peaks[axis] / peaks.back();
}

}  // namespace

Symptoms measure_symptoms(Solver& solver) {
  const Problem& problem = solver.problem();
  const Field& w = solver.glimpse();
  Symptoms symptoms;
  inspect_rows(solver, w, symptoms);
  const bool at_start = solver.step() == 0;
  // The coherence absorber acts from η_max/2 on, and should not eat into the state as given.
  inspect_coherence(solver.sweep(), w,
                    at_start && problem.any_term(&EquationTerm::absorbs_far_coherences) ? 4 : 2,
                    symptoms);
  return symptoms;
}

void warn_of_symptoms(const Solver& solver, const Symptoms& symptoms, Reporter& reporter) {
  const Problem& problem = solver.problem();
  const bool at_start = solver.step() == 0;
  const double edge_limit = at_start ? negligible_share : 1e-2;
  // The coherence between parts that have separated may wrap round in η with no harm for a while.
  const double coherence_limit = at_start ? 1e-2 : 0.25;
  const std::string when =
      at_start ? "the initial state" : fmt::format("at t = {:g} the state", solver.time());
  for (int axis = 0; axis < problem.grid.dimension(); ++axis) {
    const auto warn_if = [&](const Point& shares, double limit, const std::string& fault,
                             const std::string& cure) {
      if (!(shares[axis] > limit)) return;
      reporter.warn(
          fmt::format("{} is {} ({:.2g} of its peak); {}", when, fault, shares[axis], cure), fault);
    };
    const std::string x = "grid." + std::string(space_names[axis]);
    const std::string k = "grid." + std::string(wave_names[axis]);
    if (problem.transport.boundaries[axis] == Boundary::zero && !problem.absorber.absorbs(axis)) {
      warn_if(symptoms.at_x_edge, edge_limit, "cut off by the edge of the domain " + x,
              "widen it, or add an [absorber] to count what leaves");
    }
    if (!problem.material.band_repeats[axis])
      warn_if(symptoms.at_k_edge, edge_limit, "cut off by the edge of " + k, "widen it");
    warn_if(symptoms.x_roughness, 1e-2, "unresolved by " + x,
            reporter.has_warned_of(sharp_edge_topic)
                ? "the sharp edge is the likely cause, so write it as a [[potential.barrier]]"
                : "use more cells");
    warn_if(symptoms.far_coherence, coherence_limit, "unresolved by " + k,
            at_start ? "use more cells" : "use more cells, or method.coherence_absorber");
  }
}

}  // namespace wigner
