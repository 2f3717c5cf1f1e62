#include "physics/terms/terms.hpp"

namespace wigner {

/// In the order in which they are read and built. The bath must follow all that bend free flight or
/// act on tiles.
const std::vector<TermKind>& term_kinds() {
  static const std::vector<TermKind> kinds{
      WIGNER_KIND(TermKind, classical_kind),
      WIGNER_KIND(TermKind, velocity_kind),
      WIGNER_KIND(TermKind, dispersion_kind),
      WIGNER_KIND(TermKind, magnetic_field_kind),
      WIGNER_KIND(TermKind, coherence_absorber_kind),
      WIGNER_KIND(TermKind, collisions_kind),
      WIGNER_KIND(TermKind, bath_kind),
      WIGNER_KIND(TermKind, dephasing_kind),
      WIGNER_KIND(TermKind, poisson_kind),
      WIGNER_KIND(TermKind, contact_kind),
      WIGNER_KIND(TermKind, pair_kind),
  };
  return kinds;
}

Keys term_keys() { return keys_of(term_kinds()); }

void read_terms(const Reading& reading) {
  for (const TermKind& kind : term_kinds()) kind.read(reading);
}

}  // namespace wigner
