"""What a run leaves in its folder, and what it prints."""

import os
import pty
import re
import subprocess

import numpy as np
import pytest

from program import INPUTS, command

LINE = ("grid.x.cells=200", "grid.kx={min=-4, max=4, cells=64}", "time.end=1")
PLANE = ("grid.x.cells=31", "grid.y.cells=24", "grid.kx.cells=16", "grid.ky.cells=12", "time.end=1")


def test_two_thousand_steps_exactly(wigner):
    result = wigner.run("barrier", "grid.x.cells=16", "grid.kx.cells=8", "time={end=2, step=1e-3}")
    assert result.summary["steps"] == 2000
    assert result.files()[-1].name == "snapshot_00002000.h5"
    assert result.snapshot()["time"] == 2
    assert list(result.observables["step"]) == list(range(2001))


def test_intervals_that_the_step_does_not_divide(wigner):
    result = wigner.run("barrier", *LINE, "output={every=0.32, observables_every=0.45}")
    assert [int(path.stem[-8:]) for path in result.files()] == [0, 7, 13, 20]
    assert list(result.observables["step"]) == [0, 9, 18, 20]


@pytest.mark.parametrize("scheme", ["adams", "strang"])
def test_profiles_and_observables_are_the_integrals_of_w(wigner, scheme):
    result = wigner.run("barrier", *LINE, "initial.center=[-3]", f"method.scheme={scheme}")
    last, row = result.snapshot(), result.observables[-1]
    x, k, w = last["x"], last["kx"][:, None], last["w"]
    dx, dk = x[1] - x[0], (k[1, 0] - k[0, 0]) / (2 * np.pi)
    hbar, mass = 0.658211899, 0.0665 * 5.68562966
    assert last["density"] == pytest.approx(w.sum(0) * dk, abs=1e-13)
    assert last["current_x"] == pytest.approx((hbar * k / mass * w).sum(0) * dk, abs=1e-13)
    assert last["potential"] == pytest.approx(1.3 * np.exp(-(x**2) / 2))
    integrands = {
        "mass": 1,
        "mean_x": x / row["mass"],
        "mean_kx": k / row["mass"],
        "kinetic_energy": (hbar * k) ** 2 / (2 * mass),
        "potential_energy": last["potential"],
        "purity": w / row["mass"] ** 2,
    }
    for name, integrand in integrands.items():
        assert row[name] == pytest.approx((integrand * w).sum() * dx * dk, abs=1e-12), name
    assert row["energy"] == pytest.approx(row["kinetic_energy"] + row["potential_energy"])


def test_the_resolved_deck_gives_the_same_result(wigner):
    first = wigner.run(
        "barrier", *LINE, "method.shift=lagrange", "collisions={model='relaxation', tau=2}"
    )
    text = (first.folder / "deck.toml").read_text()
    assert "points = 8" in text
    assert first.snapshot()["deck"].decode() == text
    second = wigner.run(first.folder / "deck.toml")
    assert np.array_equal(first.snapshot()["w"], second.snapshot()["w"])


@pytest.mark.parametrize("ranks", [1, 2, 3])
def test_series_are_parts_of_the_whole(wigner, ranks):
    series = """output.series=[
        {kind='density', every=0.25},
        {kind='marginal', axes=['x', 'ky'], every=0.5},
        {kind='marginal', name='momenta', axes=['kx', 'ky']},
        {kind='slice', at={y=1.3, ky=0}},
        {kind='full', precision='single'}]"""
    result = wigner.run("scatter2d", *PLANE, series, ranks=ranks)
    last = result.snapshot()
    w = last["w"]
    assert w.shape == (16, 12, 32, 25)
    dkx, dx, dy = (last[name][1] - last[name][0] for name in ("kx", "x", "y"))
    assert [len(result.files(name)) for name in ("density", "marginal", "slice")] == [5, 3, 1]
    densities = result.snapshot(series="density")
    assert "w" not in densities
    assert np.array_equal(densities["current_y"], last["current_y"])
    marginal = w.sum((0, 3)) * dkx * dy / (2 * np.pi)
    assert result.snapshot(series="marginal")["w"] == pytest.approx(marginal, abs=1e-13)
    assert result.snapshot(series="momenta")["w"] == pytest.approx(
        w.sum((2, 3)) * dx * dy, abs=1e-12
    )
    cut = result.snapshot(series="slice")
    assert cut["at_y"] == last["y"][13]
    assert np.array_equal(cut["w"], w[:, 6, :, 13])
    single = result.snapshot(series="full")["w"]
    assert single.dtype == np.float32
    assert np.array_equal(single, w.astype(np.float32))


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_snapshot_starts_a_new_run(wigner, ranks):
    settings = (*PLANE, "method.scheme=strang")
    whole = wigner.run("scatter2d", *settings, "output.every=0.5")
    initial = f"initial={{type='snapshot', file='{whole.files()[1]}'}}"
    rest = wigner.run("scatter2d", *settings, initial, "time.end=0.5", ranks=ranks)
    assert np.abs(rest.snapshot()["w"] - whole.snapshot()["w"]).max() < 1e-12
    assert "grid.y" in wigner.run("scatter2d", *settings, initial, "grid.y.max=17", status=2).err


def test_results_are_replaced_only_on_request(wigner):
    first = wigner.run("barrier", *LINE, "output.every=0.25")
    (first.folder / "notes.txt").write_text("mine")
    before = {path: path.read_bytes() for path in first.folder.iterdir()}
    assert "--overwrite" in wigner.run("barrier", *LINE, folder=first.folder, status=2).err
    wigner.run("barrier", *LINE, "time.step=1", "--overwrite", folder=first.folder, status=2)
    assert {path: path.read_bytes() for path in first.folder.iterdir()} == before
    second = wigner.run("barrier", *LINE, "--overwrite", folder=first.folder)
    assert len(second.files()) == 2
    assert (first.folder / "notes.txt").read_text() == "mine"


def test_a_run_never_replaces_what_it_reads(wigner):
    first = wigner.run("barrier", *LINE)
    initial = f"initial={{type='snapshot', file='{first.files()[-1]}'}}"
    for words in (("barrier", *LINE, initial), (first.folder / "deck.toml",)):
        refused = wigner.run(*words, "--overwrite", folder=first.folder, status=2)
        assert "which this run reads" in refused.err


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_log_gets_plain_lines_and_the_phases(wigner, ranks):
    out = wigner.run("barrier", *LINE, ranks=ranks).out
    assert "\033" not in out
    assert len(re.findall(r"step \d+/20 .* left", out)) == 10
    assert re.search(r"^transport +[\d.]+ +[\d.]+%", out, re.MULTILINE)


def test_a_terminal_gets_a_bar(tmp_path):
    reader, terminal = pty.openpty()
    words = command(
        "run", INPUTS / "barrier.toml", "--wall-time", "2", "--set", "time.end=1e4", "-o", tmp_path
    )
    subprocess.run(words, stdout=terminal, stderr=subprocess.DEVNULL, timeout=100, check=True)
    os.close(terminal)
    shown = os.read(reader, 1 << 16).decode()
    os.close(reader)
    assert re.search(r"\r\[[#-]+\] +\d+% .* left", shown)


def test_check_plans_for_more_ranks_than_this_machine_could_hold(wigner):
    cells = [f"grid.{axis}.cells=64" for axis in ("x", "y", "z", "kx", "ky", "kz")]
    settings = (*cells, "method.scheme=strang")
    assert "memory" in wigner.check("oscillator3d", *settings, status=2).err
    out = wigner.check("oscillator3d", *settings, "--ranks", 4096).out
    per_rank = int(re.search(r"memory per rank: .*\((\d+) bytes\)", out)[1])
    assert 20 < per_rank * 4096 / 64**6 < 56
