#pragma once

#include <string>

namespace wigner {

/// The version, the file format, the libraries and the instruction sets, a line each.
std::string build_info();

}  // namespace wigner
