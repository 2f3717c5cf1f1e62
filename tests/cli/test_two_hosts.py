"""Runs across two hosts, which are network namespaces of tools/two-hosts."""

import contextlib
import os
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest

from program import PROGRAM, ROOT, Result, Wigner, process_tree, wait_until

UNAVAILABLE = 69
DECK = """
[physics]
mass = 0.067

[grid]
x = { min = -20, max = 20, cells = 64 }
y = { min = -12, max = 12, cells = 16 }
kx = { min = -1.2, max = 1.8, cells = 16 }
ky = { min = -1, max = 1, cells = 12 }

[time]
end = 1.5
step = 0.125

[method]
shift = "lagrange"

[initial]
type = "packet"
center = [-1, 1]
width = [2.5, 3]
wavevector = [0.3, 0]

[potential]
expression = "0.05*exp(-(x^2 + y^2)/18)"
"""


def two_hosts(*words, rate="none", ranks=1):
    return [str(word) for word in (ROOT / "tools/two-hosts", rate, ranks, *words)]


def call(command, **variables):
    environment = os.environ | variables
    return subprocess.run(
        command, capture_output=True, text=True, env=environment, timeout=400, check=False
    )


@pytest.fixture(scope="module", autouse=True)
def hosts_can_be_made():
    done = call(two_hosts("true"))
    if done.returncode == UNAVAILABLE:
        pytest.skip(done.stderr.strip())


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    return Wigner(tmp_path_factory.mktemp("alone")).run(DECK)


def run_command(wigner, *arguments, **hosts):
    folder = wigner.fresh_path("across")
    words = wigner.words(DECK, arguments)
    return two_hosts(PROGRAM, "run", *words, "--output", folder, **hosts), folder


def run_across(wigner, *arguments, **hosts):
    command, folder = run_command(wigner, *arguments, **hosts)
    done = call(command)
    assert done.returncode == 0, done.stderr
    return Result(0, done.stdout, done.stderr, folder)


def link_bytes(output):
    name, count = output.splitlines()[-1].split()
    assert name == "link_bytes"
    return int(count)


def assert_agree(result, expected):
    assert result.summary["status"] == "finished"
    found, wanted = result.snapshot(), expected.snapshot()
    for name in ("w", "density", "current_x"):
        assert np.abs(found[name] - wanted[name]).max() <= 1e-12 * np.abs(wanted[name]).max()
    for name in ("step", "mass", "energy", "mean_x"):
        np.testing.assert_allclose(result.observables[name], expected.observables[name], 1e-12)


def is_alive(pid):
    with contextlib.suppress(OSError):
        return "State:\tZ" not in Path(f"/proc/{pid}/status").read_text()
    return False


def is_rank(pid, rank):
    variables = Path(f"/proc/{pid}/environ").read_bytes().split(b"\0")
    return f"OMPI_COMM_WORLD_RANK={rank}".encode() in variables


def test_the_runner_places_the_ranks_and_passes_on_words_and_status():
    script = 'echo "$OMPI_COMM_WORLD_RANK $(hostname) $0"'
    done = call(two_hosts("sh", "-c", script, "a  $b;", ranks=2))
    hosts = enumerate(["near", "near", "far", "far"])
    assert sorted(done.stdout.splitlines()[:-1]) == [f"{n} {host} a  $b;" for n, host in hosts]
    failed = call(two_hosts("sh", "-c", "exit 7"))
    assert (done.returncode, failed.returncode) == (0, 7)
    assert link_bytes(failed.stdout) > 0
    assert call(two_hosts("true", rate="fast")).returncode == 2


def test_the_runner_stops_a_command_that_hangs():
    done = call(two_hosts("sleep", 100), TWO_HOSTS_TIMEOUT="1")
    assert done.returncode == 124 and "stopped after 1 s" in done.stderr


def test_nothing_outlives_the_runner(tmp_path):
    script = 'touch "$0/$(hostname)"; exec sleep 100'
    with subprocess.Popen(two_hosts("sh", "-c", script, tmp_path)) as job:
        wait_until((tmp_path / "far").exists, 60)
        started = process_tree(job.pid)
        job.terminate()
    wait_until(lambda: not any(map(is_alive, started)), 20)


def test_the_runner_says_when_it_cannot_make_hosts(tmp_path):
    (tmp_path / "unshare").write_text("#!/bin/sh\necho Operation not permitted; exit 1\n")
    (tmp_path / "unshare").chmod(0o755)
    done = call(two_hosts("true"), PATH=f"{tmp_path}:{os.environ['PATH']}")
    assert done.returncode == UNAVAILABLE and "cannot make namespaces" in done.stderr


@pytest.mark.parametrize(
    ("layout", "ranks", "chosen"),
    [("k", 1, "k"), ("auto", 1, "2x1"), ("2", 1, "2x1"), ("k", 2, "k"), ("auto", 2, "2x1")],
)
def test_two_hosts_agree_with_one_rank(wigner, alone, layout, ranks, chosen):
    result = run_across(wigner, "--layout", layout, ranks=ranks)
    assert [result.summary[key] for key in ("nodes", "ranks", "layout")] == [2, 2 * ranks, chosen]
    assert_agree(result, alone)


def test_blocks_send_a_fraction_of_what_the_k_layout_does(wigner):
    quiet = ("method.scheme=strang", "output.w=false", "checkpoint.at_end=false", "time.end=3")
    slabs, blocks = (run_across(wigner, *quiet, "--layout", layout) for layout in ("k", "auto"))
    # Half of the field crosses twice a step.
    least = 8 * slabs.summary["cells"] * slabs.summary["steps"]
    assert link_bytes(slabs.out) > least > 4 * link_bytes(blocks.out)


def test_a_run_on_two_hosts_restarts_on_one(wigner, alone):
    stopped = run_across(wigner, "--layout", "auto", "--max-steps", 5)
    result = wigner.run(DECK, "--restart", folder=stopped.folder, ranks=3)
    assert (result.summary["nodes"], result.summary["steps_this_run"]) == (1, 7)
    assert_agree(result, alone)


@pytest.mark.parametrize("layout", ["k", "auto"])
def test_a_rank_killed_on_the_far_host_ends_the_job_and_loses_nothing(wigner, layout):
    endless = ("time.end=1e4", "checkpoint.every=0.5", "--layout", layout)
    command, folder = run_command(wigner, *endless)
    result = Result(None, "", "", folder)
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as job:
        try:
            wait_until(lambda: result.files("checkpoint") or job.poll() is not None)
            (far,) = (pid for pid in process_tree(job.pid) if is_rank(pid, 1))
            os.kill(far, signal.SIGKILL)
            assert job.wait(60) != 0
        finally:
            job.terminate()
    end = f"time.end={0.125 * (int(result.files('checkpoint')[-1].stem[-8:]) + 4)}"
    assert_agree(wigner.run(DECK, end, "--restart", folder=folder), wigner.run(DECK, end))


def advice(result):
    return [line for line in (result.out + result.err).splitlines() if "--layout" in line]


def test_a_run_that_waits_for_the_link_says_once_which_layout_would_help(wigner):
    # The link takes 0.1 s a step, some 30 times the work.
    longer = ("method.scheme=strang", "time.end=3", "output.w=false", "checkpoint.at_end=false")
    (line,) = advice(run_across(wigner, *longer, rate="64mbit"))
    assert "exchange" in line and "--layout 2x1" in line
    assert not advice(run_across(wigner, *longer, "--layout", "2x1", rate="64mbit"))
