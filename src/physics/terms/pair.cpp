// V gains ∫ U(|x − x'|) n(x') dx', as a convolution by Fourier transforms on slabs. Along a
// periodic axis the nearest image of x' counts. A bounded axis is padded with zeros, and so has no
// images.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "parallel/redistribution.hpp"
#include "physics/terms/mean_field.hpp"
#include "physics/terms/terms.hpp"
#include "poisson/slab_fft.hpp"

namespace wigner {
namespace {

using PairPotential = std::function<double(double r)>;

Mesh padded_mesh(const Mesh& space) {
  std::vector<Axis> axes;
  for (const Axis& axis : space.axes()) {
    const Index copies = axis.periodic ? 1 : 2;
    axes.push_back({0, static_cast<double>(copies) * axis.length(), copies * axis.cells, true});
  }
  return Mesh(axes);
}

double node_distance(const Mesh& mesh, const MultiIndex& cells) {
  Point x{};
  for (int axis = 0; axis < mesh.dimension(); ++axis)
    x[axis] = static_cast<double>(cells[axis]) * mesh[axis].spacing();
  return std::hypot(x[0], x[1], x[2]);
}

/// What stands for U(0): the value with which the sum over the nodes integrates U times a broad,
/// flat bump exactly. That is U(0) if the mesh resolves U, and it also serves a cusp, 1/r, or a U
/// narrower than a cell. Throws InputError if U has no integral.
double value_at_contact(const PairPotential& pair, const Mesh& space) {
  const int dimension = space.dimension();
  double width = 0;
  for (const Axis& axis : space.axes()) width = std::max(width, 6 * axis.spacing());
  const double reach = 2.5 * width;
  const auto under_bump = [&](double r) { return pair(r) * std::exp(-std::pow(r / width, 4)); };

  // In ln r, the trapezoid rule converges exponentially.
  constexpr int steps = 60000;
  constexpr double step = 1e-3;
  constexpr std::array sphere{2.0, 2 * pi, 4 * pi};
  double integral = 0;
  double magnitude = 0;
  double shell = 0;
  for (int i = 0; i < steps; ++i) {
    const double r = reach * std::exp(-i * step);
    shell = sphere[dimension - 1] * std::pow(r, dimension) * under_bump(r);
    integral += step * shell;
    magnitude += step * std::abs(shell);
  }
  if (std::abs(shell) > 1e-6 * magnitude) {
    throw InputError(
        fmt::format("has no integral round r = 0 in {}D, so its mean field is infinite; give it a "
                    "soft core, as "
                    "in \"1/sqrt(r^2 + 1)\"",
                    dimension));
  }

  Region octant;
  for (int axis = 0; axis < dimension; ++axis)
    octant.along[axis] = {0, 1 + std::llround(reach / space[axis].spacing())};
  double others = 0;
  for (Index i = 1; i < octant.size(); ++i) {
    const MultiIndex node = octant.node(i);
    const auto copies = 1 << (max_dimension - std::ranges::count(node, 0));
    others += copies * under_bump(node_distance(space, node));
  }
  return integral / space.cell_volume() - others;
}

class PairSolver final : public FieldSolver {
 public:
  PairSolver(const Slabs& slabs, const PairPotential& pair, double at_contact)
      : slabs_(slabs),
        padded_(padded_mesh(slabs.mesh), slabs.all),
        inside_(padded_.own.overlap(Region::all_of(slabs.mesh))),
        to_padded_(slabs.all, Region::all_of(slabs.mesh), slabs.own, inside_),
        from_padded_(slabs.all, Region::all_of(slabs.mesh), inside_, slabs.own),
        inside_values_(inside_.size()),
        values_(padded_.own.size()) {
    const Mesh& mesh = padded_.mesh;
    slabs.all.agree([&] {
      for (Index i = 0; i < padded_.own.size(); ++i) {
        MultiIndex node = padded_.own.node(i);
        for (int axis = 0; axis < mesh.dimension(); ++axis)
          node[axis] = mesh[axis].mode(node[axis]);
        values_[i] = node == MultiIndex{} ? at_contact : pair(node_distance(mesh, node));
      }
    });
    if (!padded_.team) return;
    fft_.emplace(padded_).forward(values_);
    for (const std::complex<double> mode : fft_->spectrum())
      spectrum_.push_back(mode.real() * mesh.cell_volume() / static_cast<double>(mesh.size()));
  }

  double solve(std::span<const double> density, double /*time*/,
               std::span<double> potential) override {
    to_padded_.copy(density, inside_values_);
    if (fft_) {
      std::ranges::fill(values_, 0.0);
      unpack(inside_values_.data(), padded_.own, inside_, values_.data());
      fft_->forward(values_);
      for (std::size_t mode = 0; mode < spectrum_.size(); ++mode)
        fft_->spectrum()[mode] *= spectrum_[mode];
      fft_->backward(values_);
      pack(values_.data(), padded_.own, inside_, inside_values_.data());
    }
    from_padded_.copy(inside_values_, potential);
    return pair_energy(slabs_, density, potential);
  }

 private:
  const Slabs& slabs_;
  Slabs padded_;
  Region inside_;  ///< the part of this rank's padded slab that lies in the domain
  Redistribution to_padded_;
  Redistribution from_padded_;
  std::vector<double> inside_values_;
  std::vector<double> values_;
  std::optional<SlabFft> fft_;
  std::vector<double> spectrum_;  ///< of U, which is even
};

void read_pair(const Reading& reading) {
  const Section table = reading.deck.section("interaction");
  if (!table.has("pair")) return;
  const PairPotential pair = [formula = table.expression("pair", {"r"})](double r) {
    const double value = formula({&r, 1});
    if (std::isfinite(value)) return value;
    throw InputError(fmt::format("is {} at r = {:g}; make it finite for every r > 0", value, r));
  };
  const Mesh& space = reading.model.grid.x;
  const double at_contact = table.blame("pair", [&] {
    const Mesh padded = padded_mesh(space);
    double farthest = 0;
    for (const Axis& axis : padded.axes()) farthest = std::hypot(farthest, axis.length() / 2);
    for (int i = 1; i <= 1000; ++i) pair(farthest * i / 1000);
    return value_at_contact(pair, space);
  });
  const PairPotential blamed = [=](double r) {
    return table.blame("pair", [&] { return pair(r); });
  };
  reading.model.terms.push_back(mean_field_term(
      "interaction.pair",
      [=](const Slabs& slabs, const std::vector<std::string>&) {
        return std::make_unique<PairSolver>(slabs, blamed, at_contact);
      },
      6 * static_cast<double>(padded_mesh(space).size()) / static_cast<double>(space.size())));
}

}  // namespace

TermKind pair_kind() {
  return {{{"interaction.pair", "the energy of two particles: a formula in their distance r"}},
          read_pair};
}

}  // namespace wigner
