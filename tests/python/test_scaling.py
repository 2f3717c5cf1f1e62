import csv
import json
import math
import subprocess
import sys

import pytest

from program import INPUTS, PROGRAM, ROOT
from wigner import launcher, scaling
from wigner.cli import main
from wigner.cost_model import Layout, Machine, efficiency, step_time
from wigner.errors import WignerError


def write_summary(study, ranks, seconds, cells=1000, **changes):
    folder = study / f"ranks_{ranks}"
    folder.mkdir()
    summary = {
        "status": "finished",
        "ranks": ranks,
        "threads": 1,
        "cells": cells,
        "steps_this_run": 10,
        "stepping_seconds": seconds,
        "phases": {"setup": 99, "transport": 0.75 * seconds, "exchange": 0.25 * seconds},
    }
    (folder / "summary.json").write_text(json.dumps(summary | changes))


def report(study):
    assert main(["scaling", "report", str(study)]) == 0
    with (study / "scaling.csv").open() as file:
        rows = list(csv.DictReader(file))
    return {name: [float(row[name]) for row in rows] for name in rows[0]}


def test_strong_scaling_is_relative_to_the_fewest_cores(tmp_path):
    write_summary(tmp_path, 2, 8.0)
    write_summary(tmp_path, 16, 2.0, threads=2)
    write_summary(tmp_path, 4, 5.0)
    table = report(tmp_path)
    assert table["ranks"] == [2, 4, 16]
    assert table["speed_up"] == pytest.approx([1, 1.6, 4])
    assert table["efficiency"] == pytest.approx([1, 0.8, 0.25])
    assert table["exchange_ms"] == pytest.approx([200, 125, 50])
    assert "setup_ms" not in table
    assert (tmp_path / "scaling.png").read_bytes().startswith(b"\x89PNG")


def test_weak_scaling_counts_the_cells_really_used(tmp_path):
    write_summary(tmp_path, 1, 1.0)
    write_summary(tmp_path, 4, 1.25, cells=4100)
    (base, larger), _ = scaling.read_study(tmp_path)
    assert larger.efficiency(base) == pytest.approx(4100 / 4000 / 1.25)


def test_runs_without_a_timing_are_named_and_left_out(tmp_path):
    write_summary(tmp_path, 2, 0.1, status="failed")
    (tmp_path / "ranks_4").mkdir()
    with pytest.raises(WignerError, match="holds no finished run"):
        scaling.read_study(tmp_path)
    write_summary(tmp_path, 1, 1.0)
    timings, left_out = scaling.read_study(tmp_path)
    assert [timing.ranks for timing in timings] == [1]
    assert "ranks_2 failed" in left_out[0] and "ranks_4 has not ended" in left_out[1]


def test_weak_grids_keep_the_cells_per_rank(tmp_path):
    cases = scaling.plan(tmp_path, [32, 2, 4, 6, 8], {}, {"x": 80, "y": 64})
    grids = [(case.settings["grid.x.cells"], case.settings["grid.y.cells"]) for case in cases]
    assert grids == [(80, 64), (160, 64), (160, 96), (160, 128), (320, 256)]


def test_rank_counts_suit_the_layout(tmp_path):
    assert scaling.doubling_ranks(12, "auto") == [1, 2, 4, 8, 12]
    assert scaling.doubling_ranks(24, "3x2") == [1, 6, 12, 24]
    cases = scaling.plan(tmp_path, [1, 6], {}, {}, "3x2")
    assert [case.options for case in cases] == [[], ["--layout", "3x2"]]
    with pytest.raises(WignerError, match="cannot share 8 ranks: give multiples of 6"):
        scaling.plan(tmp_path, [1, 6, 8], {}, {}, "3x2")


def test_a_study_across_nodes_names_them_and_the_layout(tmp_path):
    write_summary(tmp_path, 1, 8.0)
    write_summary(tmp_path, 4, 2.0, nodes=2, layout="2x1")
    assert main(["scaling", "report", str(tmp_path)]) == 0
    with (tmp_path / "scaling.csv").open() as file:
        rows = [(row["nodes"], row["layout"]) for row in csv.DictReader(file)]
    assert rows == [("1", "k"), ("2", "2x1")]


@pytest.mark.parametrize(
    ("template", "added"),
    [
        ("srun -n {ranks}", ["--nodes=2"]),
        ("time /opt/slurm/bin/srun --cpu-bind=cores -c2 -n {ranks}", ["--nodes=3"]),
        ("srun --ntasks-per-node=25 -n {ranks}", ["--nodes=4"]),
        ("srun -N4 -n {ranks}", []),
        ("srun --cpus-per-task=64 -n {ranks}", []),
        ("mpirun -n {ranks}", []),
    ],
)
def test_packing_respects_a_launchers_own_options(monkeypatch, template, added):
    for name in ("SRUN_CPUS_PER_TASK", "SLURM_CPUS_PER_TASK", "SLURM_NTASKS_PER_NODE"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("SLURM_JOB_CPUS_PER_NODE", "36,72(x3)")
    monkeypatch.setenv("WIGNER_LAUNCHER", template)
    given = template.format(ranks=100).split()
    assert [word for word in launcher.mpi_prefix(100) if word not in given] == added


def test_an_earlier_study_is_kept(tmp_path):
    write_summary(tmp_path, 1, 1.0)
    with pytest.raises(WignerError, match="earlier study"):
        scaling.plan(tmp_path, [2], {}, {})


@pytest.mark.parametrize(
    "words",
    [["--ranks", "0"], ["--ranks", "2", "--weak", "t=5"], ["--ranks", "2", "--layout", "2x0"]],
)
def test_bad_options_are_refused(words):
    with pytest.raises(SystemExit) as refusal:
        main(["scaling", "run", "deck.toml", *words])
    assert refusal.value.code == 2


@pytest.mark.parametrize("ranks", [1, 2, 64, 1024, 16384])
def test_an_even_exchange_moves_all_but_each_ranks_own_block(ranks):
    layout = Layout(64**3, 32**3, ranks)
    assert layout.exchange_bytes == 8 * 64**3 * 32**3 * (ranks - 1) // ranks
    assert layout.message_bytes * ranks <= 2**30


def test_model_times_by_hand():
    layout = Layout(x_nodes=1024, k_nodes=256, ranks=4)
    machine = Machine(ns_per_cell=10, latency_us=1, link_gb_per_s=1, copy_gb_per_s=4, node_cores=2)
    time = step_time(layout, machine)
    assert time.compute == pytest.approx(65536 * 10e-9)
    # One peer is on the node; two are behind a link that two ranks share.
    assert time.transfer == pytest.approx(2 * 64 * 256 * 8 * (1 / 4e9 + 2 / 0.5e9))
    assert time.latency == pytest.approx(6e-6)
    assert efficiency(layout, Machine(10, 0, math.inf, math.inf)) == pytest.approx(1)


def test_the_model_says_that_it_is_one(capsys):
    assert main(["scaling", "model", "--x", "64", "64", "--k", "32", "32"]) == 0
    output = capsys.readouterr().out
    assert "not a measurement" in output and "16,384" in output


def test_the_model_counts_the_bytes_that_mpi_carries():
    tool = [sys.executable, ROOT / "tools/count-traffic", "--ranks", "3", "--dimensions", "4"]
    done = subprocess.run(tool, capture_output=True, text=True, timeout=300, check=False)
    assert done.returncode == 0, done.stdout + done.stderr


def test_a_weak_study_runs_locally(tmp_path, monkeypatch):
    monkeypatch.setenv("WIGNER", str(PROGRAM))
    monkeypatch.setenv("WIGNER_LAUNCHER", f"'{ROOT}/tools/mpi-launch' {{ranks}}")
    words = ["--ranks", "1", "3", "--weak", "kx=16", "--set", "time.end=0.25", "-o", str(tmp_path)]
    assert main(["scaling", "run", str(INPUTS / "barrier.toml"), *words]) == 0
    timings, _ = scaling.read_study(tmp_path)
    assert [(timing.ranks, timing.cells) for timing in timings] == [(1, 16016), (3, 48048)]
