#!/bin/bash
#SBATCH --job-name=wigner-strong
#SBATCH --time=01:00:00
#SBATCH --exclusive
#SBATCH --no-requeue
# The same grid on 1, 2, 4, ... tasks, or on those named with --ranks. Leaves a table and a plot.
#   sbatch --nodes=4 strong-scaling.sbatch deck.toml study --layout auto --set time.end=2

# shellcheck source=jobscripts/job.sh
source "${WIGNER_JOBSCRIPTS:?source jobscripts/site.sh before calling sbatch}/job.sh"

(($# >= 2)) || refuse "Usage: sbatch strong-scaling.sbatch DECK OUTPUT [SCALING_OPTION...]"
scaling_study "$@"
