#pragma once

#include <vector>

#include "tables/labels.hpp"
#include "tables/sheet.hpp"

namespace wigner {

/// A label for each column.
struct Header {
  std::vector<Label> labels;
  std::vector<const Note*> notes;  ///< where each label stands

  /// False for a row of units.
  bool has_names() const;
  /// Whether every label has a known name or a known unit.
  bool is_certain() const;
};

/// The labels of a line, split as the rows are; none if it reads as prose.
Header split_as_data(const Note& note, char separator);

/// The lines above the data that head `count` columns. The last gives their order.
std::vector<Header> find_headers(const Sheet& sheet, std::size_t count);

}  // namespace wigner
