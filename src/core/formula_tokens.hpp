#pragma once

#include <string>
#include <vector>

namespace wigner {

struct FormulaToken {
  enum class Kind { number, name, symbol, end };

  Kind kind;
  std::string text;     ///< in one spelling: ** is ^, − is -, and π is pi
  std::size_t offset;   ///< in the formula as typed
  std::string library;  ///< what stood before a name, such as "np."
};

/// The last token is the end. Throws InputError, saying what to type, for a stray character.
std::vector<FormulaToken> formula_tokens(const std::string& formula);

}  // namespace wigner
