#include "embedding/guest.hpp"

#include <unistd.h>

#include <cstdlib>
#include <set>
#include <utility>

#include "io/hdf5_file.hpp"
#include "kernels/instruction_sets.hpp"
#include "parallel/lone_failure.hpp"
#include "parallel/mpi_session.hpp"
#include "parallel/shared_window.hpp"

namespace wigner {
namespace {

/// Not an object of its own, whose destructor would end MPI in a forked child too.
MpiSession* session = nullptr;

std::set<std::string> environment_names() {
  std::set<std::string> names;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string text = *entry;
    names.insert(text.substr(0, text.find('=')));
  }
  return names;
}

}  // namespace

void arrive() {
  if (const char* name = std::getenv("WIGNER_INSTRUCTION_SET")) use_instruction_set(name);
  int has_started = 0;
  MPI_Initialized(&has_started);
  if (has_started != 0) return;
  const std::set<std::string> before = environment_names();
  session = new MpiSession;
  if (Communicator::world().size() > 1) return;
  // What a lone process has set for itself would break any mpirun that the host starts later.
  for (const std::string& name : environment_names()) {
    if (!before.contains(name)) unsetenv(name.c_str());
  }
}

void leave() {
  if (!hdf5_can_shut_down()) {
    std::atexit([] { std::_Exit(1); });
  } else if (!mpi_has_ended()) {
    delete std::exchange(session, nullptr);
  }
}

bool mpi_has_ended() {
  int has_ended = 0;
  MPI_Finalized(&has_ended);
  return has_ended != 0;
}

void await_others_leaving() {
  if (mpi_has_ended() || Communicator::world().size() == 1) return;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(MPI_COMM_WORLD, &request);
  await_others_or_abort(request, "it has ended on an exception that the others did not have", 1);
}

Team::Team(MPI_Comm handle) : ranks_(Communicator(handle).split(0)), meeting_(ranks_.split(0)) {}

bool Team::has_same_ranks(const Team& other) const {
  int relation = MPI_UNEQUAL;
  MPI_Comm_compare(ranks_.handle(), other.ranks_.handle(), &relation);
  return relation != MPI_UNEQUAL;
}

void Team::together(const std::function<void()>& work) const {
  try {
    meeting_.agree_or_abort(work);
  } catch (const std::exception&) {
    SharedWindow::free_abandoned(meeting_);
    throw;
  }
}

std::string Team::first(std::string text) const {
  const auto from =
      static_cast<int>(-meeting_.max(text.empty() ? -meeting_.size() : -meeting_.rank()));
  if (from < meeting_.size()) meeting_.broadcast(text, from);
  return text;
}

}  // namespace wigner
