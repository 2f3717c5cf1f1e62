#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "core/grid.hpp"

namespace wigner {

inline constexpr Index max_deck_bytes = Index{1} << 20;
inline constexpr Index max_table_bytes = Index{64} << 20;

/// The file's bytes. Throws InputError, before reading, unless it is a regular file in the limit.
std::string read_file(const std::filesystem::path& path, Index limit_bytes);

/// UTF-8 with \n line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252. Binary files are refused.
/// `name` stands for the file in messages.
std::string decode_text(std::string_view bytes, const std::string& name);

/// Decoded text with word processors' signs and Fortran's numbers respelt as TOML, line for line.
/// Comments and file names stay as they are. A decimal comma is refused.
std::string normalise_deck(std::string_view bytes, const std::string& name);

}  // namespace wigner
