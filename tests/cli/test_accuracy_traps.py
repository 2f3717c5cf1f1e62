"""What coarse pilots agree on and get wrong: gratings, pulses, fast drives and steep edges."""

import os
import re

import numpy as np
import pytest
from test_accuracy import chosen

from accuracy_problems import (
    GAAS,
    GROUND,
    HBAR,
    NANO,
    SCALED,
    Problem,
    box,
    faults_of,
    one_packet,
    parabola,
    potential,
    timed,
    true_error,
    wave,
)
from accuracy_references import Ring, RoughPotential, Schrodinger

IS_FULL = bool(os.environ.get("WIGNER_FULL"))


def function_of(formula):
    code = compile(formula.replace("^", "**"), "formula", "eval")
    return lambda x, t: eval(code, vars(np) | {"x": x, "t": t})


def scaled(formula, end, state=(1, GROUND, 0), ring=(24, 512), step=2e-3):
    return Problem(
        SCALED + timed(end) + one_packet(*([value] for value in state)) + potential(formula),
        lambda: Schrodinger(
            Ring(*ring), [wave(*state)], function_of(formula), parabola(), step=step
        ),
    )


def in_gaas(formula):
    return Problem(
        NANO + timed(12) + one_packet([-9], [2], [0.7]) + potential(formula),
        lambda: Schrodinger(
            Ring(80, 4096),
            [wave(-9, 2, 0.7)],
            function_of(formula),
            parabola(GAAS, HBAR),
            HBAR,
            2e-3,
        ),
    )


TRAPS = {
    "grating": scaled("2*cos(8*x)", 2, (0, 3, 0), (48, 2048), 1e-3),
    "bragg": scaled("0.3*cos(6*x)", 3, (-4, 3, 3), (64, 2048), 1e-3),
    "grating_later": scaled("2*cos(7*x)*exp(-((t - 1)/0.2)^2)", 2, (0, 3, 0), (64, 2048), 1e-3),
    "pulse": scaled("x^2/2 + 12*x*exp(-((t - 4.37)/0.04)^2)", 10),
    "pulse_in_free_flight": scaled("20*x*exp(-((t - 3.13)/0.04)^2)", 6, (0, 2, 0), (64, 512)),
    "fast_drive": scaled("x^2/2 + 3*x*cos(2*pi*6*t)", 10),
    "switch": scaled("x^2/2*(1.5 + 0.5*tanh((t - 2.1)/0.02))", 5),
    "cut_off_bump": scaled("x^2/2 + exp(-2*x^2)*(abs(x) < 3)", 3),
    "steep_step": in_gaas("0.15*(1 + tanh(x/0.2))"),
    "thin_bump": in_gaas("1.3*exp(-x^2/0.02)"),
    "lattice": in_gaas("0.1*cos(2*pi*x/0.565)"),
}
QUICK = ("grating", "pulse", "pulse_in_free_flight", "fast_drive")
TIGHT = [name for name in TRAPS if name not in ("steep_step", "thin_bump", "lattice")]
CASES = [(name, 1e-2) for name in (TRAPS if IS_FULL else QUICK)]
CASES += [(name, 1e-4) for name in TIGHT if IS_FULL or name in ("switch", "pulse_in_free_flight")]


@pytest.mark.parametrize(("name", "tolerance"), CASES)
def test_the_tolerance_is_met_and_the_estimate_holds(wigner, name, tolerance):
    deck = TRAPS[name].write(wigner.scratch)
    run = wigner.run(deck, f"accuracy.tolerance={tolerance}", timeout=900)
    assert faults_of(run.summary, true_error(TRAPS[name], run.folder, {})) == []


@pytest.mark.parametrize("tolerance", [1e-2, 3e-3])
def test_a_leaking_well_whose_step_feeds_the_tail_in_k(wigner, tolerance):
    leak = scaled("0.8*x^2*exp(-x^2/4)", 40, (0, 0.7, 0), (512, 4096), 0.02)
    run = wigner.run(leak.write(wigner.scratch), f"accuracy.tolerance={tolerance}", "absorber={}")
    assert faults_of(run.summary, true_error(leak, run.folder, chosen(run))) == []


@pytest.mark.parametrize(("ranks", "layout"), [(2, "2"), (3, "k")])
def test_a_pulse_on_several_ranks(wigner, ranks, layout):
    deck = TRAPS["pulse"].write(wigner.scratch)
    run = wigner.run(deck, "accuracy.tolerance=1e-2", "--layout", layout, ranks=ranks)
    assert faults_of(run.summary, true_error(TRAPS["pulse"], run.folder, {})) == []


@pytest.mark.parametrize(
    ("name", "setting"), [("pulse", "time.step=0.25"), ("grating", "grid.x.cells=32")]
)
def test_a_given_setting_that_hides_them_is_named(wigner, name, setting):
    run = wigner.run(TRAPS[name].write(wigner.scratch), "accuracy.tolerance=1e-2", setting)
    stated = run.summary["accuracy"]
    assert (stated["met"], stated["limited_by"]) == (False, setting.split("=")[0])


@pytest.mark.parametrize("name", ["steep_step", "thin_bump", "lattice"])
def test_a_steep_formula_is_not_taken_for_a_jump(wigner, name):
    result = wigner.check(TRAPS[name].write(wigner.scratch), "accuracy.tolerance=1e-4")
    assert "first estimate" in result.out
    assert result.err == ""


@pytest.mark.parametrize("height", [0.02, 2])
def test_the_tolerance_that_a_jump_is_said_to_leave_is_met(wigner, height):
    problem = Problem(
        SCALED + timed(2) + one_packet([-3], [0.7], [2]) + potential(f"{height}*(abs(x) < 1)"),
        lambda: RoughPotential(Ring(32, 1024), wave(-3, 0.7, 2), box(1, height), parabola()),
    )
    deck = problem.write(wigner.scratch)
    refusal = wigner.run(deck, "accuracy.tolerance=1e-4", status=2).err
    reachable = float(re.search(r"about (\S+) is reachable", refusal)[1])
    run = wigner.run(deck, f"accuracy.tolerance={reachable}")
    assert faults_of(run.summary, true_error(problem, run.folder, {})) == []


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_jump_in_time_is_refused_before_any_pilot(wigner, ranks):
    deck = scaled("x^2/2 + 2*x*(t > 2.1)", 5).write(wigner.scratch)
    run = wigner.run(deck, "accuracy.tolerance=1e-6", ranks=ranks, status=2)
    assert run.err.count("jumps in time") == 1
    assert "is reachable" in run.err
    assert "pilot 1" not in run.out
