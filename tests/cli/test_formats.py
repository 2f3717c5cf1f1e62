"""Files of every released format still open. Each folder of tests/formats holds a stopped job."""

import shutil

import h5py
import numpy as np
import pytest

from program import ROOT
from wigner import open_run, open_sweep

FORMATS = ROOT / "tests" / "formats"
RUNS = sorted(path.parent for path in FORMATS.glob("*/*/observables.csv"))
SWEEPS = sorted(path.parent for path in FORMATS.glob("*/*/iv.csv"))


def name(folder):
    return f"{folder.parent.name}-{folder.name}"


@pytest.mark.parametrize("folder", RUNS, ids=name)
def test_an_old_checkpoint_goes_on_as_a_new_run_does(wigner, tmp_path, folder):
    copy = shutil.copytree(folder, tmp_path / "old")
    restarted = wigner.run(folder / "deck.toml", "--restart", folder=copy)
    fresh = wigner.run(folder / "deck.toml")
    assert 0 < restarted.summary["steps_this_run"] < fresh.summary["steps"]
    assert np.abs(restarted.snapshot()["w"] - fresh.snapshot()["w"]).max() < 1e-12


@pytest.mark.parametrize("folder", RUNS, ids=name)
def test_an_old_snapshot_starts_a_new_run(wigner, folder):
    initial = f"initial={{type='snapshot', file='{folder / 'snapshot_00000000.h5'}'}}"
    from_file = wigner.run(folder / "deck.toml", initial)
    fresh = wigner.run(folder / "deck.toml")
    assert np.abs(from_file.snapshot()["w"] - fresh.snapshot()["w"]).max() < 1e-12


def assert_holds_all_of(dataset, path):
    with h5py.File(path) as file:
        for variable in file:
            assert np.array_equal(dataset[variable], file[variable]), variable


@pytest.mark.parametrize("folder", RUNS, ids=name)
def test_an_old_run_opens_in_python(folder):
    run = open_run(folder)
    assert_holds_all_of(run.snapshots.isel(time=0), folder / "snapshot_00000000.h5")
    table = np.genfromtxt(folder / "observables.csv", delimiter=",", names=True)
    for column in table.dtype.names:
        assert np.array_equal(run.observables[column], table[column])


@pytest.mark.parametrize("folder", SWEEPS, ids=name)
def test_an_old_sweep_opens_in_python(folder):
    sweep = open_sweep(folder)
    table = np.genfromtxt(folder / "iv.csv", delimiter=",", names=True)
    assert np.array_equal(sweep.curve["bias"], table["bias_V"])
    assert np.array_equal(sweep.curve["current"], table["current_A_per_cm2"])
    assert sweep.summary["status"] == "stopped"
    for point in range(len(table)):
        (path,) = folder.glob(f"bias_{point:03d}/snapshot_*.h5")
        assert_holds_all_of(sweep.snapshot(point), path)


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize("folder", SWEEPS, ids=name)
def test_an_old_sweep_goes_on_as_a_new_one_does(wigner, tmp_path, folder, ranks):
    copy = shutil.copytree(folder, tmp_path / "old")
    restarted = wigner.run(folder / "deck.toml", "--restart", verb="iv", folder=copy, ranks=ranks)
    assert (restarted.summary["status"], restarted.summary["steps_this_run"]) == ("finished", 1)
    for path in folder.glob("bias_*/*"):
        assert (copy / path.relative_to(folder)).read_bytes() == path.read_bytes()
    old, whole = open_sweep(folder).curve, open_sweep(copy).curve
    for column in old:
        assert np.array_equal(whole[column][:-1], old[column]), column

    last = whole.isel(point=-1)
    fresh = wigner.run(folder / "deck.toml", f"device.bias={float(last['bias'])}", verb="iv")
    # A later release may choose another grid, within the 1% that it promises.
    expected = float(open_sweep(fresh.folder).curve["current"][0])
    assert last["converged"] and float(last["current"]) == pytest.approx(expected, rel=0.01)
