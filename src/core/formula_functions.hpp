#pragma once

#include <string>
#include <vector>

#include "core/formula_tokens.hpp"

namespace mu {
class Parser;
}

namespace wigner {

/// Gives the parser all the functions that `formula_call` may write. Those that a parameter may be
/// named after start with an underscore there.
void define_formula_functions(mu::Parser& parser);

bool is_formula_function(const std::string& name);

/// A call as muParser reads it. Throws InputError, saying what to type, for a function that is
/// unknown or ambiguous, or has another number of arguments.
std::string formula_call(const FormulaToken& name, const std::vector<std::string>& arguments);

}  // namespace wigner
