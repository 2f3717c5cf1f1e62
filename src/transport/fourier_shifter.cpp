// A few k rows at a time are turned into the columns of a tile over x.

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "kernels/columns.hpp"
#include "kernels/filters.hpp"
#include "kernels/phases.hpp"
#include "kernels/tile_fft.hpp"
#include "transport/shifters.hpp"

namespace wigner {
namespace {

/// The wavevector q of each pair of modes, as the sum of two from a list.
struct SplitWavevectors {
  /// A frequency that is linear in q allows a short list.
  SplitWavevectors(const TileLayout& layout, bool is_linear) {
    const int last = layout.mesh().dimension() - 1;
    constexpr Index fine_modes = 16;
    const double unit = 2 * pi / layout.mesh()[last].length();
    std::map<Point, std::int32_t> places;
    const auto place_of = [&](const Point& q) {
      const auto [entry, is_new] = places.try_emplace(q, static_cast<std::int32_t>(list.size()));
      if (is_new) list.push_back(q);
      return entry->second;
    };
    for (const kernels::ModePair& pair : layout.pairs()) {
      Point coarse = layout.odd_frequency(pair.plus);
      Point fine{};
      if (is_linear) {
        const Index mode = std::llround(coarse[last] / unit);
        coarse[last] = unit * static_cast<double>(mode - mode % fine_modes);
        fine[last] = unit * static_cast<double>(mode % fine_modes);
      }
      summands.push_back({place_of(coarse), place_of(fine)});
    }
  }

  std::vector<Point> list;
  std::vector<std::array<std::int32_t, 2>> summands;
};

template <class Real>
class FourierShifter final : public Shifter {
 public:
  FourierShifter(const Domain& domain, std::vector<Point> velocities, Frequency frequency,
                 Planning planning)
      : domain_(domain),
        velocities_(std::move(velocities)),
        frequency_(std::move(frequency)),
        layout_(domain.grid.x),
        fft_(layout_, planning, Spacing::spread),
        wavevectors_(layout_, !frequency_) {
    const Index count = std::ssize(wavevectors_.list);
    for (int thread = 0; thread < thread_count(); ++thread) {
      workers_.push_back({TileOf<Real>(fft_.rows()),
                          {},
                          Buffer(count * tile_width),
                          BufferOf<Real>(3 * count * width)});
    }
  }

  void combine(std::span<const TermGroup> groups, Field& target) override {
    const Range own = target.rows();
    if (frequency_) tabulate(own);
    for (Worker& worker : workers_)
      worker.total.make_room(groups.size() > 1 ? worker.tile.values.size() : 0);
    parallel_for({0, ceil_div(own.size(), width)}, [&](Index batch, int thread) {
      Worker& worker = workers_[thread];
      TileOf<Real>& tile = worker.tile;
      const Index first = own.begin + batch * width;
      const Range rows{first, std::min(first + width, own.end)};
      for (const TermGroup& group : groups) {
        if (&group != &groups.front()) std::swap(worker.total, tile.values);
        load(group, rows, tile);
        fft_.forward(tile);
        kernels::turn(find_turns(rows, group.lag, worker), fft_.pairs(), tile.values.data(),
                      rows_after(rows, *group.terms.front().field));
        if (&group == &groups.front()) continue;
        const std::array<kernels::TapOf<Real>, 2> taps{
            {{tile.values.data(), 1}, {worker.total.data(), 1}}};
        kernels::weighted_sum(taps, tile.values.size(), tile.values.data());
      }
      fft_.backward(tile);
      store(tile, rows, target);
    });
  }

  bool needs_whole_rows() const override { return true; }

 private:
  static constexpr Index width = line_size<Real>;

  struct Worker {
    TileOf<Real> tile;
    BufferOf<Real> total;
    Buffer frequencies;     ///< for each listed q, in a tile of doubles
    BufferOf<Real> phases;  ///< the same for a whole tile, then room for their rotations
  };

  /// Those of the next tile, if they would stay in cache until its turn.
  kernels::Lines rows_after(Range rows, const Field& field) const {
    constexpr Index most_nodes = 2048;
    if (layout_.rows() > most_nodes || rows.end == field.rows().end) return {};
    return {field.words(rows.end), line_doubles};
  }

  kernels::Turns<Real> find_turns(Range rows, double lag, Worker& worker) const {
    const Index count = std::ssize(wavevectors_.list);
    Real* phases = worker.phases.data();
    for (Index first = rows.begin; first < rows.end; first += tile_width) {
      const Range some{first, std::min(first + tile_width, rows.end)};
      kernels::to_phases<Real>(frequencies_of(some, worker), count, {-lag, true}, nullptr,
                               phases + (first - rows.begin));
    }
    return {phases, count, wavevectors_.summands.data(), 1 / static_cast<double>(layout_.rows()),
            phases + count * width};
  }

  const double* frequencies_of(Range rows, Worker& worker) const {
    if (frequency_) return tables_.at(rows.begin).data();
    std::array<double, max_dimension * tile_width> velocities{};
    for (Index column = 0; column < rows.size(); ++column) {
      const Point& velocity = velocities_[rows.begin + column - domain_.rows.begin];
      for (int axis = 0; axis < max_dimension; ++axis) {
        velocities[axis * tile_width + column] = velocity[axis];
      }
    }
    kernels::dot_products(wavevectors_.list, velocities.data(), worker.frequencies.data());
    return worker.frequencies.data();
  }

  /// A rank learns which rows it is lent only as they come, and they are the same in every step.
  void tabulate(Range rows) {
    const std::vector<Point>& list = wavevectors_.list;
    for (Index first = rows.begin; first < rows.end && !tables_.contains(first);
         first += tile_width) {
      Buffer& table = tables_[first] = Buffer(std::ssize(list) * tile_width);
      for (Index column = 0; column < std::min(tile_width, rows.end - first); ++column) {
        const Point k = domain_.grid.k.point(first + column);
        for (Index p = 0; p < std::ssize(list); ++p)
          table[p * tile_width + column] = frequency_(k, list[p]);
      }
    }
  }

  void load(const TermGroup& group, Range rows, TileOf<Real>& tile) const {
    const Term& term = group.terms.front();
    if (group.terms.size() == 1 && term.weight == 1 && rows.size() == width) {
      kernels::gather_across(term.field->row<Real>(rows.begin), term.field->pitch(), fft_.slots(),
                             tile.values.data());
      return;
    }
    const Index size = layout_.rows();
    for (Index column = 0; column < width; ++column) {
      Real* row = tile.spare.data() + column * size;
      if (column < rows.size()) {
        group.add_up(rows.begin + column, {0, size}, row);
      } else {
        std::fill_n(row, size, Real{});
      }
    }
    kernels::gather_across(tile.spare.data(), size, fft_.slots(), tile.values.data());
  }

  void store(TileOf<Real>& tile, Range rows, Field& target) const {
    if (rows.size() == width) {
      kernels::scatter_across(tile.values.data(), fft_.slots(), target.row<Real>(rows.begin),
                              target.pitch());
      return;
    }
    const Index size = layout_.rows();
    kernels::scatter_across(tile.values.data(), fft_.slots(), tile.spare.data(), size);
    for (Index column = 0; column < rows.size(); ++column) {
      std::copy_n(&tile.spare[column * size], size, target.row<Real>(rows.begin + column));
    }
  }

  const Domain& domain_;
  std::vector<Point> velocities_;
  Frequency frequency_;
  std::map<Index, Buffer> tables_;  ///< of that frequency, by the first row of a tile of doubles
  TileLayout layout_;
  TileFftOf<Real> fft_;
  SplitWavevectors wavevectors_;
  std::vector<Worker> workers_;
};

}  // namespace

std::unique_ptr<Shifter> make_fourier_shifter(const Domain& domain, std::vector<Point> velocities,
                                              Frequency frequency, Planning planning) {
  return with_real(domain.precision, [&](auto real) -> std::unique_ptr<Shifter> {
    return std::make_unique<FourierShifter<decltype(real)>>(domain, std::move(velocities),
                                                            std::move(frequency), planning);
  });
}

}  // namespace wigner
