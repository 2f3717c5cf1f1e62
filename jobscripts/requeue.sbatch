#!/bin/bash
#SBATCH --job-name=wigner
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@300
#SBATCH --requeue
#SBATCH --open-mode=append
# A run of any length: it checkpoints before each time limit, and requeues itself until it is done.
#   sbatch --ntasks=64 requeue.sbatch run deck.toml results
#   sbatch --nodes=4 --exclusive requeue.sbatch run deck.toml results --layout auto

# shellcheck source=jobscripts/job.sh
source "${WIGNER_JOBSCRIPTS:?source jobscripts/site.sh before calling sbatch}/job.sh"

(($# >= 3)) || refuse "Usage: sbatch requeue.sbatch run|iv DECK OUTPUT [WIGNER_OPTION...]"
run_or_resume "$@"
