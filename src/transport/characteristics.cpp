#include "transport/characteristics.hpp"

#include <array>

#include "kernels/filters.hpp"

namespace wigner {

template <class Real>
void TermGroup::add_up(Index k, Range columns, Real* out) const {
  std::array<kernels::TapOf<Real>, 4> taps;
  for (std::size_t i = 0; i < terms.size(); ++i) {
    taps.at(i) = {terms[i].field->row<Real>(k) + columns.begin, terms[i].weight};
  }
  kernels::weighted_sum(std::span(taps).first(terms.size()), columns.size(), out);
}

template void TermGroup::add_up(Index, Range, double*) const;
template void TermGroup::add_up(Index, Range, float*) const;

}  // namespace wigner
