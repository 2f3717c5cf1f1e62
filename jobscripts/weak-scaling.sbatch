#!/bin/bash
#SBATCH --job-name=wigner-weak
#SBATCH --time=01:00:00
#SBATCH --exclusive
#SBATCH --no-requeue
# A grid that grows with the tasks: here from 80 x 64 cells in space. Leaves a table and a plot.
#   sbatch --nodes=4 weak-scaling.sbatch deck.toml study x=80,y=64 --layout auto --set time.end=2

# shellcheck source=jobscripts/job.sh
source "${WIGNER_JOBSCRIPTS:?source jobscripts/site.sh before calling sbatch}/job.sh"

(($# >= 3)) ||
  refuse "Usage: sbatch weak-scaling.sbatch DECK OUTPUT AXIS=CELLS[,...] [SCALING_OPTION...]"
scaling_study "$1" "$2" --weak "$3" "${@:4}"
