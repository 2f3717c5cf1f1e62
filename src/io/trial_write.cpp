#include "io/trial_write.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <list>

#include "io/files.hpp"
#include "io/hdf5_file.hpp"
#include "wigner/errors.hpp"

namespace wigner {

void try_writing_together(const std::filesystem::path& folder, const Communicator& ranks) {
  const std::filesystem::path name = folder / ".wigner-trial.h5";
  const std::filesystem::path path = PendingFile::temporary_name(name);
  std::optional<PendingFile> pending;
  ranks.on_root([&] {
    pending.emplace(name);
    PosixFile(path, O_WRONLY | O_CREAT).reserve(1 << 13);
    Hdf5File file = Hdf5File::create(path);
    file.add_dataset("ranks", {ranks.size()}, Precision::full);
    file.close();
  });
  if (ranks.size() == 1) return;
  ranks.agree([&] {
    if (access(path.c_str(), W_OK) == 0) return;
    throw RunError(fmt::format(
        "rank {} cannot reach the files in {}. Give --output a folder that all the nodes share",
        ranks.rank(), folder.string()));
  });
  const Box own{{ranks.rank()}, {1}};
  const double written = ranks.rank() + 1;
  const auto explained = [&](const auto& work) {
    try {
      work();
    } catch (const RunError& error) {
      throw RunError(
          fmt::format("MPI-IO cannot write to {} ({}). Choose another --output, or another back "
                      "end (with Open MPI, OMPI_MCA_io=ompio or romio321)",
                      folder.string(), error.what()));
    }
  };
  ranks.agree_or_abort([&] {
    explained([&] {
      Hdf5File file = Hdf5File::fill(path, ranks);
      file.write_box("ranks", own, &written);
      file.close();
    });
  });
  ranks.agree([&] {
    explained([&] {
      PosixFile(path, O_WRONLY).flush_to_disk();
      double found = 0;
      Hdf5File::read(path).read_box("ranks", own, &found);
      if (found != written) throw RunError("a trial file does not read back as written");
    });
  });
}

void try_reserving(const std::filesystem::path& folder, const std::vector<Index>& bytes) {
  const std::filesystem::path path = folder / ".wigner-room-for-results.tmp";
  std::list<PosixFile> files;
  for (const Index size : bytes) {
    PosixFile& file = files.emplace_back(path, O_WRONLY | O_CREAT);
    unlink(path.c_str());  // it keeps its room until it is closed
    file.reserve(size);
  }
}

}  // namespace wigner
