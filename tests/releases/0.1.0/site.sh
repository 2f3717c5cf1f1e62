# shellcheck shell=bash
# Everything that differs between clusters. Edit this file, and source it before calling sbatch;
# every job sources it again. A value already in the environment wins.

WIGNER_JOBSCRIPTS=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
export WIGNER_JOBSCRIPTS

# The modules that wigner was built with.
# module load gcc openmpi fftw hdf5 petsc

# sbatch reads these, and they override the #SBATCH lines of the scripts.
# export SBATCH_ACCOUNT=project
# export SBATCH_PARTITION=compute
# export SBATCH_TIMELIMIT=12:00:00
# export SBATCH_SIGNAL=B:USR1@900  # seconds for one step and one checkpoint; the default is 300

# How a job starts its ranks. "mpirun --bind-to none -n {ranks}" works too.
export WIGNER_LAUNCHER=${WIGNER_LAUNCHER:-"srun --mpi=pmix --kill-on-bad-exit --ntasks={ranks}"}

# The program, and for scaling studies a Python with the wigner package.
export WIGNER_PYTHON=${WIGNER_PYTHON:-python3}
if [[ -x $WIGNER_JOBSCRIPTS/../build/wigner ]]; then
  export WIGNER=${WIGNER:-$WIGNER_JOBSCRIPTS/../build/wigner}
  export PYTHONPATH=$WIGNER_JOBSCRIPTS/../tools/python${PYTHONPATH:+:$PYTHONPATH}
else
  export WIGNER=${WIGNER:-wigner}
fi
