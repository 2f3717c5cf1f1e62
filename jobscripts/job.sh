# shellcheck shell=bash
# What the job scripts share. Settings belong in site.sh.

# SLURM signals the batch shell alone (--signal=B:...), and the shell tells the launcher.
warned=false
cancelled=false
launcher_pid=
trap 'warned=true; [[ -z $launcher_pid ]] || kill -USR1 "$launcher_pid" 2>/dev/null' USR1
# The ranks get their own SIGTERM. Were the shell to end now, they would die before the checkpoint.
trap 'cancelled=true' TERM

# shellcheck source=jobscripts/site.sh
source "$(dirname "${BASH_SOURCE[0]}")/site.sh"
# Since SLURM 22.05, srun does not inherit --cpus-per-task.
export SRUN_CPUS_PER_TASK=${SLURM_CPUS_PER_TASK:-1}

# sum_over_nodes LIST DIVISOR: SLURM writes 72, 72 and 36 as 72(x2),36.
sum_over_nodes() {
  local group sum=0
  for group in ${1//,/ }; do
    [[ $group =~ ^([0-9]+)(\(x([0-9]+)\))?$ ]] &&
      sum=$((sum + ${BASH_REMATCH[3]:-1} * (BASH_REMATCH[1] / $2)))
  done
  echo $((sum > 0 ? sum : 1))
}

# SLURM_NTASKS is set only if tasks were asked for. A job that asked for nodes alone fills them.
if [[ -n ${SLURM_NTASKS:-} ]]; then
  ranks=$SLURM_NTASKS
elif [[ -n ${!SLURM_NTASKS_PER_*} || -z ${SLURM_JOB_CPUS_PER_NODE:-} ]]; then
  ranks=$(sum_over_nodes "${SLURM_TASKS_PER_NODE:-}" 1)
else
  ranks=$(sum_over_nodes "$SLURM_JOB_CPUS_PER_NODE" "$SRUN_CPUS_PER_TASK")
  if ((ranks > 1 && ranks * SRUN_CPUS_PER_TASK == ${SLURM_JOB_NUM_NODES:-1})); then
    echo "SLURM gave this job one CPU on each node. For more, add --exclusive or --ntasks-per-node." >&2
  fi
fi

refuse() {
  echo "$1" >&2
  exit 2
}

# launch ARGUMENT...: runs wigner on all the job's tasks, and returns its exit status.
launch() {
  local launcher status
  read -ra launcher <<<"${WIGNER_LAUNCHER//\{ranks\}/$ranks}"
  # In the background, since bash runs no trap while it waits for a command in the foreground.
  "${launcher[@]}" "$WIGNER" "$@" &
  launcher_pid=$!
  # A trapped signal ends a wait early.
  while kill -0 "$launcher_pid" 2>/dev/null; do wait "$launcher_pid"; done
  wait "$launcher_pid"
  status=$?
  launcher_pid=
  return $status
}

# run_or_resume run|iv DECK OUTPUT [OPTION...]: goes on from whatever OUTPUT holds, and puts the job
# back in the queue if SLURM's warning stopped it.
run_or_resume() {
  local output=$3 resume=() option job=$SLURM_JOB_ID
  # The plain number of an array's last task stands for the whole array.
  [[ -z ${SLURM_ARRAY_JOB_ID:-} ]] || job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
  for option in "${@:4}"; do
    [[ $option != --overwrite && $option != --restart ]] ||
      refuse "Leave out $option: this script resumes by itself. To start afresh, remove $output."
  done

  local owner=$output/.slurm-job checkpoints=("$output"/checkpoint_*.h5)
  if [[ -f ${checkpoints[0]} || -f $output/iv.csv ]]; then
    resume=(--restart)
  elif [[ -f $owner && $(<"$owner") == "$job" ]]; then
    echo "This job was killed before its first checkpoint, and starts again."
    resume=(--overwrite)
  elif [[ ! -e $output ]]; then
    mkdir -p -- "$output" && echo "$job" >"$owner"
  fi
  launch "$1" "$2" --output "$output" "${resume[@]}" "${@:4}" || return

  summary_says() { grep -qE "\"$1\": *$2" -- "$output/summary.json"; }
  if $warned && ! $cancelled && summary_says stop_reason '"signal"'; then
    ! summary_says steps_this_run '0\b' ||
      refuse "The warning came before any progress. Ask for more --time than --signal takes away."
    echo "Stopped before the time limit; requeueing job $job."
    scontrol requeue "$job"
  fi
}

# scaling_study DECK OUTPUT [OPTION...]: on 1, 2, 4, ... of the job's tasks, and on all of them.
scaling_study() {
  "$WIGNER_PYTHON" -m wigner scaling run "$1" --up-to "$ranks" --output "$2" "${@:3}"
}
