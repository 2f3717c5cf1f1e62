// The spectrum of w over k is ρ(x, −η) = Σ weight · ψ(x − η/2) ψ*(x + η/2), up to the phase of the
// first k node. Each ψ is put on a fine lattice and read at x ± η/2, as a potential is.

#include "physics/states/levels/wigner_transform.hpp"

#include <algorithm>
#include <cmath>

#include "physics/states/levels/fit.hpp"
#include "physics/states/levels/resampler.hpp"
#include "physics/sweep/lattice.hpp"

namespace wigner {
namespace {

constexpr int wave_stencil_points = 12;

/// The η of a k mesh, and two more at either end. A sum that stopped short at η_max would leave a
/// ripple all over k, so these fold back onto the mesh with fading weights, as in Euler's
/// summation.
Mesh with_outer_modes(const Mesh& waves) {
  std::vector<Axis> axes(waves.axes().begin(), waves.axes().end());
  for (Axis& axis : axes) axis.cells = round_up(axis.cells, 2) + 3;
  return Mesh(axes);
}

struct FoldedMode {
  Point eta;
  Index row = 0;  ///< in the spectrum of w
  double weight = 1;
};

FoldedMode fold(const TileLayout& outer, Index slot, const TileLayout& layout) {
  FoldedMode folded{outer.odd_frequency(slot)};
  for (int axis = 0; axis < layout.mesh().dimension(); ++axis) {
    const Axis& wide = outer.mesh()[axis];
    const Index mode = wide.mode(outer.modes_along(axis)[outer.mesh().unflatten(slot)[axis]]);
    const Index from_end = wide.cells / 2 - std::abs(mode);
    if (from_end < 2) folded.weight *= from_end == 0 ? 0.25 : 0.75;
    const std::vector<Index>& modes = layout.modes_along(axis);
    folded.row += layout.mesh().stride(axis) *
                  (std::ranges::find(modes, wrap(mode, std::ssize(modes))) - modes.begin());
  }
  return folded;
}

/// As far round a block as x ± η/2 reaches.
struct WaveLattice {
  WaveLattice(const Domain& domain, const Mesh& box, const Mesh& waves) {
    for (int axis = 0; axis < box.dimension(); ++axis) {
      const Axis& line = domain.grid.x[axis];
      const auto refinement =
          static_cast<Index>(std::ceil(2 * line.spacing() / box[axis].spacing()));
      // Beyond half the box there are only images.
      const Index reach = std::min(coherence_reach({domain.grid.x, waves}, axis),
                                   static_cast<Index>(box[axis].length() / 2 / line.spacing()) + 1);
      const Index margin = reach * refinement + wave_stencil_points / 2;
      const Index count = (domain.block.nodes(axis) - 1) * refinement + 1 + 2 * margin;
      axes.push_back({margin, count, refinement, false});
      const double spacing = line.spacing() / static_cast<double>(refinement);
      const Index first = domain.block.along[axis].begin * refinement - margin;
      points.axes[axis].resize(count);
      for (Index i = 0; i < count; ++i)
        points.axes[axis][i] = line.min + static_cast<double>(first + i) * spacing;
    }
  }

  std::vector<LatticeAxis> axes;
  PointProduct points;
};

/// ρ(x, −η) as [tile][pair of modes][column].
std::vector<Complex> density_matrix(const WaveBox& box, const Ensemble& state, const Domain& domain,
                                    const TileLayout& layout) {
  const std::vector<kernels::ModePair>& pairs = layout.pairs();
  const WaveLattice fine(domain, box.mesh, layout.mesh());
  const Resampler to_lattice(box.mesh, fine.points);
  const auto lattice = [&] {
    return Lattice(domain.block, layout, fine.axes,
                   [](double points) { return lagrange_stencil(points, wave_stencil_points); });
  };
  std::array parts{lattice(), lattice()};  // real and imaginary
  std::vector<std::array<Lattice::Cache, 2>> caches(thread_count());
  std::vector<Tile> samples;
  samples.reserve(caches.size());
  while (samples.size() < caches.size()) samples.emplace_back(layout.rows());

  const Index tiles = ceil_div(domain.columns.size(), tile_width);
  std::vector<Complex> matrix(tiles * std::ssize(pairs) * tile_width);
  for (Index n = 0; n < state.waves.count(); ++n) {
    for (const int part : {0, 1}) parts[part].assign(to_lattice(component(state.waves[n], part)));
    parallel_for({0, tiles}, [&](Index tile, int thread) {
      double* real = samples[thread].values.data();
      double* imaginary = samples[thread].spare.data();
      const Index first = domain.columns.begin + tile * tile_width;
      parts[0].sample(first, caches[thread][0], real);
      parts[1].sample(first, caches[thread][1], imaginary);
      Complex* sum = &matrix[tile * std::ssize(pairs) * tile_width];
      for (const kernels::ModePair& pair : pairs) {
        for (Index column = 0; column < tile_width; ++column) {
          const Index ahead = pair.plus * tile_width + column;
          const Index behind = pair.minus * tile_width + column;
          *sum++ += state.weights[n] * Complex(real[behind], imaginary[behind]) *
                    Complex(real[ahead], -imaginary[ahead]);
        }
      }
    });
  }
  return matrix;
}

}  // namespace

void wigner_transform(const WaveBox& box, const Ensemble& state, double mass, TileSweep& sweep,
                      Field& w) {
  const Domain& domain = sweep.domain();
  const Grid& grid = domain.grid;
  const TileLayout outer(with_outer_modes(grid.k));
  const std::vector<kernels::ModePair>& pairs = outer.pairs();
  const std::vector<Complex> matrix = density_matrix(box, state, domain, outer);
  const AxisFlags wraps = wrapped_axes(box, state);
  const double scale =
      mass / (box.mesh.cell_volume() * grid.k_weight() * static_cast<double>(grid.k.size()));

  // The box is periodic, so ψ has images beyond it.
  const auto counts = [&](const Point& x, const Point& eta) {
    for (int axis = 0; axis < grid.dimension(); ++axis) {
      const Axis& line = box.mesh[axis];
      const double room =
          wraps[axis] ? line.length() / 4 : std::min(x[axis] - line.min, line.max - x[axis]);
      if (std::abs(eta[axis]) > 2 * room + 1e-9 * line.length()) return false;
    }
    return true;
  };
  std::vector<FoldedMode> modes(outer.rows());
  for (Index slot = 0; slot < outer.rows(); ++slot) modes[slot] = fold(outer, slot, sweep.layout());
  sweep.run(w, &w, [&](Tile& tile, Index first_column, int /*thread*/) {
    std::fill_n(tile.values.data(), tile.values.size(), 0.0);
    const Complex* own = &matrix[(first_column - domain.columns.begin) * std::ssize(pairs)];
    for (Index column = 0; column < std::min(tile_width, w.columns() - first_column); ++column) {
      const Point x = domain.block.point(first_column + column);
      const Point gauge = box.gauge(x);
      // Two real columns travel as one complex column.
      const auto add = [&](Index row, Complex value) {
        if (column % 2 == 1) value *= Complex(0, 1);
        tile.values[row * tile_width + column / 2 * 2] += value.real();
        tile.values[row * tile_width + column / 2 * 2 + 1] += value.imag();
      };
      for (Index p = 0; p < std::ssize(pairs); ++p) {
        const FoldedMode& mode = modes[pairs[p].plus];
        if (!counts(x, mode.eta)) continue;
        double phase = 0;
        for (int axis = 0; axis < grid.dimension(); ++axis)
          phase += (grid.k[axis].min - gauge[axis]) * mode.eta[axis];
        const Complex value = std::polar(scale * mode.weight, phase) * own[p * tile_width + column];
        add(mode.row, value);
        if (pairs[p].minus != pairs[p].plus) add(modes[pairs[p].minus].row, std::conj(value));
      }
    }
    sweep.fft().backward(tile);
  });
}

}  // namespace wigner
