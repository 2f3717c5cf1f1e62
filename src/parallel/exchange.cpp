#include "parallel/exchange.hpp"

#include <fftw3-mpi.h>

#include <algorithm>
#include <cstring>

namespace wigner {
namespace {

/// Rows lie far apart, so the processor does not foresee the next piece by itself.
void prefetch_piece(const double* piece, Index count) {
  for (Index i = 0; i < count; i += line_doubles) __builtin_prefetch(piece + i, 0, 2);
}

constexpr Index rows_ahead = 8;

}  // namespace

Index Exchange::buffer_doubles(const Decomposition& decomposition) {
  const int ranks = decomposition.ranks();
  return ranks == 1 ? 0 : 2 * decomposition.message_doubles() * ranks;
}

Exchange::Exchange(const Domain& domain)
    : domain_(domain),
      by_owner_(buffer_doubles(domain.decomposition) / 2),
      all_rows_(by_owner_.size()) {
  const int ranks = domain.communicator.size();
  if (ranks == 1) return;
  fftw_mpi_init();
  // A square matrix of whole messages, one row per rank. A single row is its own transpose, and
  // saying so spares FFTW two local copies.
  transpose_ = FftPlan(fftw_mpi_plan_many_transpose(
      ranks, ranks, domain.decomposition.message_doubles(), 1, 1, by_owner_.data(),
      all_rows_.data(), domain.communicator.handle(),
      FFTW_ESTIMATE | FFTW_DESTROY_INPUT | FFTW_MPI_TRANSPOSED_IN | FFTW_MPI_TRANSPOSED_OUT));
}

Range Exchange::round_columns(int rank, Index round) const {
  const Range slab = domain_.decomposition.columns(rank);
  const Index width = domain_.decomposition.round_columns();
  const Index begin = slab.begin + round * width;
  return begin < slab.end ? Range{begin, std::min(begin + width, slab.end)} : Range{};
}

ColumnBlock Exchange::own_block(const Field& source, Field* target, Range columns) {
  const Range own = domain_.rows;
  ColumnBlock block{columns, {}};
  block.parts[0] = {own, source.row(own.begin) + columns.begin,
                    target != nullptr ? target->row(own.begin) + columns.begin : nullptr,
                    source.pitch()};
  if (domain_.communicator.size() == 1) return block;
  const Index width = domain_.decomposition.round_columns();
  double* later = all_rows_.data() + own.end * width;
  block.parts[1] = {{0, own.begin}, all_rows_.data(), all_rows_.data(), width};
  block.parts[2] = {{own.end, domain_.grid.k.size()}, later, later, width};
  return block;
}

/// Calls copy(k, first column, place in the buffer, count) for each piece bound for another rank.
template <class Copy>
void Exchange::for_each_piece(Index round, const Copy& copy) {
  const Decomposition& layout = domain_.decomposition;
  const Range rows = domain_.rows;
  constexpr Index batch = 64;
  parallel_for({0, ceil_div(rows.size(), batch)}, [&](Index part, int /*thread*/) {
    for (int owner = 0; owner < layout.ranks(); ++owner) {
      const Range columns = round_columns(owner, round);
      if (owner == domain_.communicator.rank() || columns.size() == 0) continue;
      double* message = by_owner_.data() + owner * layout.message_doubles();
      for (Index row = part * batch; row < std::min((part + 1) * batch, rows.size()); ++row) {
        copy(rows.begin + row, columns.begin, message + row * layout.round_columns(),
             round_up(columns.size(), tile_width));
      }
    }
  });
}

void Exchange::transpose(Buffer& from, Buffer& to) {
  fftw_mpi_execute_r2r(transpose_.get(), from.data(), to.data());
  const Decomposition& layout = domain_.decomposition;
  bytes_sent_ += 8.0 * static_cast<double>(layout.message_doubles()) * (layout.ranks() - 1);
}

void Exchange::visit_columns(const Field& source, Field* target, const Visitor& visit) {
  if (domain_.communicator.size() == 1) {
    visit(own_block(source, target, domain_.columns));
    return;
  }
  const Index last_row = domain_.rows.end - 1;
  for (Index round = 0; round < domain_.decomposition.rounds(); ++round) {
    {
      const auto timing = domain_.clock.time(Phase::exchange);
      for_each_piece(round, [&](Index k, Index column, double* piece, Index count) {
        prefetch_piece(source.row(std::min(k + rows_ahead, last_row)) + column, count);
        std::memcpy(piece, source.row(k) + column, count * sizeof(double));
      });
      transpose(by_owner_, all_rows_);
    }
    visit(own_block(source, target, round_columns(domain_.communicator.rank(), round)));
    if (target == nullptr) continue;
    const auto timing = domain_.clock.time(Phase::exchange);
    transpose(all_rows_, by_owner_);
    for_each_piece(round, [&](Index k, Index column, const double* piece, Index count) {
      prefetch_piece(target->row(std::min(k + rows_ahead, last_row)) + column, count);
      std::memcpy(target->row(k) + column, piece, count * sizeof(double));
    });
  }
}

}  // namespace wigner
