import fcntl
import os

import h5py
import numpy as np
import pytest
import xarray as xr
from synthetic import KX, X, packet, write_run, write_snapshot, write_sweep

import wigner
from wigner.units import times_length


def test_snapshots_have_values_axes_and_units(tmp_path):
    data = wigner.open_run(write_run(tmp_path)).snapshots
    assert data["w"].dims == ("time", "kx", "x")
    assert list(data["step"].values) == [0, 5, 10]
    units = {name: data[name].attrs["units"] for name in ("time", "x", "kx", "density")}
    assert units == {"time": "fs", "x": "nm", "kx": "1/nm", "density": "1/nm"}
    np.testing.assert_array_equal(data["w"].sel(time=0.5), packet(0.5, X, KX[:, None]))


def test_lazy_indexing_equals_indexing_in_memory(tmp_path):
    run = wigner.open_run(write_run(tmp_path))
    loaded = run.snapshots["w"].load()
    lazy = run.snapshots["w"]
    rng = np.random.default_rng(1)
    for _ in range(40):
        choice = {}
        for name, size in lazy.sizes.items():
            start = int(rng.integers(size))
            options = [start, -1, slice(start, None, 2), slice(None, None, -1), slice(0, 0)]
            choice[name] = [*options, rng.integers(size, size=4)][rng.integers(6)]
        xr.testing.assert_identical(lazy.isel(choice).compute(), loaded.isel(choice))


def test_only_the_files_asked_for_are_read(tmp_path):
    data = wigner.open_run(write_run(tmp_path)).snapshots
    (tmp_path / "snapshot_00000005.h5").unlink()
    assert float(data["w"].isel(time=[0, 2]).max()) > 1
    with pytest.raises(wigner.WignerError, match="snapshot_00000005"):
        data["w"].load()


def test_a_running_job_is_neither_locked_nor_misread(tmp_path):
    write_run(tmp_path)
    (tmp_path / "snapshot_00000015.h5.tmp").write_bytes(b"half a file")
    (tmp_path / "checkpoint_00000010.h5").write_bytes(b"not a series")
    with (tmp_path / "observables.csv").open("a") as table:
        table.write("1.5,15,1,0.6,-0.5,1,9.99")  # cut before "e-01"
    with (tmp_path / "snapshot_00000010.h5").open() as held:
        fcntl.flock(held, fcntl.LOCK_EX | fcntl.LOCK_NB)  # as HDF5 does for a writer
        run = wigner.open_run(tmp_path)
        assert run.snapshots.load().sizes["time"] == run.observables.sizes["time"] == 3
    assert run.series_names == []
    assert run.summary == {}
    assert not h5py.h5f.get_obj_ids(types=h5py.h5f.OBJ_FILE)
    write_snapshot(tmp_path, 15, 1.5)
    assert run.snapshots.sizes["time"] == 4


def test_a_file_that_the_user_has_open_can_be_read(tmp_path):
    with h5py.File(write_snapshot(tmp_path, 0, 0)) as file:
        np.testing.assert_array_equal(wigner.open_run(tmp_path).snapshots["w"][0], file["w"])


def test_steps_are_ordered_as_numbers_and_a_missing_field_is_nan(tmp_path):
    write_snapshot(tmp_path, 99_999_999, 1)
    write_snapshot(tmp_path, 100_000_000, 2, skip=["w"])
    data = wigner.open_run(tmp_path).snapshots
    assert list(data["time"].values) == [1, 2]
    assert list(data["w"].isnull().any(("x", "kx")).values) == [False, True]


def test_series_and_observables(tmp_path):
    write_snapshot(write_run(tmp_path), 3, 0.3, name="my_cut", skip=["density"])
    run = wigner.open_run(tmp_path)
    assert run.series_names == ["my_cut"]
    assert list(run.series("my_cut")["time"].values) == [0.3]
    assert float(run.observables["mean_x"].sel(time=0.5)) == -1.5
    units = [run.observables[name].attrs["units"] for name in ("time", "energy", "mean_kx")]
    assert units == ["fs", "eV", "1/nm"]
    with pytest.raises(wigner.WignerError, match="it has my_cut, snapshot"):
        run.series("cut")


def test_a_sweep_may_visit_a_bias_twice(tmp_path):
    write_sweep(tmp_path, [(0, 0, 1), (0.1, 5, 0), (0, 1, 1)])
    write_snapshot(tmp_path / "bias_003", 1, 0)  # has no row yet
    sweep = wigner.open_sweep(tmp_path)
    assert list(sweep.curve["converged"].values) == [True, False, True]
    assert sweep.curve["current"].attrs["units"] == "A/cm^2"
    assert list(sweep.curve["bias"].values) == [0, 0.1, 0]
    np.testing.assert_array_equal(sweep.snapshot(1)["w"], packet(0.1, X, KX[:, None]))
    assert sweep.snapshot(-1).sizes["kx"] == 48


def add_line(folder):
    with (folder / "observables.csv").open("a") as table:
        table.write("2,20,oops,0,0,0,0\n")


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda folder: write_snapshot(folder, 20, 2, format_version=2), "format version 2"),
        (lambda folder: write_snapshot(folder, 20, 2, x=X + 1), "other axes"),
        (lambda folder: os.truncate(folder / "snapshot_00000005.h5", 900), "cannot read.*05.h5"),
        (lambda folder: write_sweep(folder, [(0, 0, 1)]), "use open_sweep"),
        (add_line, r"observables.csv:5: .*oops"),
    ],
)
def test_bad_folders_are_refused(tmp_path, damage, message):
    damage(write_run(tmp_path))
    with pytest.raises(wigner.WignerError, match=message):
        run = wigner.open_run(tmp_path)
        _ = run.snapshots, run.observables


@pytest.mark.parametrize(
    ("units", "power", "product"),
    [("1", -1, "1/nm"), ("nm^-3", 1, "nm^-2"), ("1/nm", 1, "1"), ("nm^-2", 3, "nm")],
)
def test_units_of_integrals(units, power, product):
    assert times_length(units, power) == product
