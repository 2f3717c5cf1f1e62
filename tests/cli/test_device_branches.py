"""A sweep stays on its branch for as long as that lasts, on any number of ranks."""

import os
import re
import shutil

import numpy as np
import pytest
from device_results import ac, iv, rows, table
from test_device_physics import RTD

from program import shown

RESISTANCE = 3e-7
# The coarse grid's branch ends before the second bias, and the next grid's only after the third.
LOADED = [f"device.series_resistance_ohm_cm2={RESISTANCE}", "device.march=false"]
LOADED += ["device.bias=[0.1,0.278,0.282,0.286]", "grid.kx.cells=160"]


def test_a_branch_ends_where_it_should_whatever_the_coarse_grids_say(wigner):
    end = max(bias + RESISTANCE * RTD.tsu_esaki(bias) for bias in np.arange(0.15, 0.18, 0.005))
    alone = iv(wigner, "rtd", *LOADED)
    curve = rows(alone)
    assert list(curve["device_bias_V"] < 0.18) == list(curve["bias_V"] < end)
    assert curve["converged"].all() and curve["bias_V"][1] < end < curve["bias_V"][2]

    # More ranks run ahead on the coarse grid's branch, and must take those rows back.
    shared = iv(wigner, "rtd", *LOADED, ranks=3)
    assert table(shared) == table(alone)
    assert shared.summary["warnings"] == alone.summary["warnings"]
    assert shared.summary["steps_this_run"] == curve.size

    # So must a restart, though they are an earlier run's.
    (shared.folder / "iv.csv").write_text("".join(table(alone).splitlines(keepends=True)[:3]))
    shutil.rmtree(shared.folder / "bias_002")
    iv(wigner, "rtd", *LOADED, "--restart", folder=shared.folder, ranks=2)
    assert table(shared) == table(alone) and shared.summary["steps_this_run"] == 2


def test_a_step_towards_the_end_of_a_branch_does_not_land_on_its_unstable_twin(wigner):
    curve = rows(iv(wigner, "rtd", "device.self_consistent=true", "device.bias=[0.26,0.3,0.32]"))
    assert curve["converged"].all() and not curve["marched_fs"].any()
    assert (np.diff(curve["current_A_per_cm2"]) > 0).all()


def test_a_long_step_onto_a_plateau_ends_where_short_ones_do(wigner):
    """An unstable branch with 7% less current passes close to the long step's guess."""
    plain = ["grid.kx.cells=224", "device.sweep_back=false", "device.march=false"]
    long, short = (
        rows(iv(wigner, "jensen_buot", *plain, f"device.bias={biases}"))["current_A_per_cm2"][-1]
        for biases in ([0.26, 0.29], [0.27, 0.28, 0.29])
    )
    assert long == pytest.approx(short, rel=1e-3)


@pytest.mark.skipif("WIGNER_FULL" not in os.environ, reason="set WIGNER_FULL=1")
def test_a_transient_oscillates_on_the_plateau_as_the_growing_mode_predicts(wigner):
    grid = "grid.kx.cells=224"
    biases = ["device.bias=[0.26,0.29]", "device.sweep_back=false"]
    result = ac(wigner, "jensen_buot", grid, *biases, "device.frequencies_THz=0.01")
    assert list(rows(result, "admittance.csv")["stable"]) == [1, 0]
    terahertz = float(re.search(r"disturbance at (\S+) THz", result.err)[1])
    ramp = "device.bias=0.26+0.03*tanh(t/1000)"
    history = wigner.run("jensen_buot", grid, ramp, "time.end=8000", timeout=1200).observables
    late = history["current_A_per_cm2"][history["time"] > 5000]
    spectrum = np.abs(np.fft.rfft(late - late.mean(), 50 * late.size))
    found = 1e3 * np.fft.rfftfreq(50 * late.size, history["time"][1])[spectrum.argmax()]
    assert abs(shown(found / terahertz - 1)) < 0.1
    assert shown(np.ptp(late[late.size // 2 :]) / late.mean()) > 0.1
