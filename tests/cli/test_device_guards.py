"""Devices whose current cannot be trusted say so, and name the cure."""

import re

import pytest
from device_reference import Diode, Layer
from device_results import iv, rows
from test_device_sweep import COUPLED, LAYERS, LINEAR, SMALL


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("device.contact_length=5", "leaves a contact of 5 nm"),
        ("grid.x.min=9", "leaves a contact of 3 nm"),
        ("grid.x.max=21", "leaves a contact of 4 nm"),
        ("device.edge_width=5", "blurs the layers"),
        ("device.edge_width=1e-300", "too sharp"),
    ],
)
def test_a_harmful_override_gets_one_warning(wigner, setting, words):
    (warning,) = wigner.check(LINEAR, setting).err.splitlines()
    assert setting.split("=")[0] in warning and words in warning


@pytest.mark.parametrize("short", ["device.contact_length=2", "grid.x={min=10,max=19,cells=24}"])
def test_refinement_exposes_a_short_contact(wigner, short):
    (row,) = rows(iv(wigner, LINEAR, short, "device.bias=0.06", "device.refine=0.06"))
    exact = SMALL.tsu_esaki(0.06)
    assert row["current_A_per_cm2"] != pytest.approx(exact, rel=0.03)
    assert row["refined_current_A_per_cm2"] == pytest.approx(exact, rel=0.01)


def test_a_small_bias_is_judged_against_its_own_current(wigner):
    diode = Diode([*LAYERS[:-1], Layer(12, 0, 3e17)], temperature=400)
    result = iv(wigner, diode.deck([0.0, 1e-6]))
    zero, small = rows(result)
    assert small["current_A_per_cm2"] != pytest.approx(diode.tsu_esaki(1e-6), rel=0.02)
    (warning,) = result.summary["warnings"]
    assert "at 1e-06 V may be off" in warning
    assert small["k_cells"] == zero["k_cells"]


def test_rounding_at_zero_bias_is_no_error(wigner):
    diode = Diode([Layer(30, 0, 2e18), Layer(10, 0.3), Layer(30, 0, 2e18)])
    result = iv(wigner, diode.deck([0.0]), "grid.kx.cells=160")
    assert not result.summary["warnings"]


def test_bound_states_that_defeat_the_equilibrium_name_a_cure_that_works(wigner):
    diode = Diode([Layer(20, 0, 5e17), Layer(6, 0, 8e18), Layer(20, 0, 5e17)])
    deck = diode.deck([0.0], self_consistent=True)
    quick = ["grid.kx.cells=48", "device.march=false"]
    (cure,) = re.findall("--set '(.*?)'", iv(wigner, deck, *quick, status=1).err)
    (row,) = rows(iv(wigner, deck, *quick, cure, "collisions.tau=30"))
    assert (row["converged"], row["marched_fs"]) == (1, 0)


@pytest.mark.parametrize("ranks", [1, 2, 3])
def test_petsc_options_are_refused_before_any_work(wigner, ranks):
    result = iv(wigner, COUPLED, "-nonsense", ranks=ranks, status=2, timeout=120)
    assert result.err.count("-nonsense") == 1 and not result.folder.exists()


def test_petsc_options_need_a_march_to_steer(wigner):
    assert "-nonsense" in wigner.check(COUPLED, "-nonsense", status=2).err
    driven = ["device.bias=0.01*tanh(t)", "time.end=10"]
    assert "-nonsense" in wigner.check(COUPLED, *driven, "-nonsense", status=2).err
    refused = iv(wigner, COUPLED, "device.march=false", "-ksp_max_it", 1, status=2)
    assert "device.march" in refused.err
    assert rows(iv(wigner, COUPLED, "device.bias=0.02", "-pc_type", "cholesky"))["converged"].all()


def test_a_longer_ramp_names_the_choices_to_keep(wigner):
    ramp = "device.bias=0.005*t"
    first = wigner.run(LINEAR, ramp, "time.end=10", "checkpoint.at_end=true")
    longer = [ramp, "time.end=40", "--restart"]
    refusal = wigner.run(LINEAR, *longer, folder=first.folder, status=2).err
    pins = re.findall(r"--set (\S+)\)", refusal)
    assert any(pin.startswith("method.coherence_absorber=") for pin in pins)
    resumed = wigner.run(LINEAR, *longer, *pins, folder=first.folder).observables
    whole = wigner.run(first.folder / "deck.toml").observables
    assert resumed["time"][-1] == 40
    assert resumed["current_A_per_cm2"] == pytest.approx(whole["current_A_per_cm2"], abs=1e-3)


def test_a_sweep_that_grows_says_when_its_grid_changes(wigner):
    small = "grid.kx.cells=48"
    folder = iv(wigner, LINEAR, small, "device.bias=[0.06]").folder
    for biases, changes in [([0.06, 0.02], False), ([0.06, 0.02, 0.3], True)]:
        result = iv(wigner, LINEAR, small, f"device.bias={biases}", "--restart", folder=folder)
        assert ("changes the automatic choices" in result.err) == changes


def test_a_march_of_one_step_says_what_the_test_needs(wigner):
    result = iv(wigner, LINEAR, "device.bias=0.04", "time.end=1e-3")
    assert "needs two windows" in result.err and "--overwrite" in result.err
    assert rows(result)["amplitude_A_per_cm2"][0] > 0


def test_a_march_that_settles_at_another_current_is_unconverged(wigner):
    result = iv(wigner, LINEAR, "device.bias=0.04", "grid.kx.cells=48", "time.step=8")
    assert rows(result)["converged"][0] == 0
    assert "the march settled at" in result.err and "time.step" in result.err


def test_a_bias_that_is_not_finite_names_the_time(wigner):
    error = wigner.run(LINEAR, "device.bias=sqrt(t-5)", "time.end=10", status=2).err
    assert "device.bias" in error and "is not finite at t = 0;" in error


def test_a_current_that_is_lost_in_its_error_is_marked(wigner):
    diode = Diode([Layer(20, 0, 2e18), Layer(9, 0.8), Layer(20, 0, 2e18)])
    result = iv(wigner, diode.deck([0.05]), "grid.kx.cells=96")
    (row,), (marked,) = rows(result), result.summary["marked_rows"]
    exact = diode.tsu_esaki(0.05)
    assert (row["converged"], row["within_tolerance"]) == (0, 0)
    assert row["grid_error_A_per_cm2"] > 0.98 * abs(row["current_A_per_cm2"] - exact)
    assert row["coherent_current_A_per_cm2"] == pytest.approx(exact, rel=0.01)
    assert marked["grid_error_A_per_cm2"] == pytest.approx(row["grid_error_A_per_cm2"])
    assert "sign" in result.err and "coherent" in result.err


def test_a_row_that_misses_its_tolerance_is_marked(wigner):
    result = iv(wigner, "rtd", "device.bias=[0.04,0.18]", "grid.kx.cells=96")
    assert list(rows(result)["within_tolerance"]) == [1, 0] and rows(result)["converged"].all()
    assert [row["bias_V"] for row in result.summary["marked_rows"]] == [0.18]
    assert "0 unconverged, 1 outside 1%" in result.out
