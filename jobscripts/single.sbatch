#!/bin/bash
#SBATCH --job-name=wigner
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@300
#SBATCH --no-requeue
# One run. If it is not done shortly before the time limit, it stops with a checkpoint.
#   sbatch --ntasks=64 single.sbatch run deck.toml results
#   sbatch --nodes=4 --exclusive single.sbatch run deck.toml results --layout auto
#   sbatch --ntasks=32 single.sbatch iv diode.toml results

# shellcheck source=jobscripts/job.sh
source "${WIGNER_JOBSCRIPTS:?source jobscripts/site.sh before calling sbatch}/job.sh"

(($# >= 3)) || refuse "Usage: sbatch single.sbatch run|iv|ac DECK OUTPUT [WIGNER_OPTION...]"
launch "$1" "$2" --output "$3" "${@:4}"
