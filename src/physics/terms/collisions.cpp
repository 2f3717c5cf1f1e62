#include "physics/terms/collisions.hpp"

namespace wigner {

const std::vector<CollisionKind>& collision_kinds() {
  static const std::vector<CollisionKind> kinds{
      WIGNER_KIND(CollisionKind, relaxation_kind),
      WIGNER_KIND(CollisionKind, fokker_planck_kind),
  };
  return kinds;
}

TermKind collisions_kind() {
  const Keys shared{{"collisions.model", "the kind of collisions"},
                    {"collisions.tau", "the relaxation time"}};
  return {shared + keys_of(collision_kinds()), [](const Reading& reading) {
            const Section table = reading.deck.section("collisions");
            if (!table.exists()) return;
            reading.model.terms.push_back(
                choose_kind(table, "model", collision_kinds()).read(reading, table));
          }};
}

}  // namespace wigner
