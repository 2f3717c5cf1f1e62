#include <map>
#include <utility>

#include "transport/inflow.hpp"
#include "transport/row_shifter.hpp"
#include "transport/shifters.hpp"
#include "transport/spills.hpp"
#include "transport/stencil_table.hpp"

namespace wigner {
namespace {

template <class Real>
class StencilShifter final : public Shifter {
 public:
  StencilShifter(const Domain& domain, const TransportSettings& settings,
                 std::vector<Point> velocities, const Field& initial)
      : domain_(domain),
        velocities_(std::move(velocities)),
        table_(domain.grid, domain.layout, settings),
        spills_(domain) {
    domain.communicator.agree([&] { inflow_ = Inflow(domain, settings, velocities_, initial); });
    for (int thread = 0; thread < thread_count(); ++thread) {
      workers_.push_back((domain.grid.dimension() == 1 ? make_line_shifter<Real>
                                                       : make_block_shifter<Real>)(domain.block));
    }
  }

  void combine(std::span<const TermGroup> groups, Field& target) override {
    std::vector<const RowStencils*> stencils;
    for (const TermGroup& group : groups) stencils.push_back(&stencils_for(group.lag));
    std::vector<std::vector<RowShift>> shifts(workers_.size(),
                                              std::vector<RowShift>(groups.size()));

    const auto shift_row = [&](Index k, const Region& reached, Real* out, int thread) {
      const Index row = k - domain_.rows.begin;
      for (std::size_t g = 0; g < groups.size(); ++g) {
        const RowStencils& by_row = *stencils[g];
        shifts[thread][g] = {&groups[g], by_row[row]};
        // In one dimension no two rows share a stencil, and waiting for each would show.
        if (row + 2 < std::ssize(by_row)) {
          fetch_early(by_row[row + 2][0]);
          by_row[row + 1][0]->template fetch_weights<Real>();
        }
      }
      workers_[thread]->combine(k, shifts[thread], faces_of(k, reached), out, target.row<Real>(k));
    };
    if (domain_.layout.count() > 1) return spills_.shift(spill_plan(groups), shift_row, target);
    parallel_for(domain_.rows, [&](Index k, int thread) {
      shift_row(k, domain_.block, target.row<Real>(k), thread);
    });
  }

 private:
  using RowStencils = std::vector<AxisStencils>;
  using SpillPlan = typename Spills<Real>::Plan;

  const RowStencils& stencils_for(double lag) {
    const auto [entry, is_new] = by_lag_.try_emplace(lag);
    if (is_new) {
      for (const Point& velocity : velocities_)
        entry->second.push_back(table_.stencils(velocity, lag));
    }
    return entry->second;
  }

  const SpillPlan& spill_plan(std::span<const TermGroup> groups) {
    std::vector<double> lags;
    for (const TermGroup& group : groups) lags.push_back(group.lag);
    const auto [entry, is_new] = spill_plans_.try_emplace(lags);
    if (is_new) {
      std::vector<Reach> reaches;
      reaches.reserve(velocities_.size());
      for (const Point& velocity : velocities_) reaches.push_back(table_.reach(velocity, lags));
      entry->second = spills_.plan(reaches);
    }
    return entry->second;
  }

  RowFaces faces_of(Index k, const Region& reached) const {
    const Block& block = domain_.block;
    RowFaces faces;
    for (int axis = 0; axis < block.dimension(); ++axis) {
      const bool moves_up = velocities_[k - domain_.rows.begin][axis] > 0;
      const Index first = block.along[axis].begin;
      faces[axis] = {moves_up,
                     block.has_face(axis, moves_up ? 0 : 1) ? inflow_.plane(axis, k) : nullptr,
                     block.has_face(axis, moves_up ? 1 : 0) && !block.mesh[axis].periodic,
                     {reached.along[axis].begin - first, reached.along[axis].end - first}};
    }
    return faces;
  }

  const Domain& domain_;
  std::vector<Point> velocities_;
  Inflow inflow_;
  StencilTable table_;
  std::map<double, RowStencils> by_lag_;
  std::vector<std::unique_ptr<RowShifter<Real>>> workers_;  ///< one per thread
  Spills<Real> spills_;
  std::map<std::vector<double>, SpillPlan> spill_plans_;  ///< by the groups' lags
};

}  // namespace

std::unique_ptr<Shifter> make_stencil_shifter(const Domain& domain,
                                              const TransportSettings& settings,
                                              std::vector<Point> velocities, const Field& initial) {
  return with_real(domain.precision, [&](auto real) -> std::unique_ptr<Shifter> {
    return std::make_unique<StencilShifter<decltype(real)>>(domain, settings, std::move(velocities),
                                                            initial);
  });
}

}  // namespace wigner
