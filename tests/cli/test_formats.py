"""Files of every released format still open. Each folder of tests/formats holds a stopped run."""

import shutil

import numpy as np
import pytest

from program import ROOT

RELEASED = sorted(path.parent for path in (ROOT / "tests" / "formats").glob("*/*/deck.toml"))


def name(folder):
    return f"{folder.parent.name}-{folder.name}"


@pytest.mark.parametrize("folder", RELEASED, ids=name)
def test_an_old_checkpoint_goes_on_as_a_new_run_does(wigner, tmp_path, folder):
    copy = shutil.copytree(folder, tmp_path / "old")
    restarted = wigner.run(folder / "deck.toml", "--restart", folder=copy)
    fresh = wigner.run(folder / "deck.toml")
    assert 0 < restarted.summary["steps_this_run"] < fresh.summary["steps"]
    assert np.abs(restarted.snapshot()["w"] - fresh.snapshot()["w"]).max() < 1e-12


@pytest.mark.parametrize("folder", RELEASED, ids=name)
def test_an_old_snapshot_starts_a_new_run(wigner, folder):
    initial = f"initial={{type='snapshot', file='{folder / 'snapshot_00000000.h5'}'}}"
    from_file = wigner.run(folder / "deck.toml", initial)
    fresh = wigner.run(folder / "deck.toml")
    assert np.abs(from_file.snapshot()["w"] - fresh.snapshot()["w"]).max() < 1e-12
