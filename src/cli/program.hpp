#pragma once

#include <string>
#include <vector>

namespace wigner {

/// The whole program: starts MPI, carries out the command line, and returns the exit status.
int run_program(const std::vector<std::string>& words);

}  // namespace wigner
