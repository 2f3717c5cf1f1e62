#include "accuracy/trajectories.hpp"

#include <algorithm>
#include <cmath>

namespace wigner {
namespace {

/// dk/dt, by differences over a stride, which is as closely as a wave follows the potential.
Point push_at(const Model& model, const Point& x, double time, const Stride& stride) {
  Point push{};
  for (int axis = 0; !model.potentials.empty() && axis < model.grid.dimension(); ++axis) {
    PointProduct points{{{{x[0]}, {x[1]}, {x[2]}}}};
    points.axes[axis] = {x[axis] - stride.x[axis], x[axis] + stride.x[axis]};
    std::array<double, 2> values{};
    for (const auto& part : model.potentials) part->add_as_given(points, time, values);
    push[axis] = (values[0] - values[1]) / (2 * stride.x[axis] * model.material.units.hbar);
  }
  return push;
}

}  // namespace

Index follow_particles(const Model& model, std::vector<Particle> particles, Interval times,
                       const Stride& stride, Index least_steps,
                       const std::function<bool(const std::vector<Particle>&)>& visit) {
  constexpr double most_steps = 2000;
  const double fewest_steps = std::clamp(static_cast<double>(least_steps), 32.0, most_steps);
  const int dimension = model.grid.dimension();
  const double duration = times.to - times.from;
  std::vector<Point> pushes(particles.size());
  double rate = 0;  // in strides
  const auto kick = [&](double time, double dt) {
    rate = 0;
    for (std::size_t i = 0; i < particles.size(); ++i) {
      const Point velocity = model.transport.velocity(particles[i].k);
      const Point turn = cross(model.material.magnetic, velocity);
      pushes[i] = push_at(model, particles[i].x, time, stride);
      for (int axis = 0; axis < dimension; ++axis) {
        pushes[i][axis] += turn[axis];
        particles[i].k[axis] += dt * pushes[i][axis];
        rate = std::max({rate, std::abs(velocity[axis]) / stride.x[axis],
                         std::abs(pushes[i][axis]) / stride.k[axis]});
      }
    }
  };
  kick(times.from, 0);
  Index steps = 0;
  for (double time = times.from; time < times.to - 1e-9 * duration; ++steps) {
    const double dt =
        std::min(times.to - time, duration / std::clamp(rate * duration, fewest_steps, most_steps));
    for (std::size_t i = 0; i < particles.size(); ++i) {
      for (int axis = 0; axis < dimension; ++axis) particles[i].k[axis] += dt / 2 * pushes[i][axis];
      const Point velocity = model.transport.velocity(particles[i].k);
      for (int axis = 0; axis < dimension; ++axis) particles[i].x[axis] += dt * velocity[axis];
    }
    time += dt;
    kick(time, dt / 2);
    if (!visit(particles)) break;
  }
  return steps;
}

}  // namespace wigner
