#pragma once

#include <filesystem>
#include <string>

#include "device/stack/stack.hpp"

namespace wigner {

/// A table of the layers and caps, in several lines.
std::string describe(const Stack& stack);

/// The same as layers.csv in that folder, which the plots read. For one rank to call.
void write_layers(const Stack& stack, const std::filesystem::path& folder);

}  // namespace wigner
