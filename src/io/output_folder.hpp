#pragma once

#include <filesystem>
#include <memory>
#include <vector>

#include "parallel/communicator.hpp"

namespace wigner {

class FolderLock;

/// A job's sole claim on its output folder. Its calls are collective.
class OutputFolder {
 public:
  enum class Mode { fresh, overwrite, restart };

  /// Makes the folder if need be. Throws InputError if another job is using it, or if a fresh run
  /// would overwrite results, or an overwriting one its own `inputs`; RunError if it cannot be
  /// written.
  OutputFolder(std::filesystem::path path, Mode mode, const Communicator& ranks,
               const std::vector<std::filesystem::path>& inputs = {});
  ~OutputFolder();

  /// To be called once the input has proved good. Removes earlier results when overwriting, and
  /// what a stopped run left behind when restarting. Files of other names are never touched.
  void begin();

  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
  Mode mode_;
  Communicator ranks_;
  std::unique_ptr<FolderLock> lock_;
};

}  // namespace wigner
