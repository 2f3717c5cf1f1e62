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
  std::string unit;       ///< as written, whether known or not
  bool suffixed = false;  ///< the unit has no brackets, as in x_nm

  /// What the name stands for if all of it is known: "Potential energy", but not "cut along z".
  std::optional<Quantity> named_quantity() const;
  /// What a physical unit measures.
  std::optional<Quantity> unit_quantity() const;
  /// What any word of the name stands for; failing that, what the unit measures.
  std::optional<Quantity> quantity() const;
  /// Whether a known name goes on with something that may be a unit, as in V_foo.
  bool has_unknown_suffix() const;
  /// V*1000, N_1e18, log N.
  bool is_rescaled() const;
  bool is_real_part() const;
  bool is_imaginary_part() const;
  /// |ψ|, |ψ|² or the phase.
  bool is_polar_part() const;
};

Label parse_label(std::string_view written);

/// The lower-case runs of letters in a text.
std::vector<std::string> words_of(std::string_view text);
bool has_word(std::string_view text, std::initializer_list<std::string_view> wanted);

/// What a word such as x, position, V or doping stands for.
std::optional<Quantity> quantity_called(std::string_view word);

/// Splits a header at single blanks, keeping each unit with its name.
std::vector<std::string> split_labels(std::string_view line);

/// Splits a header after each closing bracket, for names of several words.
std::vector<std::string> split_after_brackets(std::string_view line);

}  // namespace wigner
