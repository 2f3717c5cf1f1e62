#include "poisson/slabs.hpp"

#include <algorithm>
#include <utility>

namespace wigner {

int poisson_team_size(const Mesh& mesh, int ranks) {
  constexpr Index least_nodes_per_rank = 2000;
  if (mesh.dimension() == 1) return 1;
  const Index planes = mesh[0].nodes();
  const Index useful = std::min(mesh.size() / least_nodes_per_rank, planes / 2);
  return static_cast<int>(ceil_div(planes, ceil_div(planes, std::clamp<Index>(useful, 1, ranks))));
}

Slabs::Slabs(Mesh whole, Communicator ranks) : mesh(std::move(whole)), all(std::move(ranks)) {
  const int size = poisson_team_size(mesh, all.size());
  const int spacing = all.size() / size;
  const bool is_member = all.rank() % spacing == 0 && all.rank() / spacing < size;
  const Communicator group = all.split(is_member ? 0 : 1);
  planes_each = ceil_div(mesh[0].nodes(), size);
  if (!is_member) return;
  team = group;
  own = Region::all_of(mesh);
  own.along[0] = planes(group.rank());
}

Range Slabs::planes(int member) const {
  return {member * planes_each, std::min((member + 1) * planes_each, mesh[0].nodes())};
}

Range Slabs::nodes() const {
  return {own.along[0].begin * mesh.stride(0), own.along[0].end * mesh.stride(0)};
}

}  // namespace wigner
