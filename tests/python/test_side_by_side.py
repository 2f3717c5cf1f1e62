"""Several runs in one picture."""

import numpy as np
import pytest

from program import Wigner
from wigner import WignerError, side_by_side
from wigner.cli import main

SMALL = ("grid.x.cells=48", "grid.kx.cells=48", "time.step=0.1", "output.every=2")


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    program = Wigner(tmp_path_factory.mktemp("runs"))
    return {
        "classical": program.run("pendulum", *SMALL, "time.end=4"),
        "quantum": program.run("pendulum", *SMALL, "time.end=6", "physics.classical=false"),
        "plane": program.run(
            "magnetic_bump", "time.end=pi/40", "grid.kx.cells=8", "grid.ky.cells=8"
        ),
    }


def test_the_two_limits_share_a_time_and_a_scale(runs):
    left, right, curves, _bar = side_by_side(
        [runs["classical"].folder, runs["quantum"].folder]
    ).axes
    assert [left.get_title(), right.get_title()] == ["classical, t = 4", "quantum, t = 4"]
    assert left.images[0].get_clim() == right.images[0].get_clim()
    assert left.get_ylim() == right.get_ylim()
    assert np.allclose(right.images[0].get_array(), runs["quantum"].snapshot(2)["w"], atol=1e-6)
    assert np.array_equal(curves.lines[0].get_ydata(), runs["classical"].snapshot()["density"])


def test_densities_are_curves_in_1d_and_maps_in_2d(runs):
    (curves,) = side_by_side([runs["classical"].folder, runs["quantum"].folder], "density").axes
    assert len(curves.lines) == 2
    left = side_by_side([runs["plane"].folder] * 2).axes[0]
    assert np.allclose(left.images[0].get_array(), runs["plane"].snapshot()["density"].T, atol=1e-6)
    with pytest.raises(WignerError, match="the same axes"):
        side_by_side([runs["plane"].folder, runs["quantum"].folder])


def test_the_command_takes_several_folders(runs, tmp_path):
    folders = [str(runs[name].folder) for name in ("quantum", "classical")]
    assert main(["plot", *folders, "-o", str(tmp_path / "both.png")]) == 0
    assert (tmp_path / "both.png").exists()
    assert main(["plot", *folders, "-o", str(tmp_path / "both.gif")]) == 2
