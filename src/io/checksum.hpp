#pragma once

#include <zlib.h>

#include <cstdint>
#include <span>

namespace wigner {

/// The CRC-32 of a contiguous range, continued from an earlier one.
template <class Values>
std::uint32_t checksum(const Values& values, std::uint32_t earlier = 0) {
  const auto bytes = std::as_bytes(std::span(values));
  if (bytes.empty()) return earlier;
  return crc32_z(earlier, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

}  // namespace wigner
