#include "physics/states/states.hpp"

namespace wigner {

StateKind snapshot_kind() {
  return {"snapshot",
          {{"initial.file", "a snapshot on the same grid, or a table of a wave function"}},
          [](const Reading& reading, const Section& table) {
            return reading.files.snapshot(table, "file", reading.model.grid);
          }};
}

}  // namespace wigner
