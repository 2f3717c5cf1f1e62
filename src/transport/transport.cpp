#include "transport/transport.hpp"

#include <algorithm>

#include "transport/fourier_shifter.hpp"
#include "transport/stencil_shifter.hpp"

namespace wigner {

Transport::Transport(const Domain& domain, const TransportSettings& settings, Planning planning,
                     const Field& initial)
    : clock_(domain.clock) {
  std::vector<Point> velocities;
  for (Index k = domain.rows.begin; k < domain.rows.end; ++k) {
    velocities.push_back(settings.velocity(domain.grid.k.point(k)));
  }
  if (settings.shift == ShiftKind::fourier) {
    shifter_ = std::make_unique<FourierShifter>(domain, std::move(velocities), planning);
  } else {
    shifter_ = std::make_unique<StencilShifter>(domain, settings, std::move(velocities), initial);
  }
}

void Transport::combine(Field& target, const std::vector<Term>& terms) {
  const auto timing = clock_.time(Phase::transport);
  std::vector<TermGroup> groups;
  for (auto first = terms.begin(); first != terms.end();) {
    const auto end =
        std::find_if(first, terms.end(), [&](const Term& term) { return term.lag != first->lag; });
    groups.push_back({{first, end}, first->lag, groups.empty() ? first->weight : 0});
    first = end;
  }
  shifter_->combine(groups, target);
}

}  // namespace wigner
