import csv
import json
import math
import re
import subprocess
import sys

import pytest

from program import INPUTS, PROGRAM, ROOT
from wigner import launcher, scaling
from wigner.blocks import Blocks
from wigner.cli import main
from wigner.cost_model import (
    Layout,
    Machine,
    automatic_layout,
    efficiency,
    memory_per_rank,
    step_time,
)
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


def test_a_spill_shows_only_where_the_shift_cannot_hide_it():
    layout = Layout(100 * 30, 1000, ranks=2, blocks=Blocks((100, 30), (2,)))
    assert layout.spill_bytes == 8 * 7 * 30 * 1000
    shift, travel = 5e-9 * 53.5 * 30 * 1000, layout.spill_bytes / 2 / 1e7
    for link, exposed in [(0.01, travel - shift), (1, 0)]:
        time = step_time(layout, Machine(ns_per_cell=10, link_gb_per_s=link, node_cores=1))
        assert time.compute == pytest.approx(shift + 5e-9 * 1504 * 1000)
        assert time.transfer == pytest.approx(exposed)


@pytest.mark.parametrize(
    ("x", "k", "ranks", "name", "least"),
    [
        ((512, 512), 128**2, 128, "k", 0.6),
        ((512, 512), 128**2, 1024, "4x2", 0.6),
        ((512, 512), 128**2, 16384, "16x8", 0.4),
        ((64, 64, 64), 32**3, 1024, "2x2x2", 0.35),
    ],
)
def test_blocks_keep_the_modelled_efficiency(x, k, ranks, name, least):
    layout = automatic_layout(Layout(math.prod(x), k, ranks, blocks=Blocks(x)), Machine())
    assert layout.cuts.name == name
    assert efficiency(layout, Machine()) >= least


@pytest.mark.parametrize("ranks", [256, 1024, 16384])
def test_the_program_has_the_same_model(wigner, ranks):
    grid = ["grid.x.cells=511", "grid.y.cells=383", "grid.kx.cells=127", "grid.ky.cells=127"]
    grid += ["grid.kx.min=-1.81", "method.scheme=strang", "time.step=0.0001"]
    said = wigner.check("scatter2d", *grid, "--ranks", ranks, "--layout", "auto").out
    lines = re.findall(r"layout (\w+).*: ([\d.]+) MiB per rank; (\d+) bytes.*; (\S+) ms", said)
    plain = Layout(512 * 384, 127**2, ranks, blocks=Blocks((512, 384)))
    for line, layout in zip(lines, [automatic_layout(plain, Machine()), plain], strict=True):
        assert line[0] == layout.cuts.name
        # The program also counts tiles, profiles and staging.
        assert 1 <= float(line[1]) * 2**20 / memory_per_rank(layout, 1.5) < 1.8
        assert int(line[2]) == 2 * layout.exchange_bytes + layout.spill_bytes
        assert float(line[3]) == pytest.approx(1e3 * step_time(layout, Machine()).total, rel=0.01)


@pytest.mark.parametrize(("ranks", "layout"), [("3", "k"), ("4", "1x2")])
def test_the_model_counts_the_bytes_that_mpi_carries(ranks, layout):
    tool = [sys.executable, ROOT / "tools/count-traffic", "--ranks", ranks, "--dimensions", "4"]
    tool += ["--layout", layout]
    done = subprocess.run(tool, capture_output=True, text=True, timeout=300, check=False)
    assert done.returncode == 0, done.stdout + done.stderr


def test_a_weak_study_runs_locally(tmp_path, monkeypatch):
    monkeypatch.setenv("WIGNER", str(PROGRAM))
    monkeypatch.setenv("WIGNER_LAUNCHER", f"'{ROOT}/tools/mpi-launch' {{ranks}}")
    words = ["--ranks", "1", "3", "--weak", "kx=16", "--set", "time.end=0.25", "-o", str(tmp_path)]
    assert main(["scaling", "run", str(INPUTS / "barrier.toml"), *words]) == 0
    timings, _ = scaling.read_study(tmp_path)
    assert [(timing.ranks, timing.cells) for timing in timings] == [(1, 16016), (3, 48048)]
