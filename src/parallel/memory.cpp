#include "parallel/memory.hpp"

#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <string>

namespace wigner {
namespace {

/// The tightest limit from a cgroup up to the root of its hierarchy.
double limit_along(const std::filesystem::path& root, std::filesystem::path group, const char* file,
                   double limit) {
  while (true) {
    double bytes = 0;
    if (std::ifstream(root / group / file) >> bytes) limit = std::min(limit, bytes);
    if (group.empty()) return limit;
    group = group.parent_path();
  }
}

}  // namespace

double node_memory_bytes() {
  double limit =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const std::string group = line.substr(line.find('/') + 1);
    if (line.starts_with("0::")) {
      limit = limit_along("/sys/fs/cgroup", group, "memory.max", limit);
    } else if (line.find(":memory:") != std::string::npos) {
      limit = limit_along("/sys/fs/cgroup/memory", group, "memory.limit_in_bytes", limit);
    }
  }
  return limit;
}

double peak_memory_bytes() {
  // getrusage would also count what the parent held before it started this program.
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;) {
    double kibibytes = 0;
    if (word == "VmHWM:" && status >> kibibytes) return 1024 * kibibytes;
  }
  return 0;
}

}  // namespace wigner
