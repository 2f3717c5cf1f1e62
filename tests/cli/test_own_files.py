"""A run removes, replaces and reads only its own files, and keeps the meaning of each name."""

import shutil
import zlib

import h5py
import numpy as np
import pytest

from program import ROOT

DECK = """
physics = { units = "scaled", hbar = 1 }
grid = { x = { min = -8, max = 8, cells = 48 }, kx = { min = -4, max = 4, cells = 32 } }
time = { end = 1, step = 0.1 }
initial = { type = "packet", center = [0], width = [1], wavevector = [0.5] }
output = { every = 0.5, series = [{ kind = "density", every = 0.5 }] }
"""
CUT = "output.series=[{kind='slice', name='cut', at={kx=1.4}, every=0.2}]"
SWEEP = ("device.bias=[0.1, 0.2]", "grid.kx.cells=32", "grid.x.cells=80")


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {str(path.relative_to(folder)): path.read_bytes() for path in files}


def add_strangers(folder, snapshot):
    """Files with names like a run's. Returns their contents."""
    before = contents(folder)
    for name in ("measured_20241105.h5", "snapshot_20241105.h5", "checkpoint_20241105.h5"):
        with h5py.File(folder / name, "w") as file:
            file["counts"] = [1, 2, 3]
    for name in (f"best_{snapshot.name[-11:]}", "snapshot_00000777.h5"):
        shutil.copy(snapshot, folder / name)
    for name in ("best.xmf", "notes_00000001.h5", "best_00000003.h5.tmp", "bias_100/deck.toml"):
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text("mine")
    return {name: data for name, data in contents(folder).items() if name not in before}


@pytest.mark.parametrize("ranks", [1, 2, 3])
def test_strangers_outlast_restarts_and_overwriting(wigner, ranks):
    run = wigner.run(DECK, "--max-steps", 6)
    other = wigner.run(DECK, "initial.center=[1]", "output.every=0.7")
    mine = add_strangers(run.folder, run.files()[-1])
    for path in (other.folder / "snapshot_00000007.h5", run.folder / "observables.csv"):
        name = path.name.replace("observables", "iv")
        mine[name] = shutil.copy(path, run.folder / name).read_bytes()
    (run.folder / "density_00000006.h5.tmp").write_text("left by a kill")

    restarted = wigner.run(
        DECK, "checkpoint.every=0.1", "--restart", folder=run.folder, ranks=ranks
    )
    assert restarted.err == ""
    assert (run.folder / "series.xmf").read_text().count("<Time") == 3
    assert not (run.folder / "density_00000006.h5.tmp").exists()
    wigner.run(DECK, "output={}", "checkpoint.at_end=false", "--overwrite", folder=run.folder)
    left = contents(run.folder)
    assert {name: left.pop(name, None) for name in mine} == mine
    written = "deck.toml mesh.h5 observables.csv series.xmf snapshot_00000010.h5 summary.json"
    assert sorted(left) == [".wigner.toml", *written.split()]


def test_strangers_are_no_results(wigner, tmp_path):
    (folder := tmp_path / "data").mkdir()
    mine = add_strangers(folder, wigner.run(DECK).files()[0])
    wigner.run(DECK, folder=folder)
    assert mine.items() <= contents(folder).items()


@pytest.mark.parametrize(
    "name",
    [
        "deck.toml",
        "summary.json",
        "observables.csv",
        "mesh.h5",
        "density.xmf",
        "snapshot_00000005.h5",
    ],
)
def test_a_stranger_in_the_way_is_refused(wigner, tmp_path, name):
    (folder := tmp_path / "data").mkdir()
    (folder / name).write_text("mine")
    assert name in wigner.run(DECK, "--overwrite", folder=folder, status=2).err
    assert contents(folder) == {name: b"mine"}


def test_a_released_folder_is_overwritten_but_for_strangers(wigner, tmp_path):
    folder = shutil.copytree(ROOT / "tests/formats/1/adams", tmp_path / "old")
    mine = add_strangers(folder, folder / "snapshot_00000000.h5")
    assert "already holds" in wigner.run(DECK, folder=folder, status=2).err
    wigner.run(DECK, "output={}", "--overwrite", folder=folder)
    assert mine.items() <= contents(folder).items()
    assert not list(folder.glob("[sc]*_0000000[04].h5"))


def test_a_sweep_leaves_strangers_in_its_subfolders(wigner):
    sweep = wigner.run("rtd", *SWEEP, verb="iv")
    wigner.run(DECK, folder=sweep.folder / "bias_250")
    add_strangers(sweep.folder / "bias_000", next(sweep.folder.glob("bias_000/snapshot_*")))
    before = contents(sweep.folder)
    wigner.run("rtd", *SWEEP, "device.bias=[0.1]", "--overwrite", verb="iv", folder=sweep.folder)
    gone = before.keys() - contents(sweep.folder).keys()
    assert [name.split("/")[0] for name in gone] == ["bias_001"]


@pytest.mark.parametrize(
    "changed",
    [
        "kind='slice', at={kx=-1}",
        "kind='slice', at={x=0}",
        "kind='marginal', axes=['x']",
        "kind='density'",
    ],
)
def test_a_series_keeps_its_meaning(wigner, changed):
    folder = wigner.run(DECK, CUT, "--max-steps", 3).folder
    wigner.run(DECK, "--restart", "--max-steps", 1, folder=folder)  # leaves the series out
    before = contents(folder)
    setting = f"output.series=[{{name='cut', {changed}}}]"
    refusal = wigner.run(DECK, setting, "--restart", folder=folder, status=2).err
    assert "at kx = 1.5" in refusal and "new name" in refusal
    assert contents(folder) == before
    same_node = CUT.replace("1.4", "1.45").replace("0.2", "0.5")
    assert len(wigner.run(DECK, same_node, "--restart", folder=folder).files("cut")) == 4


def test_columns_keep_their_meaning(wigner):
    run = wigner.run(DECK, "--max-steps", 3)
    table = run.folder / "observables.csv"
    rows = [line.split(",") for line in table.read_text().splitlines()]
    table.write_text(table.read_text().replace("mean_x", "my_own"))
    assert "my_own" in wigner.run(DECK, "--restart", folder=run.folder, status=2).err
    table.write_text("".join(",".join(row[:3] + row[4:]) + "\n" for row in rows))
    found = wigner.run(DECK, "--restart", folder=run.folder).observables
    unbroken = wigner.run(DECK).observables
    assert list(np.isnan(found["energy"])) == [True] * 3 + [False] * 8
    assert np.array_equal(found["mean_x"], unbroken["mean_x"])


def make_old(checkpoint):
    """Makes it a checkpoint of the first release, which knew less of the inputs."""
    with h5py.File(checkpoint, "r+") as file:
        lines = file.attrs["settings"].splitlines(keepends=True)
        settings = b"".join(line for line in lines if b"contents" not in line)
        settings = settings.replace(b" (read as an interval)", b"")
        file.attrs["settings"] = np.bytes_(settings)
        file.attrs["checksum"] = float(zlib.crc32(settings + file.attrs["deck"]))


@pytest.mark.parametrize(
    ("use", "ranks", "is_old"),
    [
        ("boundary.x=inflow", 2, False),
        ("collisions={model='relaxation', tau=1}", 3, False),
        ("boundary.x=inflow", 1, True),
        ("boundary.x=zero", 1, False),
    ],
)
def test_an_initial_snapshot_stays_while_it_acts(wigner, tmp_path, use, ranks, is_old):
    first, second, _ = wigner.run(DECK).files()
    start = shutil.copy(first, tmp_path / "start.h5")
    words = (DECK, f"initial={{type='snapshot', file='{start}'}}", use)
    run = wigner.run(*words, "--max-steps", 3)
    if is_old:
        make_old(run.files("checkpoint")[-1])
    shutil.copy(second, start)
    if "zero" not in use:
        refusal = wigner.run(*words, "--restart", folder=run.folder, ranks=ranks, status=2)
        assert refusal.err.count("initial.file") == 1
        shutil.copy(first, start)
    wigner.run(*words, "--restart", folder=run.folder, ranks=ranks)


@pytest.mark.parametrize("block", [512, 4096])
def test_a_matlab_file_is_read(wigner, tmp_path, block):
    x = np.linspace(-30, 30, 601)
    with h5py.File(tmp_path / "v.mat", "w", userblock_size=block) as file:
        file["x"], file["V"] = x[:, None], np.exp(-(x[:, None] ** 2))
    with (tmp_path / "v.mat").open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")
    last = wigner.run(DECK, "potential.file=v.mat").snapshot()
    assert last["potential"] == pytest.approx(np.exp(-(last["x"] ** 2)), abs=1e-4)


def test_a_chain_that_an_old_run_misread_is_not_continued(wigner):
    chain = "potential.expression=0.01*(5<x<10)"
    run = wigner.run(DECK, chain, "--max-steps", 2)
    wigner.run(DECK, chain, "--restart", "--max-steps", 1, folder=run.folder)
    make_old(run.files("checkpoint")[-1])
    assert "interval" in wigner.run(DECK, chain, "--restart", folder=run.folder, status=2).err


def test_a_sweep_refuses_a_changed_layers_file(wigner, tmp_path):
    sheet = "thickness,band_offset,doping_cm3\n30,0,2e18\n2,{},0\n30,0,2e18\n"
    deck = """
    physics = { mass = 0.067, temperature = 300 }
    device = { layers_file = "stack.csv", self_consistent = false, bias = [0.05, 0.1] }
    """
    (tmp_path / "stack.csv").write_text(sheet.format(0.1))
    words = (deck, "--restart")
    folder = wigner.run(deck, "--max-steps", 1, verb="iv").folder
    (tmp_path / "stack.csv").write_text(sheet.format(0.11))
    assert "layers_file" in wigner.run(*words, verb="iv", folder=folder, status=2).err
    (tmp_path / "stack.csv").write_text(sheet.format(0.1))
    wigner.run(*words, verb="iv", folder=folder)
