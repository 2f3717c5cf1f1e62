"""The job scripts, on a real SLURM."""

import contextlib
import csv
import itertools
import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest

from manual import blocks_of, run_in_shell
from program import INPUTS, PROGRAM, ROOT, Result, wait_until
from wigner.scaling import read_study

UNAVAILABLE = 69
MPIRUN = "mpirun --bind-to none -n {ranks}"
DECK = INPUTS / "barrier.toml"
SMALL = ("--set=grid.x.cells=100", "--set=grid.kx.cells=32", "--set=boundary.x=periodic")
SHORT = (*SMALL, "--set=time.end=0.5")
ENDLESS = (*SMALL, "--set=time.end=1e6", "--set=output.every=1e6")


class Cluster:
    """Runs commands as a user would after sourcing site.sh."""

    def __init__(self, environment, folder):
        self.scripts = ROOT / "jobscripts"
        self.environment = environment
        self.folder = folder

    def call(self, *words, status=0, **variables):
        shell = ["bash", "-c", 'source "$0" && exec "$@"', self.scripts / "site.sh"]
        environment = self.environment | {"WIGNER": str(PROGRAM), "WIGNER_PYTHON": sys.executable}
        done = subprocess.run(
            [*shell, *words],
            cwd=self.folder,
            env=environment | {"PYTHONPATH": str(ROOT / "tools/python")} | variables,
            capture_output=True,
            text=True,
            timeout=120,
        )
        assert done.returncode == status, done.stderr
        return done.stdout.strip()

    def submit(self, script, *arguments, options="--ntasks=2", **variables):
        path = self.scripts / f"{script}.sbatch"
        return self.call("sbatch", "--parsable", *options.split(), path, *arguments, **variables)

    def show(self, job, field):
        """One value for each task of an array."""
        words = self.call("scontrol", "--oneliner", "show", "job", job).split()
        return [word.partition("=")[2] for word in words if word.startswith(f"{field}=")]

    def wait(self, job, state="COMPLETED"):
        busy = {"PENDING", "RUNNING", "COMPLETING", "REQUEUED"}
        wait_until(lambda: not busy & set(self.show(job, "JobState")), pause=0.3)
        assert set(self.show(job, "JobState")) == {state}, self.log()

    def log(self):
        return "".join(path.read_text() for path in sorted(self.folder.glob("slurm-*.out")))

    def results(self, name):
        return Result(None, "", "", self.folder / name)

    def wait_for_steps(self, name):
        table = self.folder / name / "observables.csv"
        wait_until(lambda: table.exists() and table.stat().st_size > 1000)


@contextlib.contextmanager
def local_slurm(cpus):
    # cat keeps the cluster up until its input closes, even if pytest is killed.
    server = ["env", f"LOCAL_SLURM_CPUS={cpus}", ROOT / "tools/local-slurm"]
    server += ["sh", "-c", "env -0; printf '\\0'; exec cat"]
    pipe = subprocess.PIPE
    with subprocess.Popen(server, stdin=pipe, stdout=pipe, stderr=pipe, text=True) as slurm:
        text = ""
        while not text.endswith("\0\0") and (character := slurm.stdout.read(1)):
            text += character
        if not text:
            reason = slurm.stderr.read()
            if slurm.wait() == UNAVAILABLE and "WIGNER_REQUIRE_SLURM" not in os.environ:
                pytest.skip(reason)
            pytest.fail(reason)
        yield dict(entry.split("=", 1) for entry in text.split("\0") if entry)
        slurm.communicate(timeout=60)


@pytest.fixture(scope="module")
def slurm_environment():
    with local_slurm("4") as environment:
        yield environment


@pytest.fixture
def cluster(slurm_environment, tmp_path):
    cluster = Cluster(slurm_environment, tmp_path)
    yield cluster
    cluster.call("scancel", "--partition=local")


def test_a_single_run_gets_its_ranks_and_threads_and_names_stay_text(cluster, wigner):
    name = "my $(results) 'here'"
    cluster.environment = {n: v for n, v in cluster.environment.items() if n != "OMP_NUM_THREADS"}
    job = cluster.submit("single", "run", DECK, name, *SHORT, options="-n2 --cpus-per-task=2")
    cluster.wait(job)
    result = cluster.results(name)
    threads = min(2, len(os.sched_getaffinity(0)))
    assert (result.summary["ranks"], result.summary["threads"]) == (2, threads)
    alone = wigner.run(DECK, *SHORT)
    np.testing.assert_allclose(result.snapshot()["w"], alone.snapshot()["w"], rtol=0, atol=1e-13)


def test_bad_input_fails_the_job_and_is_not_requeued(cluster):
    job = cluster.submit("requeue", "run", DECK, "out", "--set=time.stop=1")
    cluster.wait(job, "FAILED")
    assert cluster.show(job, "ExitCode") == ["2:0"]
    assert cluster.log().count("time.stop") == 1


@pytest.mark.parametrize("launcher", [{}, {"WIGNER_LAUNCHER": MPIRUN}], ids=["srun", "mpirun"])
def test_a_warned_job_requeues_itself_until_it_is_done(cluster, wigner, launcher):
    deck = cluster.folder / "deck.toml"
    deck.write_text(DECK.read_text().replace("end = 20", "end = 1e6"))
    options = (*SMALL, "--set=output.every=1e6")
    job = cluster.submit("requeue", "run", deck, "out", *options, **launcher)
    cluster.wait_for_steps("out")
    # The hold takes effect at the requeue. Meanwhile the end moves to just past the stop, so that
    # the second part is short on any machine.
    cluster.call("scontrol", "hold", job)
    cluster.call("scancel", "--batch", "--signal=USR1", job)
    wait_until(lambda: cluster.show(job, "JobState") == ["PENDING"], pause=0.3)
    result = cluster.results("out")
    stopped = result.summary
    assert stopped["stop_reason"] == "signal"
    deck.write_text(DECK.read_text().replace("end = 20", f"end = {stopped['time'] + 1:.2f}"))
    # SLURM's delay must run out: a job started in the second of its requeue is refused as revoked.
    cluster.call("scontrol", "release", job)
    cluster.wait(job)

    assert cluster.show(job, "Restarts") == ["1"]
    assert (result.summary["status"], result.summary["steps_this_run"]) == ("finished", 20)
    assert list(result.observables["step"]) == list(range(stopped["steps"] + 21))
    unbroken = wigner.run(deck, *options, ranks=2)
    assert np.array_equal(result.snapshot()["w"], unbroken.snapshot()["w"])


def test_a_cancelled_job_leaves_a_checkpoint_and_stays_cancelled(cluster):
    job = cluster.submit("requeue", "run", DECK, "out", *ENDLESS)
    cluster.wait_for_steps("out")
    cluster.call("scancel", job)
    cluster.wait(job, "CANCELLED")
    assert cluster.results("out").summary["stop_reason"] == "signal"
    assert cluster.results("out").files("checkpoint")


def test_an_array_runs_each_value(cluster):
    arguments = ("run", DECK, "out", "parameters.H", "0.3", "-1/2", *SHORT)
    cluster.wait(cluster.submit("array", *arguments, options="--array=0-1"))
    for task, height in enumerate([0.3, -0.5]):
        snapshot = cluster.results(f"out/task_{task:03d}").snapshot()
        expected = height * np.exp(-(snapshot["x"] ** 2) / 2)
        np.testing.assert_allclose(snapshot["potential"], expected, atol=1e-14)


# The reader of the tutorial waits for each job.
SUBMIT_AND_WAIT = """sbatch() {
  job=$(command sbatch --parsable "$@")
  while [[ $(squeue --noheader --jobs="$job") ]]; do sleep 0.3; done
}"""


def test_the_tutorial_runs_as_it_is_written(cluster):
    for name in ("inputs", "jobscripts"):
        (cluster.folder / name).symlink_to(ROOT / name)
    commands = [SUBMIT_AND_WAIT, *blocks_of(ROOT / "docs/cluster-tutorial.md")]
    run_in_shell(commands, cluster.folder, cluster.environment | {"WIGNER": str(PROGRAM)})
    summary = cluster.results("results").summary
    assert (summary["status"], summary["ranks"], summary["steps_this_run"]) == ("finished", 3, 380)
    assert (cluster.folder / "results.png").exists()


def study_table(folder):
    with (folder / "scaling.csv").open() as file:
        return [(int(row["ranks"]), int(row["cells"])) for row in csv.DictReader(file)]


def test_the_scaling_scripts_leave_a_table(cluster):
    strong = cluster.submit("strong-scaling", DECK, "strong", *SHORT, WIGNER_LAUNCHER=MPIRUN)
    weak = cluster.submit("weak-scaling", DECK, "weak", "x=50", *SHORT)
    cluster.wait(strong)
    cluster.wait(weak)
    assert study_table(cluster.folder / "strong") == [(1, 3200), (2, 3200)]
    assert study_table(cluster.folder / "weak") == [(1, 1600), (2, 3200)]


def test_the_scaling_tool_submits_a_job_for_each_rank_count(cluster):
    tool = (sys.executable, "-m", "wigner", "scaling")
    said = cluster.call(*tool, "run", DECK, "--ranks", "1", "3", "-o", "study", *SHORT, "--sbatch")
    for job in re.findall(r"job (\d+)", said):
        cluster.wait(job)
    timings, _ = read_study(cluster.folder / "study")
    assert [timing.ranks for timing in timings] == [1, 3]


# Stands in for wigner, since MPI cannot tell apart nodes that share a host.
TELLS_ITS_NODE = """#!/bin/bash
while [[ $1 != --output ]]; do shift; done
mkdir -p "$2"
echo "$SLURMD_NODENAME" >"$2/rank_$(printf %02d "$SLURM_PROCID")"
((SLURM_PROCID == 0)) || exit 0
echo "${*:3}" >"$2/options"
echo '{"status": "finished", "threads": 1, "cells": 1, "steps_this_run": 1, "phases": {},
  "stepping_seconds": 1, "ranks": '"$SLURM_NTASKS}" >"$2/summary.json"
"""


@pytest.fixture(scope="module")
def nodes_environment():
    with local_slurm("2 4 4") as environment:
        yield environment


@pytest.fixture
def nodes(nodes_environment, tmp_path):
    """Nodes of 2, 4 and 4 CPUs, and the site.sh of the first release, as users have kept it."""
    cluster = Cluster(nodes_environment, tmp_path)
    cluster.scripts = shutil.copytree(cluster.scripts, tmp_path / "jobscripts")
    program = tmp_path / "tells-its-node"
    program.write_text(TELLS_ITS_NODE)
    program.chmod(0o755)
    site = (ROOT / "tests/releases/0.1.0/site.sh").read_text().replace("--mpi=pmix", "--mpi=none")
    (cluster.scripts / "site.sh").write_text(f"{site}export WIGNER='{program}'\n")
    yield cluster
    cluster.call("scancel", "--partition=local")


def ranks_on_nodes(folder):
    """The lengths of the runs of consecutive ranks that share a node."""
    names = [path.read_text() for path in sorted(folder.glob("rank_*"))]
    return [len(list(ranks)) for _, ranks in itertools.groupby(names)]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--nodes=3 --exclusive", [2, 4, 4]),
        ("--nodes=3 --exclusive --cpus-per-task=2", [1, 2, 2]),
        ("--nodes=3 --exclusive --ntasks-per-node=2", [2, 2, 2]),
        ("--nodes=3", [1, 1, 1]),
    ],
)
def test_a_job_that_asks_for_nodes_uses_them(nodes, options, expected):
    nodes.wait(nodes.submit("single", "run", DECK, "out", "--layout", "auto", options=options))
    assert ranks_on_nodes(nodes.folder / "out") == expected
    assert (nodes.folder / "out/options").read_text() == "--layout auto\n"
    assert ("one CPU on each node" in nodes.log()) == (options == "--nodes=3")


@pytest.mark.parametrize(
    ("options", "layout", "expected"),
    [
        ("--nodes=3", "auto", [[1], [2], [4], [4, 4], [2, 4, 4]]),
        ("--nodes=3 --ntasks-per-node=2", "3", [[1], [2, 1], [2, 2, 2]]),
        ("--nodes=3 --cpus-per-task=2", "auto", [[1], [2], [2, 2], [1, 2, 2]]),
    ],
)
def test_a_study_packs_each_run_onto_the_fewest_nodes(nodes, options, layout, expected):
    nodes.wait(nodes.submit("strong-scaling", DECK, "study", "--layout", layout, options=options))
    runs = sorted((nodes.folder / "study").glob("ranks_*"))
    assert [ranks_on_nodes(run) for run in runs] == expected
    assert all(f"--layout {layout}" in (run / "options").read_text() for run in runs[1:])


def test_submitted_runs_get_the_layout_and_the_fewest_nodes(nodes):
    study = ("run", DECK, "--ranks", "2", "--layout", "2", "-o", "study", "--sbatch")
    said = nodes.call(sys.executable, "-m", "wigner", "scaling", *study)
    nodes.wait(re.search(r"job (\d+)", said)[1])
    assert ranks_on_nodes(nodes.folder / "study/ranks_00002") == [2]
    assert "--layout 2" in (nodes.folder / "study/ranks_00002/options").read_text()


def test_the_scripts_share_a_sweep_and_its_admittance_among_their_tasks(cluster, wigner):
    deck, settings = INPUTS / "rtd.toml", ["--set=device.bias=[0.04,0.08]"]
    settings += ["--set=grid.kx.cells=64", "--set=device.frequencies_THz=[1,2]"]
    for script, verb, table in [("requeue", "iv", "iv.csv"), ("single", "ac", "admittance.csv")]:
        cluster.wait(cluster.submit(script, verb, deck, verb, *settings, options="--ntasks=3"))
        result, alone = cluster.results(verb), wigner.run(deck, *settings, verb=verb)
        assert result.summary["ranks"] == 3
        assert (result.folder / table).read_text() == (alone.folder / table).read_text()
