#pragma once

#include <filesystem>
#include <memory>

#include "io/files.hpp"

namespace wigner {

/// Keeps other jobs out of a folder while it lives, through the file `.lock` there. The kernel's
/// lock ends with its holder. On a file system that has none, the file names its holder instead.
class FolderLock {
 public:
  /// Throws InputError if another job holds the folder.
  explicit FolderLock(const std::filesystem::path& folder);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

 private:
  bool try_to_take();

  std::filesystem::path path_;
  std::unique_ptr<PosixFile> file_;
};

}  // namespace wigner
