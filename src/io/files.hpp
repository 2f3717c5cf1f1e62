#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/grid.hpp"

namespace wigner {

/// Owns a file descriptor. Every failure throws RunError with the path, the cause and a cure.
class PosixFile {
 public:
  PosixFile(std::filesystem::path path, int flags);
  PosixFile(const PosixFile&) = delete;
  PosixFile& operator=(const PosixFile&) = delete;
  ~PosixFile();

  int descriptor() const { return descriptor_; }
  /// Writes all of the text at the end of the file, or none of it.
  void append(std::string_view text);
  /// Claims disk space for the file's first bytes, so that writing them cannot run out of it.
  void reserve(Index bytes);
  void flush_to_disk();

 private:
  [[noreturn]] void fail(int error) const;

  std::filesystem::path path_;
  int descriptor_;
};

/// A file under a temporary name, which is removed unless it gets committed.
class PendingFile {
 public:
  explicit PendingFile(std::filesystem::path final_path);
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;
  ~PendingFile();

  static std::filesystem::path temporary_name(const std::filesystem::path& final_path);
  /// Flushes the file to disk, and renames it into place.
  void commit();

 private:
  std::filesystem::path final_path_;
};

/// Readers see the old text or the new one, never a part.
void replace_file(const std::filesystem::path& path, std::string_view text);

/// <series>_<step, 8 digits>.h5
std::string numbered_name(std::string_view series, Index step);

struct NumberedName {
  std::string series;
  Index step = 0;
};

/// The reverse. Nothing for any other name.
std::optional<NumberedName> parse_numbered_name(const std::filesystem::path& name);

/// Up to that many bytes; none if there is no such file. Throws RunError for a read error.
std::string start_of_file(const std::filesystem::path& path, std::size_t max_bytes);

/// What to tell a user whose earlier results cannot be read for the system's fault, not theirs.
std::string read_failure_message(const std::exception& cause);
/// Throws RunError with that message, and errno as the cause.
[[noreturn]] void fail_to_read(const std::filesystem::path& path);

}  // namespace wigner
