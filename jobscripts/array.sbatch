#!/bin/bash
#SBATCH --job-name=wigner-array
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@300
#SBATCH --requeue
#SBATCH --open-mode=append
# One run per value of a deck key, in OUTPUT/task_000, task_001, ... Each requeues itself until done.
#   sbatch --array=0-2 --ntasks=8 array.sbatch run deck.toml results parameters.H 0.3 1.3 2.3

# shellcheck source=jobscripts/job.sh
source "${WIGNER_JOBSCRIPTS:?source jobscripts/site.sh before calling sbatch}/job.sh"

(($# >= 5)) ||
  refuse "Usage: sbatch --array=0-N array.sbatch run|iv DECK OUTPUT KEY VALUE... [--OPTION...]"
command=$1 deck=$2 output=$3 key=$4
shift 4
values=()
while (($#)) && [[ $1 != --* ]]; do
  values+=("$1")
  shift
done

task=${SLURM_ARRAY_TASK_ID:-${#values[@]}}
((task < ${#values[@]})) ||
  refuse "There are ${#values[@]} values: submit with --array=0-$((${#values[@]} - 1))."
run_or_resume "$command" "$deck" "$output/task_$(printf %03d "$task")" \
  --set "$key=${values[task]}" "$@"
