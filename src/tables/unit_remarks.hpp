#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tables/lines.hpp"
#include "tables/table.hpp"

namespace wigner {

/// A unit named in a title or a comment.
struct UnitRemark {
  long line = 0;
  std::optional<Quantity> quantity;  ///< empty if the unit could be meant for any column
  std::string unit;
  /// "V in meV" is about a column. "Converted from meV" may not be.
  bool definite = false;
};

/// Appends the note's remarks. A measurement such as "5 nm wide" is none.
void find_unit_remarks(const Note& note, std::vector<UnitRemark>& remarks);

}  // namespace wigner
