"""Single precision, and what a run holds in memory."""

import re

import h5py
import numpy as np
import pytest

from program import shown

SINGLE = "method.precision=single"
# A coherent state of the unit oscillator circles rigidly.
CIRCLE = """
physics = { units = "scaled", hbar = 1 }
grid.x = { min = -8, max = 8, cells = 90 }
grid.kx = { min = -8, max = 8, cells = 60 }
boundary.x = "periodic"
time = { end = 1, step = 0.001 }
initial = { type = "packet", center = [2], width = [0.7071067811865476], wavevector = [0] }
potential.expression = "x^2/2"
"""
PLANE = (
    "grid.x.cells=47",
    "grid.y.cells=40",
    "grid.kx.cells=24",
    "grid.ky.cells=20",
    "time.end=5",
    "time.step=0.05",
)


def gap(run, other):
    w = other.snapshot()["w"]
    return np.abs(run.snapshot()["w"] - w).max() / np.abs(w).max()


@pytest.mark.parametrize(
    ("scheme", "shift", "ranks", "layout"),
    [("adams", "spline", 1, "k"), ("strang", "fourier", 2, "k"), ("split4", "lagrange", 3, "3")],
)
def test_single_precision_follows_the_closed_form(wigner, scheme, shift, ranks, layout):
    method = (f"method.scheme={scheme}", f"method.shift={shift}", SINGLE)
    run = wigner.run(CIRCLE, *method, "--layout", layout, ranks=ranks)
    last = run.snapshot()
    x, k = np.meshgrid(last["x"], last["kx"])
    exact = 2 * np.exp(-((x - 2 * np.cos(1)) ** 2) - (k + 2 * np.sin(1)) ** 2)
    assert last["w"].dtype == np.float32
    assert shown(np.abs(last["w"] - exact).max() / 2) < (1e-3 if shift == "spline" else 2e-4)
    assert shown(np.abs(run.observables["mass"] - 1).max()) < 5e-6
    assert "warning" not in run.err


@pytest.mark.parametrize(("scheme", "shift"), [("adams", "lagrange"), ("strang", "spline")])
def test_a_hundred_steps_in_4d_stay_within_1e_5_of_double(wigner, scheme, shift):
    words = (*PLANE, f"method.scheme={scheme}", f"method.shift={shift}")
    single, double = wigner.run("scatter2d", *words, SINGLE), wigner.run("scatter2d", *words)
    assert 1e-9 < shown(gap(single, double)) < 1e-5


def test_large_phases_and_small_differences_are_found_in_double(wigner):
    words = (
        "potential.expression=1e7 + 40*x + 1e5*sin(t)",
        "method={scheme='strang', shift='fourier'}",
        "time={end=0.05, step=0.005}",
    )
    assert shown(gap(wigner.run(CIRCLE, *words, SINGLE), wigner.run(CIRCLE, *words))) < 2e-6


@pytest.mark.parametrize("layout", ["k", "2"])
def test_messages_take_half_the_bytes(wigner, layout):
    words = ("grid.x.cells=256", "time.end=0.1", "method.shift=lagrange", "--layout", layout)
    sent = [
        wigner.run(CIRCLE, *words, *more, ranks=2).summary["exchanged_bytes"]
        for more in ([SINGLE], [])
    ]
    assert sent[0] / sent[1] == pytest.approx(0.5, abs=0.02)


@pytest.mark.parametrize(("scheme", "ranks"), [("adams", 1), ("strang", 2), ("adams", 3)])
def test_a_checkpoint_records_the_precision_and_restarts_bitwise(wigner, tmp_path, scheme, ranks):
    def run(*arguments, **options):
        words = ("time.end=0.02", f"method.scheme={scheme}", "method.planning=measure")
        cache = {"XDG_CACHE_HOME": str(tmp_path / str(len(arguments)))}
        return wigner.run(CIRCLE, *words, *arguments, ranks=ranks, env=cache, **options)

    broken = run(SINGLE, "--max-steps", 7)
    with h5py.File(broken.files("checkpoint")[-1]) as file:
        assert (file.attrs["precision"], file["state_0"].dtype) == (b"single", np.float32)
    assert "method.precision" in run("--restart", folder=broken.folder, status=2).err
    assert "plans" not in run(SINGLE, "--restart", folder=broken.folder).err
    assert np.array_equal(broken.snapshot()["w"], run(SINGLE, "--max-steps", 20).snapshot()["w"])


def test_too_many_steps_and_values_beyond_floats_are_named(wigner):
    assert "rounding may reach" in wigner.check(CIRCLE, SINGLE, "time.end=100").err
    assert "rounding" not in wigner.check(CIRCLE, "time.end=100").err
    for size in ("1e40", "1e-50"):
        state = f"initial={{type='expression', w='{size}*exp(-x^2 - kx^2)'}}"
        assert "method.precision" in wigner.run(CIRCLE, SINGLE, state, status=2).err
    assert "method.precision" in wigner.run("rtd", SINGLE, verb="iv", status=2).err


def test_a_fault_that_rounding_makes_is_laid_to_it(wigner):
    wide = ("grid.kx={min=-20, max=20, cells=480}", "method.scheme=strang", "time.step=0.005")
    err = wigner.run("landau", *wide, SINGLE).err
    assert "The likely cause is rounding" in err


def test_the_noise_of_floats_is_no_wave_that_could_recur(wigner):
    faint = "initial.w=sqrt(2*pi)*exp(-kx^2/2)*(1 + 1e-6*cos(x/2))"
    assert "recur" not in wigner.run("landau", faint, "time.end=20", SINGLE).err


def test_a_splitting_holds_one_field_unless_w_is_written_on_the_way(wigner):
    def per_cell(*more):
        words = ("grid.x.cells=511", "grid.kx.cells=64", "time.end=0.25", "method.scheme=strang")
        plan = wigner.check("scatter2d", *words, *more).out
        return int(re.findall(r"\((\d+) bytes\)", plan)[0]) / (512 * 65 * 64 * 32)

    # A field of doubles, and half a field of phases.
    assert 12 < per_cell() < 13.5
    assert per_cell("output.every=0.125") - per_cell() == pytest.approx(8, abs=0.1)
    assert 6 < per_cell(SINGLE) < 7.5
