#pragma once

#include <optional>
#include <string>

#include "stepping/problem.hpp"

namespace wigner {

inline constexpr const char* sharp_edge_topic = "sharp edge";

/// A warning, if the potential as Θ sees it has a jump that matters. It looks along some lines of
/// each axis, at the start, the middle and the end of the run.
std::optional<std::string> sharp_edge_warning(const Problem& problem);

}  // namespace wigner
