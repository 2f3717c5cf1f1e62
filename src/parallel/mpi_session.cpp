#include "parallel/mpi_session.hpp"

#include <mpi.h>

#include <cstdlib>
#include <vector>

namespace wigner {
namespace {

std::vector<void (*)()> endings;

bool started_by_launcher() {
  return std::getenv("PMIX_RANK") != nullptr || std::getenv("PMI_RANK") != nullptr ||
         std::getenv("OMPI_COMM_WORLD_RANK") != nullptr || std::getenv("SLURM_STEP_ID") != nullptr;
}

}  // namespace

MpiSession::MpiSession() {
  int initialised = 0;
  MPI_Initialized(&initialised);
  if (initialised != 0) return;
  if (!started_by_launcher()) {
    // A lone process needs neither Open MPI's daemon nor its search for fast networks.
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    setenv("OMPI_MCA_pml", "ob1", 0);
    setenv("OMPI_MCA_btl", "self", 0);
  }
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
  owns_mpi_ = true;
}

MpiSession::~MpiSession() {
  if (!owns_mpi_) return;
  for (const auto end : endings) end();
  MPI_Finalize();
}

void MpiSession::at_end(void (*end)()) { endings.push_back(end); }

}  // namespace wigner
