#include "transport/planes.hpp"

#include <vector>

#include "kernels/filters.hpp"
#include "transport/stencil.hpp"

namespace wigner {

template <class Real>
Planes<Real> spline_coefficients(const Planes<Real>& values, Range wanted, BufferOf<Real>& storage,
                                 std::vector<const Real*>& pointers) {
  // Floats forget the start of a recurrence twice as soon.
  const Index reach = spline_reach * bytes_of(precision_of<Real>) / 8;
  Range nodes = values.nodes;
  if (!values.periodic()) {
    // The ends lie where the values are constant, so both recurrences start in closed form.
    nodes = {std::clamp(wanted.begin, nodes.begin - reach, nodes.begin - 1),
             std::clamp(wanted.end, nodes.end + 1, nodes.end + reach)};
  }
  storage.make_room(nodes.size() * values.size);
  values.list(nodes, pointers);
  const Index run_up = values.periodic() ? std::min(nodes.size(), reach) : 0;
  kernels::recur_planes<Real>({pointers.data(), nodes.size(), values.size, spline_pole, run_up},
                              storage.data());
  if (values.periodic()) return {storage.data(), nodes, values.size};
  return {storage.data(), nodes, values.size, storage.data(),
          &storage[(nodes.size() - 1) * values.size]};
}

template Planes<double> spline_coefficients(const Planes<double>&, Range, BufferOf<double>&,
                                            std::vector<const double*>&);
template Planes<float> spline_coefficients(const Planes<float>&, Range, BufferOf<float>&,
                                           std::vector<const float*>&);

}  // namespace wigner
