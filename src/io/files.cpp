#include "io/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <fstream>
#include <system_error>
#include <utility>

#include "wigner/errors.hpp"

namespace wigner {

PosixFile::PosixFile(std::filesystem::path path, int flags)
    : path_(std::move(path)), descriptor_(open(path_.c_str(), flags | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) fail(errno);
}

PosixFile::~PosixFile() { close(descriptor_); }

void PosixFile::fail(int error) const {
  const bool full = error == ENOSPC || error == EDQUOT || error == EFBIG;
  throw RunError(fmt::format("cannot write {}: {}. {}", path_.string(),
                             std::generic_category().message(error),
                             full ? "Free some space, then go on with --restart"
                                  : "Give --output a folder that you can write to"));
}

void PosixFile::append(std::string_view text) {
  const off_t whole = lseek(descriptor_, 0, SEEK_END);
  while (!text.empty()) {
    const ssize_t written = write(descriptor_, text.data(), text.size());
    if (written >= 0) {
      text.remove_prefix(written);
    } else if (errno != EINTR) {
      const int error = errno;
      [[maybe_unused]] const int undone = ftruncate(descriptor_, whole);
      fail(error);
    }
  }
}

void PosixFile::reserve(Index bytes) {
  int status = 0;
  do {
    status = fallocate(descriptor_, 0, 0, bytes);
  } while (status != 0 && errno == EINTR);
  if (status == 0) return;
  if (errno != EOPNOTSUPP && errno != ENOSYS) fail(errno);
  struct statvfs disk {};
  if (fstatvfs(descriptor_, &disk) == 0 && disk.f_blocks > 0 &&
      static_cast<Index>(disk.f_bavail * disk.f_frsize) < bytes) {
    fail(ENOSPC);
  }
}

void PosixFile::flush_to_disk() {
  if (fsync(descriptor_) != 0 && errno != EINVAL) fail(errno);
}

PendingFile::PendingFile(std::filesystem::path final_path) : final_path_(std::move(final_path)) {
  unlink(temporary_name(final_path_).c_str());  // a reader may hold one that a killed run left
}

PendingFile::~PendingFile() { unlink(temporary_name(final_path_).c_str()); }

std::filesystem::path PendingFile::temporary_name(const std::filesystem::path& final_path) {
  return final_path.string() + ".tmp";
}

void PendingFile::commit() {
  PosixFile(temporary_name(final_path_), O_WRONLY).flush_to_disk();
  std::filesystem::rename(temporary_name(final_path_), final_path_);
  PosixFile(std::filesystem::absolute(final_path_).parent_path(), O_RDONLY).flush_to_disk();
}

void replace_file(const std::filesystem::path& path, std::string_view text) {
  PendingFile pending(path);
  PosixFile(PendingFile::temporary_name(path), O_WRONLY | O_CREAT | O_TRUNC).append(text);
  pending.commit();
}

std::string numbered_name(std::string_view series, Index step) {
  return fmt::format("{}_{:08}.h5", series, step);
}

std::optional<NumberedName> parse_numbered_name(const std::filesystem::path& name) {
  const std::string text = name.string();
  const std::size_t mark = text.rfind('_');
  if (mark == std::string::npos) return {};
  NumberedName parts{text.substr(0, mark)};
  std::from_chars(text.data() + mark + 1, text.data() + text.size(), parts.step);
  if (parts.step < 0 || text != numbered_name(parts.series, parts.step)) return {};
  return parts;
}

std::string start_of_file(const std::filesystem::path& path, std::size_t max_bytes) {
  if (!std::filesystem::is_regular_file(path)) return {};
  std::string text(std::min<std::uintmax_t>(max_bytes, std::filesystem::file_size(path)), '\0');
  std::ifstream file(path, std::ios::binary);
  if (!file.read(text.data(), std::ssize(text))) fail_to_read(path);
  return text;
}

std::string read_failure_message(const std::exception& cause) {
  return fmt::format(
      "cannot read {}. The file may well be whole, and nothing has been changed: check the disk, "
      "the mount and the permissions, then give the same command again",
      cause.what());
}

void fail_to_read(const std::filesystem::path& path) {
  const int error = errno;
  throw RunError(
      read_failure_message(std::system_error(error, std::generic_category(), path.string())));
}

}  // namespace wigner
