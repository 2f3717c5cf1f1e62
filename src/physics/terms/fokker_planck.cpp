// Q = (1/τ) ∇k·((m k_B T/ħ²) ∇k w + k w): one dense matrix of spectral derivatives per k axis.

#include <algorithm>
#include <cmath>

#include "kernels/columns.hpp"
#include "physics/terms/collisions.hpp"

namespace wigner {
namespace {

double thermal_variance(const Material& material, int axis) {
  return material.mass[axis] * material.thermal_energy() / std::pow(material.units.hbar, 2);
}

struct Matrix {
  explicit Matrix(Index order)
      : size(order), pitch(round_up(order, line_doubles)), entries(size * pitch) {}

  double& at(Index row, Index column) { return entries[row * pitch + column]; }
  double at(Index row, Index column) const { return entries[row * pitch + column]; }

  Matrix operator*(const Matrix& right) const {
    Matrix product(size);
    kernels::add_matrix_product(entries.data(), pitch, size, right.entries.data(), pitch,
                                product.entries.data());
    return product;
  }

  Index size;
  Index pitch;
  Buffer entries;
};

/// `nodes` gives the order of the rows and columns.
Matrix generator(const Axis& k, const std::vector<Index>& nodes, double variance, double tau) {
  const Index size = k.cells;
  std::vector<double> first(size);  // the derivatives of a spike, this many nodes away from it
  std::vector<double> second(size);
  for (Index distance = 0; distance < size; ++distance) {
    for (Index mode = 0; mode < size; ++mode) {
      const double eta = k.frequency(mode);
      const double angle =
          2 * pi * static_cast<double>(mode * distance % size) / static_cast<double>(size);
      if (!k.is_nyquist(mode)) first[distance] -= eta * std::sin(angle) / static_cast<double>(size);
      second[distance] -= eta * eta * std::cos(angle) / static_cast<double>(size);
    }
  }
  Matrix matrix(size);
  for (Index i = 0; i < size; ++i) {
    for (Index j = 0; j < size; ++j) {
      const Index distance = wrap(nodes[i] - nodes[j], size);
      matrix.at(i, j) = (variance * second[distance] + first[distance] * k.node(nodes[j])) / tau;
    }
  }
  return matrix;
}

/// exp(time · matrix), by a Taylor series over a short time and repeated squaring.
Matrix exponential(const Matrix& matrix, double time) {
  double norm = 0;
  for (Index i = 0; i < matrix.size; ++i) {
    double sum = 0;
    for (Index j = 0; j < matrix.size; ++j) sum += std::abs(matrix.at(i, j));
    norm = std::max(norm, sum);
  }
  const int squarings = std::max(0, std::ilogb(norm * time) + 2);
  Matrix result(matrix.size);
  for (int order = 16; order > 0; --order) {
    result = matrix * result;
    for (double& entry : result.entries.span()) entry *= std::ldexp(time, -squarings) / order;
    for (Index i = 0; i < matrix.size; ++i) result.at(i, i) += 1;
  }
  for (int i = 0; i < squarings; ++i) result = result * result;
  return result;
}

class FokkerPlanck final : public TileOperator {
 public:
  FokkerPlanck(const TermContext& context, double tau) : mesh_(context.sweep.layout().mesh()) {
    for (int axis = 0; axis < mesh_.dimension(); ++axis) {
      generators_.push_back(generator(mesh_[axis], context.sweep.layout().nodes_along(axis),
                                      thermal_variance(context.model.material, axis), tau));
      if (context.duration > 0)
        propagators_.push_back(exponential(generators_.back(), context.duration));
    }
  }

  void add_rate(const double* w, Index /*first_column*/, double* rate) const override {
    for (int axis = 0; axis < mesh_.dimension(); ++axis)
      add_product(generators_[axis], axis, w, rate);
  }

  void advance(Tile& w, Index /*first_column*/) const override {
    for (int axis = 0; axis < mesh_.dimension(); ++axis) {
      std::fill_n(w.spare.data(), w.spare.size(), 0.0);
      add_product(propagators_[axis], axis, w.values.data(), w.spare.data());
      w.take_spare();
    }
  }

 private:
  void add_product(const Matrix& matrix, int axis, const double* in, double* out) const {
    const Index width = mesh_.stride(axis) * tile_width;
    for (Index at = 0; at < mesh_.size() * tile_width; at += matrix.size * width) {
      kernels::add_matrix_product(matrix.entries.data(), matrix.pitch, matrix.size, in + at, width,
                                  out + at);
    }
  }

  Mesh mesh_;
  std::vector<Matrix> generators_;
  std::vector<Matrix> propagators_;
};

Stiffness fokker_planck_stiffness(double tau, const Material& material, const Grid& grid) {
  Stiffness stiffness;
  for (int axis = 0; axis < grid.dimension(); ++axis) {
    const Axis& k = grid.k[axis];
    const double eta = k.max_frequency();
    stiffness.damping += thermal_variance(material, axis) * eta * eta / tau;
    stiffness.oscillation += std::max(std::abs(k.min), std::abs(k.max)) * eta / tau;
  }
  return stiffness;
}

EquationTerm read_fokker_planck(const Reading& reading, const Section& table) {
  const double tau = table.positive("tau");
  require_temperature(reading.deck, "these collisions");
  return {
      .name = "collisions",
      .invariants = {.energy = false, .purity = false, .bounded_square = false, .physical = false},
      .stiffness = fokker_planck_stiffness(tau, reading.model.material, reading.model.grid),
      .memory = [](const Placement&) { return Memory{.tiles = 2}; },
      .build =
          [tau](const TermContext& context, Operators& operators) {
            operators.on_tiles.push_back(std::make_unique<FokkerPlanck>(context, tau));
          },
      .is_classical_bath = true};
}

}  // namespace

CollisionKind fokker_planck_kind() { return {"fokker-planck", {}, read_fokker_planck}; }

}  // namespace wigner
