"""The package on what the program really writes."""

import shutil
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray as xr

import wigner
from wigner import launcher
from wigner.cli import main

ROOT = Path(__file__).resolve().parents[2]

# The packet turns about the origin of phase space, so w is known at all times.
OSCILLATOR = """
physics = { units = "scaled", hbar = 1 }
grid.x = { min = -7, max = 7, cells = 48 }
grid.kx = { min = -7, max = 7, cells = 40 }
time = { end = 1, step = 0.1 }
method = { scheme = "strang", shift = "fourier" }
boundary.x = "periodic"
initial = { type = "packet", center = [1.5], width = ["sqrt(0.5)"], wavevector = [0] }
potential.expression = "x^2/2"
output.every = 0.5
"""
WEAK_FIELD = {"method.scheme": "strang", "poisson.permittivity": 1e6}


def turned_packet(time, x, kx):
    return 2 * np.exp(-((x - 1.5 * np.cos(time)) ** 2) - (kx + 1.5 * np.sin(time)) ** 2)


def error_of(w):
    return float(abs(w - turned_packet(w["time"], w["x"], w["kx"])).max())


@pytest.fixture
def deck(tmp_path):
    path = tmp_path / "an oscillator's deck.toml"
    path.write_text(OSCILLATOR)
    return path


def test_a_restarted_run_is_one_dataset(deck, tmp_path):
    output = tmp_path / "run"
    settings = {"output.series": '[{ name = "n", kind = "density", every = 0.2 }]'}
    with pytest.raises(wigner.RunError, match="stopped"):
        launcher.run(deck, output, settings, options=["--max-steps", "5"])
    run = wigner.open_run(output)
    assert run.snapshots["time"].values[-1] == 0.5
    launcher.run(deck, output, settings, options=["--restart"])

    assert run.summary["status"] == "finished"
    assert list(run.snapshots["step"].values) == [0, 5, 10]
    assert error_of(run.snapshots["w"]) < 4e-3
    assert list(run.series("n")["step"].values) == [0, 2, 4, 6, 8, 10]
    assert list(run.observables["step"].values) == list(range(11))
    mean = run.observables["mean_x"]
    np.testing.assert_allclose(mean, 1.5 * np.cos(mean["time"]), atol=1e-3)


def test_plain_xarray_reads_a_snapshot(tmp_path):
    one_step = {"time": {"end": 0.05, "step": 0.05}, "grid.x.cells": 200}
    launcher.run(ROOT / "inputs/barrier.toml", tmp_path, one_step)
    ours = wigner.open_run(tmp_path).snapshots.isel(time=-1)
    for engine in ("h5netcdf", "netcdf4"):
        with xr.open_dataset(tmp_path / "snapshot_00000001.h5", engine=engine) as plain:
            assert plain["w"].dims == ("kx", "x")
            assert (plain["x"].attrs["units"], plain["potential"].attrs["units"]) == ("nm", "eV")
            assert plain.attrs["time"] == 0.05
            assert set(plain.data_vars) == set(ours.data_vars)
            for name in plain.variables:
                np.testing.assert_array_equal(plain[name], ours[name])
            peak = plain["w"].isel(plain["w"].argmax(...))
            assert (float(peak["x"]), float(peak["kx"])) == pytest.approx((-29.9, 1.4), abs=0.2)


def test_the_step_study_finds_the_order_and_the_true_error(deck, tmp_path):
    study = wigner.converge(deck, tmp_path / "study")
    assert float(study["order_l2"][-1]) == pytest.approx(2, abs=0.02)
    finest = wigner.open_run(tmp_path / "study/level_2").snapshots["w"][-1]
    assert float(study["error_estimate"]) == pytest.approx(error_of(finest), rel=0.02)
    with pytest.raises(wigner.WignerError, match="holds results"):
        wigner.converge(deck, tmp_path / "study")


def test_a_study_of_a_single_precision_deck_still_shows_its_order(deck, tmp_path):
    deck.write_text(OSCILLATOR.replace("step = 0.1", "step = 0.01") + 'output.precision = "single"')
    study = wigner.converge(deck, tmp_path / "study")
    assert float(study["order_l2"][-1]) == pytest.approx(2, abs=0.02)


@pytest.mark.parametrize(
    ("source", "settings"), [("tests/decks/open", {}), ("tests/decks/packet", WEAK_FIELD)]
)
def test_contacts_and_poisson_make_the_mass_one_per_area(tmp_path, source, settings):
    launcher.run(ROOT / f"{source}.toml", tmp_path, {"time.end": 0.4, **settings})
    run = wigner.open_run(tmp_path)
    assert run.snapshots["density"].attrs["units"] == "nm^-3"
    assert run.observables["mass"].attrs["units"] == "nm^-2"


def test_the_grid_study_finds_the_order_of_the_shift(deck, tmp_path, capsys):
    words = ["converge", str(deck), "--refine", "x", "-o", str(tmp_path / "study")]
    # Below a cell per step, four-point shifts are a third-order upwind scheme.
    settings = "method.shift=lagrange method.points=4 grid.x.cells=64 time.step=0.001 time.end=0.02"
    assert main([*words, *(f"--set={setting}" for setting in settings.split())]) == 0
    last_row = capsys.readouterr().out.splitlines()[-2].split()
    assert int(last_row[1]) == 256 * 40
    assert float(last_row[3]) == pytest.approx(3, abs=0.1)


def test_a_study_of_a_device_changes_only_the_grid_that_it_refines(tmp_path):
    settings = {"device.bias": 0.1, "time.end": 0.4, "grid.kx.cells": 32}
    wigner.converge(ROOT / "inputs/rtd.toml", tmp_path, refine="k", settings=settings)
    first, last = (wigner.open_run(tmp_path / f"level_{level}").deck for level in (0, 2))
    assert last["grid"]["kx"]["cells"] == 128
    assert last["grid"]["x"] == first["grid"]["x"]
    assert last["method"]["coherence_absorber"] == first["method"]["coherence_absorber"]


def test_the_launcher_runs_on_several_ranks(deck, tmp_path, monkeypatch):
    monkeypatch.setenv("WIGNER_LAUNCHER", f"timeout 120 '{ROOT}/tools/mpi-launch' {{ranks}}")
    for ranks in (1, 2, 3):
        assert launcher.run(deck, tmp_path / str(ranks), ranks=ranks)["ranks"] == ranks
        assert wigner.compare(tmp_path / "1", tmp_path / str(ranks))["max"].max() < 1e-12


def test_the_programs_refusal_reaches_the_user(deck, tmp_path, capsys):
    assert main(["converge", str(deck), "--set", "time.stpe=1", "-o", str(tmp_path / "s")]) == 2
    assert "time.step" in capsys.readouterr().err


def test_each_kind_of_run_gets_its_own_picture(tmp_path):
    def labels(name):
        return {axes.get_ylabel() for axes in wigner.plot(tmp_path / name).axes}

    launcher.run(ROOT / "inputs/landau.toml", tmp_path / "plasma", {"time.end": 0.1})
    assert "field energy" in labels("plasma")

    diode = ROOT / "inputs/rtd.toml"
    launcher.run(diode, tmp_path / "transient", {"device.bias": '"t/100"', "time.end": 2})
    assert {"current (A/cm²)", "bias (V)", "electrons (cm⁻³)"} <= labels("transient")

    command = [launcher.find_program(), "iv", diode, "--output", tmp_path / "iv", "--quiet"]
    subprocess.run([*command, "--set", "device.bias=[0.24]"], check=True, timeout=300)
    assert {"current (A/cm²)", "conduction band (eV)"} <= labels("iv")
    band = wigner.open_sweep(tmp_path / "iv").snapshot(0)["potential"].values
    assert band[0] - band[-1] == pytest.approx(0.24)


def test_files_of_others_are_not_read_as_the_runs(deck, tmp_path):
    launcher.run(deck, tmp_path / "run", {})
    launcher.run(deck, tmp_path / "other", {"output.every": 0.3})
    folder = tmp_path / "run"
    shutil.copy(tmp_path / "other" / "snapshot_00000003.h5", folder)
    for name in ("best_00000005.h5", "snapshot_00000099.h5"):
        shutil.copy(folder / "snapshot_00000005.h5", folder / name)
    h5py.File(folder / "measured_20241105.h5", "w").close()
    (folder / "snapshot_20241105.h5").write_text("notes")
    (folder / "iv.csv").write_text("bias_V,current_A_per_cm2,converged\n")
    run = wigner.open_run(folder)
    assert list(run.snapshots["step"].values) == [0, 5, 10]
    assert run.series_names == []
