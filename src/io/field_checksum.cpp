#include "io/field_checksum.hpp"

#include <utility>
#include <vector>

#include "io/checksum.hpp"
#include "kernels/filters.hpp"

namespace wigner {
namespace {

/// A CRC is linear: a whole row's is the exclusive or of its seed's and its runs' own, each carried
/// on to the end of the row. This is the share of one block.
template <class Real>
std::uint32_t share_of_checksum(const Block& block, const Real* row, std::uint32_t seed) {
  uLong share = seed;
  Index done = 0;
  const auto carry_to = [&](Index end, uLong own) {
    share = crc32_combine(share, own, (end - std::exchange(done, end)) * Index{sizeof(Real)});
  };
  for_each_run(Region::all_of(block.mesh), block, [&](Index first, Index count) {
    carry_to(first + count, checksum(std::span(std::exchange(row, row + count), count)));
  });
  carry_to(block.mesh.size(), 0);
  return static_cast<std::uint32_t>(share);
}

}  // namespace

double field_checksum(const Domain& domain, const Field& field) {
  const bool is_first = domain.peers.is_root();
  double sum = 0;
  std::vector<std::uint32_t> of_rows;
  for (Index k = domain.rows.begin; k < domain.rows.end; ++k) {
    field.visit_row(k, [&](const auto* row) {
      of_rows.push_back(share_of_checksum(domain.block, row, is_first ? k : 0));
      sum += 0 * kernels::largest_magnitude(row, field.columns());
    });
  }
  MPI_Allreduce(MPI_IN_PLACE, of_rows.data(), static_cast<int>(of_rows.size()), MPI_UINT32_T,
                MPI_BXOR, domain.peers.handle());
  for (const std::uint32_t of_row : of_rows) sum += is_first ? of_row >> 2 : 0;
  return domain.communicator.sum(sum);
}

}  // namespace wigner
