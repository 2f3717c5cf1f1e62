#include <fftw3-mpi.h>

#include "core/buffer.hpp"
#include "core/fft_plan.hpp"
#include "parallel/exchange.hpp"
#include "parallel/rounds.hpp"

namespace wigner {
namespace {

class TransposeExchange final : public Exchange {
 public:
  explicit TransposeExchange(const Domain& domain)
      : domain_(domain),
        rounds_(domain, domain.decomposition.round_columns()),
        parcel_(transpose_exchange_doubles(domain.decomposition) / 2),
        all_rows_(parcel_.size()) {
    const int ranks = domain.team.size();
    fftw_mpi_init();
    // A square matrix of whole messages, one row per rank. A single row is its own transpose, and
    // saying so spares FFTW two local copies.
    plan_ = FftPlan(fftw_mpi_plan_many_transpose(
        ranks, ranks, rounds_.share(), 1, 1, parcel_.data(), all_rows_.data(), domain.team.handle(),
        FFTW_ESTIMATE | FFTW_DESTROY_INPUT | FFTW_MPI_TRANSPOSED_IN | FFTW_MPI_TRANSPOSED_OUT));
  }

  void visit_columns(const Field& source, Field* target, const Visitor& visit) override {
    const Range own = domain_.rows;
    double* later = all_rows_.data() + own.end * rounds_.words();
    for (Index round = 0; round < rounds_.count(); ++round) {
      {
        const auto timing = domain_.clock.time(Phase::exchange);
        rounds_.pack(source, round, parcel_.data());
        transpose(parcel_, all_rows_);
      }
      ColumnBlock block = rounds_.own_block(source, target, round);
      block.parts.push_back({{0, own.begin}, all_rows_.data(), all_rows_.data(), rounds_.words()});
      block.parts.push_back({{own.end, domain_.grid.k.size()}, later, later, rounds_.words()});
      visit(block);
      if (target == nullptr) continue;
      const auto timing = domain_.clock.time(Phase::exchange);
      transpose(all_rows_, parcel_);
      rounds_.unpack(parcel_.data(), round, *target);
    }
  }

 private:
  void transpose(Buffer& from, Buffer& to) {
    fftw_mpi_execute_r2r(plan_.get(), from.data(), to.data());
    domain_.count_sent(8 * rounds_.share() * (domain_.team.size() - 1));
  }

  const Domain& domain_;
  Rounds rounds_;
  Buffer parcel_;
  Buffer all_rows_;  ///< this rank's columns: [k][column]
  FftPlan plan_;
};

}  // namespace

std::unique_ptr<Exchange> make_transpose_exchange(const Domain& domain) {
  return std::make_unique<TransposeExchange>(domain);
}

}  // namespace wigner
