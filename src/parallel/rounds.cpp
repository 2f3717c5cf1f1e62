#include "parallel/rounds.hpp"

#include <algorithm>
#include <cstring>

namespace wigner {

Range Rounds::columns(int rank, Index round) const {
  const Range slab = domain_.decomposition.columns(rank);
  const Index begin = slab.begin + round * width_;
  return begin < slab.end ? Range{begin, std::min(begin + width_, slab.end)} : Range{};
}

ColumnBlock Rounds::own_block(const Field& source, Field* target, Index round) const {
  const Range rows = domain_.rows;
  const Range own = columns(domain_.team.rank(), round);
  const Index first = source.words_for(own.begin);
  return {own,
          {{rows, source.words(rows.begin) + first,
            target != nullptr ? target->words(rows.begin) + first : nullptr, source.word_pitch()}}};
}

/// Calls copy(k, first word, place in the parcel, bytes) for each piece of another rank's
/// columns.
template <class Copy>
void Rounds::for_each_piece(const Field& field, Index round, const Copy& copy) const {
  constexpr Index batch = 256;
  constexpr Index rows_ahead = 8;
  const Range rows = domain_.rows;
  parallel_for({0, ceil_div(rows.size(), batch)}, [&](Index part, int /*thread*/) {
    for (int owner = 0; owner < domain_.team.size(); ++owner) {
      const Range piece = columns(owner, round);
      if (owner == domain_.team.rank() || piece.size() == 0) continue;
      const Index first = field.words_for(piece.begin);
      const Index count = round_up(field.words_for(piece.size()), line_doubles);
      for (Index row = part * batch; row < std::min((part + 1) * batch, rows.size()); ++row) {
        // Rows lie far apart, so the processor does not foresee the next piece by itself.
        const double* ahead = field.words(std::min(rows.begin + row + rows_ahead, rows.end - 1));
        for (Index i = 0; i < count; i += line_doubles) fetch_early(ahead + first + i);
        copy(rows.begin + row, first, owner * share() + row * words(), count * sizeof(double));
      }
    }
  });
}

void Rounds::pack(const Field& source, Index round, double* parcel) const {
  for_each_piece(source, round, [&](Index k, Index word, Index place, std::size_t bytes) {
    std::memcpy(parcel + place, source.words(k) + word, bytes);
  });
}

void Rounds::unpack(const double* parcel, Index round, Field& target) const {
  for_each_piece(target, round, [&](Index k, Index word, Index place, std::size_t bytes) {
    std::memcpy(target.words(k) + word, parcel + place, bytes);
  });
}

}  // namespace wigner
