#pragma once

#include <optional>
#include <string>

#include "stepping/problem.hpp"

namespace wigner {

inline constexpr const char* sharp_edge_topic = "sharp edge";

struct SharpEdge {
  int axis;
  double place;
  double height;
  double error;  ///< in what passes it, as a share, on the problem's grid
  bool is_jump;  ///< or else only too steep for that grid
};

/// A jump that matters in the potential as Θ sees it. It looks along some lines of each axis, at
/// the start, the middle and the end of the run.
std::optional<SharpEdge> find_sharp_edge(const Problem& problem);
std::optional<std::string> sharp_edge_warning(const Problem& problem);

}  // namespace wigner
