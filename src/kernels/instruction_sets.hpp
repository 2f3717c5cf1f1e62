#pragma once

#include <string>
#include <vector>

namespace wigner {

/// The builds of the kernels that this processor can run: the fastest first, the scalar one last.
std::vector<std::string> instruction_sets();

/// The one in use. It is the fastest unless `use_instruction_set` chose another.
std::string instruction_set();

/// Throws InputError unless the name is one of `instruction_sets()`.
void use_instruction_set(const std::string& name);

}  // namespace wigner
