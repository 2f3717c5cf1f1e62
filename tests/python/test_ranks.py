"""The solver inside Python under mpirun. The cases are in on_ranks.py."""

import os
import sys
from pathlib import Path

import pytest

from program import python


def on_ranks(folder, ranks, *cases, status=0):
    script = Path(__file__).with_name("on_ranks.py")
    return python(script, *cases, ranks=ranks, cwd=folder, status=status)


def test_two_ranks_without_mpi4py(tmp_path):
    cases = ("plane", "commands", "tolerance", "failures", "uneven_garbage", "without_mpi4py")
    done = on_ranks(tmp_path, 2, *cases)
    assert done.stdout.count("done") == 2 and not done.stderr


def test_three_ranks_with_mpi4py(tmp_path):
    if python("-c", "import mpi4py", status=None).returncode:
        pytest.skip(f"{sys.executable} has no mpi4py")
    done = on_ranks(
        tmp_path, 3, "with_mpi4py", "plane", "single", "interrupt", "finalised_by_mpi4py"
    )
    assert done.stdout.count("done") == 3 and not done.stderr


@pytest.mark.skipif(not os.environ.get("WIGNER_FULL"), reason="waits ten seconds; WIGNER_FULL=1")
def test_an_exception_of_the_script_on_one_rank_ends_all(tmp_path):
    assert "only here" in on_ranks(tmp_path, 2, "lone_exception", status=1).stderr
