#include "physics/potentials/potentials.hpp"

namespace wigner {

const std::vector<PotentialKind>& potential_kinds() {
  static const std::vector<PotentialKind> kinds{
      WIGNER_KIND(PotentialKind, function_potential_kind),
      WIGNER_KIND(PotentialKind, supplied_potential_kind),
      WIGNER_KIND(PotentialKind, barrier_kind),
      WIGNER_KIND(PotentialKind, point_charge_kind),
  };
  return kinds;
}

Keys potential_keys() { return keys_of(potential_kinds()); }

Potentials read_potentials(const Reading& reading, const Section& table) {
  Potentials parts;
  for (const PotentialKind& kind : potential_kinds()) kind.read(reading, table, parts);
  return parts;
}

}  // namespace wigner
