#include "core/version.hpp"

namespace wigner {

std::string version() { return WIGNER_VERSION; }

}  // namespace wigner
