#include "cli/program.hpp"

#include <csignal>
#include <exception>

#include "cli/execute.hpp"
#include "cli/failure.hpp"
#include "parallel/mpi_session.hpp"
#include "simulation/stop_control.hpp"

namespace wigner {

int run_program(const std::vector<std::string>& words) {
  PhaseClock clock;
  // A signal that comes during set-up must wait for the first step too.
  if (!words.empty() && (words.front() == "run" || words.front() == "choose" ||
                         words.front() == "iv" || words.front() == "ac"))
    catch_stop_signals();
  std::signal(SIGXFSZ, SIG_IGN);  // a file past its size limit is a full disk like any other
  std::signal(SIGPIPE, SIG_IGN);  // a log that nobody reads is no reason to lose a run
  const MpiSession session;
  const FailureHandler failures;
  try {
    execute(parse_arguments(words), {}, Communicator::world(), clock);
    return 0;
  } catch (const std::exception& error) {
    return failures.report(error);
  }
}

}  // namespace wigner
