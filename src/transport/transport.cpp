#include "transport/transport.hpp"

#include <algorithm>

#include "parallel/whole_rows.hpp"
#include "transport/shifters.hpp"

namespace wigner {

Transport::Transport(const Domain& domain, const TransportSettings& settings, Planning planning,
                     const Field& initial)
    : domain_(domain) {
  std::vector<Point> velocities;
  for (Index k = domain.rows.begin; k < domain.rows.end; ++k) {
    velocities.push_back(settings.velocity(domain.grid.k.point(k)));
  }
  if (settings.shift == ShiftKind::fourier) {
    shifter_ = make_fourier_shifter(domain, std::move(velocities), settings.frequency, planning);
  } else {
    shifter_ = make_stencil_shifter(domain, settings, std::move(velocities), initial);
  }
}

void Transport::combine(Field& target, const std::vector<Term>& terms) {
  const auto timing = domain_.clock.time(Phase::transport);
  if (!shifter_->needs_whole_rows()) return shift(target, terms);
  std::vector<const Field*> fields;
  fields.reserve(terms.size());
  for (const Term& term : terms) fields.push_back(term.field);
  with_whole_rows(domain_, fields, &target, [&](const auto& wholes, Field* result) {
    std::vector<Term> lent = terms;
    for (std::size_t i = 0; i < lent.size(); ++i) lent[i].field = wholes[i];
    shift(*result, lent);
  });
}

void Transport::shift(Field& target, const std::vector<Term>& terms) {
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
