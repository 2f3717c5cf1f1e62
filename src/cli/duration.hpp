#pragma once

#include <string>

namespace wigner {

/// Seconds from 90, 90s, 15m, 2h, 1d, or SLURM's MM:SS, HH:MM:SS and D-HH[:MM[:SS]].
/// Throws InputError for anything else.
double parse_duration(const std::string& text);

}  // namespace wigner
