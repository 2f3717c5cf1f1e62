#include "simulation/job.hpp"

#include <algorithm>

#include "simulation/further_observables.hpp"

namespace wigner {

Job read_job(const Deck& deck) {
  Job job{deck};
  job.problem = read_problem(deck, job.warnings);
  job.output = read_output(deck, job.problem.grid);
  job.extra_observables = read_further_observables(deck, job.problem);
  job.problem.looks_at_w_on_the_way =
      job.extra_observables.measure || job.problem.tolerance > 0 ||
      std::ranges::any_of(job.output.series, [](const Series& series) {
        return series.kind != Series::Kind::density && series.schedule.every;
      });
  for (const std::string& warning : deck.unused_keys()) job.warnings.push_back(warning);
  return job;
}

}  // namespace wigner
