#include "simulation/job.hpp"

#include "simulation/further_observables.hpp"

namespace wigner {

Job read_job(const Deck& deck) {
  Job job{deck};
  job.problem = read_problem(deck, job.warnings);
  job.output = read_output(deck, job.problem.grid);
  job.extra_observables = read_further_observables(deck, job.problem);
  for (const std::string& warning : deck.unused_keys()) job.warnings.push_back(warning);
  return job;
}

}  // namespace wigner
