#pragma once

#include <memory>
#include <vector>

#include "parallel/domain.hpp"
#include "transport/characteristics.hpp"
#include "transport/settings.hpp"

namespace wigner {

/// Free flight, ∂t w + v·∇x w = 0, solved along its characteristics. Only blocks communicate.
class Transport {
 public:
  /// Inflow faces with no feed of their own keep supplying the values of `initial`.
  Transport(const Domain& domain, const TransportSettings& settings, Planning planning,
            const Field& initial);

  /// target(x, k) = Σ weight · field(x − v·lag, k). `target` may be one of the fields.
  /// The first term is the state, which inflow faces feed; the others are rates, zero outside.
  /// Collective.
  void combine(Field& target, const std::vector<Term>& terms);

 private:
  void shift(Field& target, const std::vector<Term>& terms);

  const Domain& domain_;
  std::unique_ptr<Shifter> shifter_;
};

}  // namespace wigner
