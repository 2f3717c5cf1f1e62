#include "transport/characteristics.hpp"

#include <array>

#include "kernels/filters.hpp"

namespace wigner {

void TermGroup::add_up(Index k, Range columns, double* out) const {
  std::array<kernels::Tap, 4> taps;
  for (std::size_t i = 0; i < terms.size(); ++i) {
    taps.at(i) = {terms[i].field->row(k) + columns.begin, terms[i].weight};
  }
  kernels::weighted_sum(std::span(taps).first(terms.size()), columns.size(), out);
}

}  // namespace wigner
