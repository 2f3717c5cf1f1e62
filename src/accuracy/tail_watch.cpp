#include "accuracy/tail_watch.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "kernels/filters.hpp"
#include "parallel/whole_rows.hpp"

namespace wigner {
namespace {

/// Raises each entry of the first thread's maxima to the others'.
std::vector<double>& merged(std::vector<std::vector<double>>& by_thread) {
  std::vector<double>& all = by_thread.front();
  for (const std::vector<double>& own : by_thread) {
    std::ranges::transform(all, own, all.begin(),
                           [](double a, double b) { return std::max(a, b); });
  }
  return all;
}

void raise_to(double& most, double value) { most = std::max(most, value); }

Region half_spectrum_of(const Mesh& mesh) {
  Region modes = Region::all_of(mesh);
  Range& last = modes.along[mesh.dimension() - 1];
  last.end = last.end / 2 + 1;
  return modes;
}

/// The tail of a profile along an axis, towards its min or its max.
Tail tail_along(const Axis& axis, std::vector<double> shares, bool towards_max) {
  std::vector<double> reaches = axis.coordinates();
  if (axis.periodic) {
    reaches.push_back(axis.max);
    shares.push_back(shares.front());
  }
  if (!towards_max) {
    std::ranges::reverse(shares);
    std::ranges::reverse(reaches);
    for (double& reach : reaches) reach = -reach;
  }
  return {reaches, shares, axis.length() / 2};
}

Tail tail_of_spectrum(const Axis& axis, std::vector<double> shares) {
  std::vector<double> reaches(shares.size());
  const double period = axis.spacing() * static_cast<double>(axis.nodes());
  for (std::size_t m = 0; m < reaches.size(); ++m)
    reaches[m] = 2 * pi * static_cast<double>(m) / period;
  return {reaches, std::move(shares), reaches.back()};
}

}  // namespace

std::vector<Index> inspection_steps(Index steps, Index count) {
  std::vector<Index> chosen{0, steps};
  for (Index i = 1; i < count; ++i) {
    const double jitter = std::fmod(static_cast<double>(i) * std::numbers::phi, 1.0) - 0.5;
    chosen.push_back(std::llround((static_cast<double>(i) + jitter) * static_cast<double>(steps) /
                                  static_cast<double>(count)));
  }
  std::ranges::sort(chosen);
  return chosen;
}

double peak_that_counts(double now, double& largest_so_far) {
  raise_to(largest_so_far, now);
  return std::max(now, largest_so_far / 10);
}

TailWatch::TailWatch(const Model& model, TileSweep& sweep)
    : sweep_(sweep),
      domain_(sweep.domain()),
      absorbs_coherences_(model.any_term(&EquationTerm::absorbs_far_coherences)),
      window_(domain_.grid.x.size(), 1) {
  for (const Kind kind : {along_x, along_k, over_q, over_eta}) most_[kind] = empty_profiles(kind);
  const Mesh& space = domain_.grid.x;
  std::vector<int> lengths;
  for (int axis = 0; axis < space.dimension(); ++axis) {
    lengths.push_back(static_cast<int>(space[axis].nodes()));
    if (model.transport.boundaries[axis] != Boundary::inflow) continue;
    for (Index i = 0; i < space.size(); ++i) {
      const double place = (space.point(i)[axis] - space[axis].min) / space[axis].length();
      window_[i] *= std::pow(std::sin(pi * place), 8);
    }
  }
  Buffer row(space.size());
  Buffer spectrum(2 * half_spectrum_of(space).size());
  plan_ = FftPlan(fftw_plan_dft_r2c(space.dimension(), lengths.data(), row.data(),
                                    as_complex(spectrum.data()), FFTW_ESTIMATE));
}

TailWatch::Profiles TailWatch::empty_profiles(Kind kind) const {
  const Mesh& mesh = kind == along_x || kind == over_q ? domain_.grid.x : domain_.grid.k;
  Profiles profiles;
  for (int axis = 0; axis < mesh.dimension(); ++axis) {
    profiles[axis].resize(kind < over_q ? mesh[axis].nodes() : mesh[axis].nodes() / 2 + 1);
  }
  return profiles;
}

void TailWatch::inspect(const Field& w) {
  const std::vector<double> row_peaks = inspect_values(w);
  inspect_spectrum_over_k(w);
  inspect_spectrum_over_x(w, row_peaks);
}

/// Returns the peak of each of this rank's rows, over all of x.
std::vector<double> TailWatch::inspect_values(const Field& w) {
  std::vector<double> row_peaks(domain_.rows.size());
  std::vector by_thread(thread_count(), std::vector<double>(w.columns()));
  parallel_for(domain_.rows, [&](Index k, int thread) {
    double* most = by_thread[thread].data();
    w.visit_row(k, [&](const auto* row) {
#pragma omp simd
      for (Index i = 0; i < w.columns(); ++i) most[i] = std::max<double>(std::abs(row[i]), most[i]);
      row_peaks[k - domain_.rows.begin] = kernels::largest_magnitude(row, w.columns());
    });
  });
  const auto keep_entries = [&](Kind kind, const Region& nodes, Index first,
                                const std::vector<double>& values) {
    Profiles profiles = empty_profiles(kind);
    for (Index i = 0; i < std::ssize(values); ++i) {
      const MultiIndex node = nodes.node(first + i);
      for (int axis = 0; axis < domain_.grid.dimension(); ++axis) {
        raise_to(profiles[axis][node[axis]], values[i]);
      }
    }
    keep(kind, std::move(profiles));
  };
  keep_entries(along_x, domain_.block, 0, merged(by_thread));
  keep_entries(along_k, Region::all_of(domain_.grid.k), domain_.rows.begin, row_peaks);
  domain_.peers.max(row_peaks);
  return row_peaks;
}

void TailWatch::inspect_spectrum_over_k(const Field& w) {
  const TileLayout& layout = sweep_.layout();
  std::vector by_thread(thread_count(), std::vector<double>(layout.rows() * tile_width));
  sweep_.run(w, nullptr, [&](Tile& tile, Index /*first_column*/, int thread) {
    sweep_.fft().forward(tile);
    const double* values = tile.values.data();
    double* most = by_thread[thread].data();
#pragma omp simd
    for (Index i = 0; i < tile.values.size(); ++i) most[i] = std::max(std::abs(values[i]), most[i]);
  });
  const std::vector<double>& most = merged(by_thread);
  const Mesh& waves = layout.mesh();
  Profiles profiles = empty_profiles(over_eta);
  for (Index slot = 0; slot < layout.rows(); ++slot) {
    const double value = kernels::largest_magnitude(&most[slot * tile_width], tile_width);
    const MultiIndex position = waves.unflatten(slot);
    for (int axis = 0; axis < waves.dimension(); ++axis) {
      const Index mode = waves[axis].mode(layout.modes_along(axis)[position[axis]]);
      raise_to(profiles[axis][std::abs(mode)], value);
    }
  }
  keep(over_eta, std::move(profiles));
}

void TailWatch::inspect_spectrum_over_x(const Field& w, const std::vector<double>& row_peaks) {
  constexpr double negligible = 1e-10;
  const auto matters = [&](Index k) {
    return row_peaks[k - domain_.rows.begin] > negligible * largest_[along_k];
  };
  const Mesh& space = domain_.grid.x;
  const Region modes = half_spectrum_of(space);
  std::vector by_thread(thread_count(), std::vector<double>(modes.size()));
  std::vector<std::array<Buffer, 2>> scratch(thread_count());
  const auto inspect_lent = [&](const std::vector<const Field*>& lent, Field* /*target*/) {
    parallel_for(lent.front()->rows(), [&](Index k, int thread) {
      if (!matters(k)) return;
      auto& [row, spectrum] = scratch[thread];
      row.make_room(space.size());
      spectrum.make_room(2 * modes.size());
      lent.front()->visit_row(k, [&, out = row.data()](const auto* values) {
        std::transform(window_.begin(), window_.end(), values, out, std::multiplies());
      });
      fftw_execute_dft_r2c(plan_.get(), row.data(), as_complex(spectrum.data()));
      for (Index m = 0; double& most : by_thread[thread]) {
        raise_to(most, spectrum[m] * spectrum[m] + spectrum[m + 1] * spectrum[m + 1]);
        m += 2;
      }
    });
  };
  with_whole_rows(domain_, {&w}, nullptr, inspect_lent, matters);
  const std::vector<double>& squares = merged(by_thread);
  Profiles profiles = empty_profiles(over_q);
  for (Index m = 0; m < modes.size(); ++m) {
    const MultiIndex entry = modes.node(m);
    for (int axis = 0; axis < space.dimension(); ++axis) {
      const Index mode = std::min(entry[axis], space[axis].nodes() - entry[axis]);
      raise_to(profiles[axis][mode], std::sqrt(squares[m]));
    }
  }
  keep(over_q, std::move(profiles));
}

void TailWatch::keep(Kind kind, Profiles profiles) {
  for (std::vector<double>& profile : profiles) domain_.communicator.max(profile);
  const double top = std::ranges::max(profiles.front());
  const double peak = peak_that_counts(top, largest_[kind]);
  for (int axis = 0; top > 0 && axis < domain_.grid.dimension(); ++axis) {
    const std::vector<double>& profile = profiles[axis];
    const double width = 2 * std::reduce(profile.begin(), profile.end()) / top;
    for (std::size_t i = 0; i < profile.size(); ++i) {
      // The error of a cut spectrum is the sum of all the modes beyond, which tells in a long tail.
      const double modes = kind < over_q ? 1 : std::max(1.0, static_cast<double>(i) / (4 * width));
      raise_to(most_[kind][axis][i], std::min(1.0, modes * profile[i] / peak));
    }
  }
}

PerSide<Tail> TailWatch::tails() const {
  const Grid& grid = domain_.grid;
  PerSide<Tail> tails;
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    tails[{axis, Side::x_min}] = tail_along(grid.x[axis], most_[along_x][axis], false);
    tails[{axis, Side::x_max}] = tail_along(grid.x[axis], most_[along_x][axis], true);
    tails[{axis, Side::k_min}] = tail_along(grid.k[axis], most_[along_k][axis], false);
    tails[{axis, Side::k_max}] = tail_along(grid.k[axis], most_[along_k][axis], true);
    tails[{axis, Side::detail}] = tail_of_spectrum(grid.x[axis], most_[over_q][axis]);
    std::vector<double> coherences = most_[over_eta][axis];
    // The coherence absorber leaves only the first half as it is.
    if (absorbs_coherences_) coherences.resize(coherences.size() / 2 + 1);
    tails[{axis, Side::coherence}] = tail_of_spectrum(grid.k[axis], coherences);
  }
  return tails;
}

}  // namespace wigner
