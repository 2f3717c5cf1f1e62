#pragma once

#include <set>
#include <string>

namespace wigner {

/// A formula in muParser's syntax.
struct Translation {
  std::string text;
  std::set<std::string> names;      ///< of variables and constants
  std::set<std::string> functions;  ///< as typed, unless they came with a library's name
  bool has_d_exponent = false;      ///< as in Fortran's 1d-3
  bool has_chain = false;           ///< as in 5 < x < 10
};

/// muParser reads 5 < x < 10 as (5 < x) < 10, and cuts constants to integers before && and ||. This
/// spells out what a formula means, and leaves its arithmetic as it is. Throws InputError, saying
/// what to type, where a formula has no meaning or two.
Translation translate_formula(const std::string& formula, int max_nesting);

}  // namespace wigner
