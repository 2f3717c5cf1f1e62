"""Decks with a tolerance: the error that they reach and state, their record, and their refusals."""

import os
import signal
import subprocess
import sys

import numpy as np
import pytest

from accuracy_problems import PROBLEMS, faults_of, true_error
from program import command, wait_until

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

IS_FULL = bool(os.environ.get("WIGNER_FULL"))
QUICK = {
    "free": 1e-6,
    "bump_with_layers": 1e-2,
    "mixture_in_a_box": 1e-4,
    "plasma": 1e-6,
    "bath": 1e-4,
    "coupled_2d": 1e-2,
    "step": 1e-2,
    "kink": 1e-2,
    "level_in_a_well": 1e-2,
    "trap_si": 1e-4,
    "bloch": 1e-4,
    "charged_box": 1e-2,
    "cyclotron_2d": 1e-2,
}
CASES = [
    (name, tolerance)
    for name, problem in PROBLEMS.items()
    for tolerance in problem.tolerances
    if IS_FULL or QUICK.get(name) == tolerance
]
WELL = """
physics = { units = "scaled", hbar = 1 }
accuracy.tolerance = 1e-4
time.end = 3
initial = { type = "packet", center = [1], width = [0.7], wavevector = [0.5] }
potential.expression = "x^2/2 + exp(-x^2)"
output.every = 1.5
"""


def chosen(run):
    return tomllib.loads((run.folder / "deck.toml").read_text())


def run_problem(wigner, name, tolerance, *arguments, **options):
    """The run, and its true error."""
    deck = PROBLEMS[name].write(wigner.scratch)
    run = wigner.run(deck, f"accuracy.tolerance={tolerance}", *arguments, timeout=1500, **options)
    return run, true_error(PROBLEMS[name], run.folder, chosen(run))


@pytest.mark.parametrize(("name", "tolerance"), CASES)
def test_the_tolerance_is_met_and_the_estimate_holds(wigner, name, tolerance):
    run, error = run_problem(wigner, name, tolerance)
    assert faults_of(run.summary, error) == []
    assert f"{run.summary['accuracy']['limited_by']} limits it" in run.out


@pytest.mark.parametrize(("ranks", "layout"), [(2, "k"), (3, "k"), (2, "2"), (3, "3")])
def test_on_several_ranks(wigner, ranks, layout):
    run, error = run_problem(wigner, "mixture_in_a_box", 1e-3, "--layout", layout, ranks=ranks)
    assert error < 1e-3
    assert run.out.count("estimated error") == 1


@pytest.mark.parametrize(("name", "layout"), [("bump_with_layers", "2"), ("charged_box", "auto")])
def test_layers_and_walls_on_two_ranks(wigner, name, layout):
    run, error = run_problem(wigner, name, 1e-2, "--layout", layout, ranks=2)
    assert faults_of(run.summary, error) == []


def test_the_observables_have_their_errors(wigner):
    run = wigner.run(WELL, "potential.expression=x^2/2", "method.scheme=strang")
    found = run.observables
    exact = np.cos(found["time"]) + 0.5 * np.sin(found["time"])
    error = np.abs(found["mean_x"] - exact).max()
    assert error / 5 < run.summary["accuracy"]["observables"]["mean_x"] < 100 * error


def test_the_escaped_shares_have_their_errors(wigner):
    run = wigner.run(
        WELL,
        "accuracy.tolerance=1e-2",
        "initial={type='packet', center=[-6], width=[1.2], wavevector=[3]}",
        "potential.expression=4/cosh(x)^2",
        "time.end=16",
        "output={w=false}",
        "absorber={}",
    )
    # Eckart's barrier, over the packet's wavenumbers.
    k = np.linspace(0, 6, 601)
    weights = np.exp(-2 * (1.2 * (k - 3)) ** 2)
    passed = np.sinh(np.pi * k) ** 2
    share = np.average(passed / (passed + np.cosh(np.pi / 2 * 31**0.5) ** 2), weights=weights)
    stated = run.summary["accuracy"]["observables"]
    for column, exact in (("escaped_x_max", share), ("escaped_x_min", 1 - share)):
        assert abs(run.observables[column][-1] - exact) < stated[column] < 0.1
    assert chosen(run)["method"]["coherence_absorber"] > 0


def test_a_steep_wall_far_from_the_state_does_no_harm(wigner):
    # Θ takes V far beyond the domain, where this one turns the phase by over 1e20 in a step.
    run = wigner.run(WELL, "potential.expression=x^2/2 + exp(-6*(x + 9))", "grid.kx.cells=160")
    time = run.observables["time"]
    assert run.observables["mean_x"] == pytest.approx(np.cos(time) + 0.5 * np.sin(time), abs=1e-3)


def test_what_the_deck_gives_is_kept(wigner):
    given = ("grid.x.min=-11", "grid.kx.cells=90", "method.scheme=adams", "method.shift=lagrange")
    run = wigner.run(WELL, *given)
    deck = chosen(run)
    assert (deck["grid"]["x"]["min"], deck["grid"]["kx"]["cells"]) == (-11, 90)
    assert (deck["method"]["scheme"], deck["method"]["shift"]) == ("adams", "lagrange")
    assert run.summary["accuracy"]["met"]


@pytest.mark.parametrize("key_and_value", ["time.step=0.3", "grid.kx.cells=24", "grid.x.max=4"])
def test_a_given_setting_that_misses_the_tolerance_is_named(wigner, key_and_value):
    run = wigner.run(WELL, key_and_value)
    assert not run.summary["accuracy"]["met"]
    assert any(
        "misses" in text and key_and_value.split("=")[0] in text for text in run.summary["warnings"]
    )


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_rerun_and_a_restart_need_no_pilots_and_give_the_same_bits(wigner, ranks):
    first = wigner.run(WELL, ranks=ranks)
    assert "pilot 1" in first.out
    again = wigner.run(first.folder / "deck.toml", ranks=ranks)
    stopped = wigner.run(WELL, "--max-steps", 5, ranks=ranks, status=None)
    restarted = wigner.run(WELL, "--restart", folder=stopped.folder, ranks=ranks)
    for run in (again, restarted):
        assert "pilot" not in run.out
        assert np.array_equal(run.snapshot()["w"], first.snapshot()["w"])
        assert run.summary["accuracy"]["met"]


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_large_run_to_a_loose_tolerance_takes_single_precision(wigner, ranks):
    fine = ("grid.kx.cells=64", "grid.ky.cells=64")
    whole, error = run_problem(wigner, "coupled_2d", 1e-2, *fine, ranks=ranks)
    assert chosen(whole)["method"]["precision"] == "single"
    assert faults_of(whole.summary, error) == []
    deck, words = PROBLEMS["coupled_2d"].write(wigner.scratch), ("accuracy.tolerance=1e-2", *fine)
    stopped = wigner.run(deck, *words, "--max-steps", 2, ranks=ranks, status=None)
    restarted = wigner.run(deck, *words, "--restart", ranks=ranks, folder=stopped.folder)
    assert np.array_equal(restarted.snapshot()["w"], whole.snapshot()["w"])


def test_a_given_precision_counts_in_the_estimate(wigner):
    run = wigner.run(WELL, "accuracy.tolerance=1e-6", "method.precision=single")
    stated = run.summary["accuracy"]
    assert (stated["met"], stated["limited_by"]) == (False, "method.precision")


def test_a_restart_keeps_the_choices_for_layers_and_barriers(wigner):
    settings = ("accuracy.tolerance=0.05", "absorber={}", "time.end=1.5")
    settings += ("potential={barrier=[{x=[3, 1e6], height=0.3}]}",)
    whole = wigner.run(WELL, *settings)
    stopped = wigner.run(WELL, *settings, "--max-steps", 2, status=None)
    restarted = wigner.run(WELL, *settings, "--restart", folder=stopped.folder)
    assert np.array_equal(restarted.snapshot()["w"], whole.snapshot()["w"])


def test_a_record_is_not_trusted_for_other_physics(wigner):
    record = wigner.run(WELL).folder / "deck.toml"
    run = wigner.run(record, "potential.expression=x^2/2 + 8*exp(-4*x^2)")
    assert "pilot 1" in run.out
    assert not run.summary["accuracy"]["met"]


def test_a_short_job_chooses_for_another(wigner):
    path = wigner.scratch / "chosen.toml"
    wigner.run(WELL, verb="choose", folder=path)
    run = wigner.run(path, ranks=2)
    assert "pilot" not in run.out
    assert run.summary["accuracy"]["met"]
    assert "--overwrite" in wigner.run(WELL, verb="choose", folder=path, status=2).err


def test_the_check_estimates_with_no_pilots(wigner):
    result = wigner.check(WELL)
    assert "first estimate" in result.out
    assert "pilot 1" not in result.out
    assert result.err == ""


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        (("potential.expression=2*(abs(x) < 1)",), ("jumps", "is reachable", "cells")),
        (
            (
                "accuracy.tolerance=1e-9",
                "initial={type='packet', center=[3,3,0], width=[0.7,0.7,0.7], wavevector=[0,0,3]}",
                "potential.expression=(x^2 + y^2 + z^2)/2",
            ),
            ("memory", "is reachable"),
        ),
        (("initial={type='expression', w='exp(-kx^2)*(abs(x) < 1)'}",), ("jump", "reachable")),
        (
            ("grid.x={min=-9, max=9}", "boundary.x=inflow", "inflow.x_min.w=0.05*exp(-(kx - 2)^2)"),
            ("jump", "inflow.x_min", "is reachable", "cells"),
        ),
        (
            (
                "initial={type='packet', center=[3,0], width=[1,1], wavevector=[0,0]}",
                "potential={charge=[{position=[0,0], charge=1}]}",
            ),
            ("memory", "point charges", "reachable"),
        ),
        (("accuracy.tolerance=0.5",), ("accuracy.tolerance", "0.1")),
        (("poisson.permittivity=5",), ("grid.x", "min and max")),
    ],
    ids=["jump in V", "memory", "jump in w", "front", "charge", "loose", "no domain"],
)
def test_what_is_out_of_reach_is_refused_before_any_pilot(wigner, settings, expected, ranks):
    run = wigner.run(WELL, *settings, ranks=ranks, status=2)
    assert all(words in run.err for words in expected), run.err
    assert run.err.count(expected[0]) == 1
    assert "pilot 1" not in run.out
    assert not list(run.folder.glob("*.h5"))


def test_a_signal_stops_the_pilots(wigner):
    folder = wigner.fresh_path("run")
    words = wigner.words(WELL, ("time.end=3000", "output.every=1500"))
    log = wigner.scratch / "log"
    with (
        log.open("w") as out,
        subprocess.Popen(command("run", *words, "-o", folder), stdout=out, stderr=out) as job,
    ):
        try:
            wait_until(lambda: "pilot 1" in log.read_text())
            job.send_signal(signal.SIGTERM)
            assert job.wait(60) != 0
        finally:
            job.kill()
    assert "during the pilots" in log.read_text()
    assert not list(folder.glob("*.h5"))
