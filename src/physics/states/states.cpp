#include "physics/states/states.hpp"

namespace wigner {

const std::vector<StateKind>& state_kinds() {
  static const std::vector<StateKind> kinds{
      WIGNER_KIND(StateKind, packet_kind),         WIGNER_KIND(StateKind, function_state_kind),
      WIGNER_KIND(StateKind, superposition_kind),  WIGNER_KIND(StateKind, mixture_kind),
      WIGNER_KIND(StateKind, snapshot_kind),       WIGNER_KIND(StateKind, wavefunction_kind),
      WIGNER_KIND(StateKind, eigenstate_kind),     WIGNER_KIND(StateKind, thermal_kind),
      WIGNER_KIND(StateKind, supplied_state_kind),
  };
  return kinds;
}

Keys state_keys() { return Keys{{"initial.type", "the kind of state"}} + keys_of(state_kinds()); }

std::shared_ptr<const InitialState> read_state(const Reading& reading) {
  const Section table = reading.deck.section("initial");
  return choose_kind(table, "type", state_kinds()).read(reading, table);
}

}  // namespace wigner
