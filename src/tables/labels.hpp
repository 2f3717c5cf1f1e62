#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tables/table.hpp"

namespace wigner {

/// The heading of one column: "x (nm)", "V [meV]", "x_um", "x/Å", "Im psi".
struct Label {
  std::string name;
  std::string unit;  ///< as written, whether known or not

  /// What the name stands for; failing that, what the unit measures.
  std::optional<Quantity> quantity() const;
  bool is_imaginary_part() const;
  /// |ψ|, |ψ|² or the phase.
  bool is_polar_part() const;
};

Label parse_label(std::string_view written);

/// What a word such as x, position, V or doping stands for.
std::optional<Quantity> quantity_called(std::string_view word);

/// Splits a header at single blanks, keeping each unit with its name.
std::vector<std::string> split_labels(std::string_view line);

}  // namespace wigner
