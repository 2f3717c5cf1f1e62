#pragma once

#include <string>

namespace wigner {

std::string version();

}  // namespace wigner
