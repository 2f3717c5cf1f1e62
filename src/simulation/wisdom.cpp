#include "simulation/wisdom.hpp"

#include <fftw3-mpi.h>
#include <fmt/format.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "io/files.hpp"
#include "kernels/instruction_sets.hpp"
#include "kernels/tile_fft.hpp"

namespace wigner {
namespace {

/// Empty where the user has no cache folder.
std::filesystem::path cache_file() {
  const std::string name = fmt::format("wigner/wisdom-{}", instruction_set());
  if (const char* cache = std::getenv("XDG_CACHE_HOME")) return std::filesystem::path(cache) / name;
  if (const char* home = std::getenv("HOME")) return std::filesystem::path(home) / ".cache" / name;
  return {};
}

/// FFTW takes wisdom only with the algorithms that it had on giving it, and fftw_mpi_init adds
/// some. Ours is given after that call, but older checkpoints have some from before it.
bool adopt(const std::string& wisdom) {
  const bool is_older = import_wisdom(wisdom);
  fftw_mpi_init();
  return is_older || import_wisdom(wisdom);
}

std::string time_plans(const Problem& problem) {
  const TileLayout waves(problem.grid.k);
  const TileFft for_terms(waves, Planning::measure);
  with_real(problem.method.precision, [&](auto real) {
    const auto plan = [](const TileLayout& layout, Spacing spacing) {
      return TileFftOf<decltype(real)>(layout, Planning::measure, spacing);
    };
    plan(waves, Spacing::dense);
    plan(waves, Spacing::spread);
    if (problem.transport.shift == ShiftKind::fourier)
      plan(TileLayout(problem.grid.x), Spacing::spread);
  });
  return export_wisdom();
}

std::string time_plans_with_cache(const Problem& problem) {
  const std::filesystem::path file = cache_file();
  std::ostringstream cached;
  cached << std::ifstream(file).rdbuf();
  adopt(cached.str());
  std::string wisdom = time_plans(problem);
  if (file.empty() || wisdom.size() == cached.str().size()) return wisdom;
  try {
    std::filesystem::create_directories(file.parent_path());
    replace_file(file, wisdom);
  } catch (const std::runtime_error&) {
    // Without a cache the next run plans again, which is all that is lost.
  }
  return wisdom;
}

}  // namespace

bool share_timed_plans(const Problem& problem, const std::string& of_checkpoint,
                       const Communicator& ranks) {
  if (problem.method.planning != Planning::measure) return true;
  bool is_lost = false;
  const std::string wisdom = ranks.from_root([&] {
    if (of_checkpoint.empty()) return time_plans_with_cache(problem);
    is_lost = !adopt(of_checkpoint);
    return time_plans(problem);
  });
  return !ranks.any(!adopt(wisdom) || is_lost);
}

}  // namespace wigner
