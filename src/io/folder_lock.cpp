#include "io/folder_lock.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <fstream>

#include "wigner/errors.hpp"

namespace wigner {
namespace {

struct Holder {
  std::string host;
  pid_t process = 0;
  std::string job;      ///< SLURM's, or "-"
  std::string attempt;  ///< how often SLURM has requeued it

  static Holder current() {
    std::array<char, 256> name{};
    gethostname(name.data(), name.size() - 1);
    const auto variable = [](const char* key) {
      const char* value = std::getenv(key);
      return std::string(value != nullptr ? value : "-");
    };
    return {name.data(), getpid(), variable("SLURM_JOB_ID"), variable("SLURM_RESTART_COUNT")};
  }

  static Holder named_in(const std::filesystem::path& path) {
    Holder holder;
    std::ifstream(path) >> holder.host >> holder.process >> holder.job >> holder.attempt;
    return holder;
  }

  bool is_surely_gone() const {
    const Holder self = current();
    if (host == self.host) return kill(process, 0) != 0 && errno == ESRCH;
    return job != "-" && job == self.job && attempt != self.attempt;
  }
};

}  // namespace

FolderLock::FolderLock(const std::filesystem::path& folder) : path_(folder / ".lock") {
  while (!try_to_take()) {
  }
}

FolderLock::~FolderLock() { unlink(path_.c_str()); }

bool FolderLock::try_to_take() {
  file_ = std::make_unique<PosixFile>(path_, O_RDWR | O_CREAT | O_APPEND);
  const int descriptor = file_->descriptor();
  const bool locked = flock(descriptor, LOCK_EX | LOCK_NB) == 0;
  if (!locked && errno == EWOULDBLOCK) {
    throw InputError(
        fmt::format("another job is writing to {}; wait for it, or choose another --output",
                    path_.parent_path().string()));
  }
  struct stat status {};
  if (fstat(descriptor, &status) == 0 && status.st_nlink == 0)
    return false;  // its holder just left

  const Holder self = Holder::current();
  if (locked && ftruncate(descriptor, 0) != 0) throw RunError("cannot write " + path_.string());
  file_->append(fmt::format("{} {} {} {}\n", self.host, self.process, self.job, self.attempt));
  if (locked) return true;

  // Without locks, the first line of the file decides.
  file_->flush_to_disk();
  const Holder first = Holder::named_in(path_);
  if (first.host == self.host && first.process == self.process) return true;
  if (first.is_surely_gone() && unlink(path_.c_str()) == 0) return false;
  throw InputError(fmt::format(
      "another job (process {} on {}) may be writing to {}, and this file system has no locks to "
      "tell. If that job has ended, delete {}; otherwise choose another --output",
      first.process, first.host, path_.parent_path().string(), path_.string()));
}

}  // namespace wigner
