#pragma once

#include <optional>

#include "core/region.hpp"
#include "parallel/communicator.hpp"

namespace wigner {

/// How many of the ranks share a solve on this mesh. More would spend longer on their messages.
int poisson_team_size(const Mesh& mesh, int ranks);

/// A mesh cut across x into slabs, as FFTW-MPI cuts it, among a team of ranks that are spread over
/// all the nodes. The other ranks hold nothing. Making it is collective.
struct Slabs {
  Slabs(Mesh whole, Communicator ranks);

  /// The planes of a member of the team.
  Range planes(int member) const;
  /// This rank's flattened nodes.
  Range nodes() const;

  Mesh mesh;
  Communicator all;
  std::optional<Communicator> team;  ///< on its members
  Index planes_each = 0;
  Region own = Region::none();
};

}  // namespace wigner
