"""Bad input gets one message with its place and cure, exit status 2, and no output."""

import re

import pytest

from program import INPUTS

BARRIER = (INPUTS / "barrier.toml").read_text()
SMALL = ("grid.x.cells=200", "grid.kx={min=-4, max=4, cells=64}", "time.end=1")


def refusal(wigner, deck, *arguments, **options):
    result = wigner.run(deck, *arguments, status=2, **options)
    assert result.err.count("error:") == 1
    assert not result.folder.exists() or not any(result.folder.iterdir())
    return result.err


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("scheme =", "sheme =", ["method.sheme", "did you mean method.scheme"]),
        ("[boundary]", "[boundry]", ["boundry", "did you mean boundary"]),
        ("order = 3", "every = 3", ["method.every", "unknown key"]),
        ("order = 3", "order = true", ["method.order", "expected a number"]),
        ("order = 3", "order = 6", ["method.order", "1 to 5"]),
        ("cells = 256", "cells = 0", ["grid.kx.cells"]),
        ("cells = 256", "cells = 25.6", ["grid.kx.cells", "whole number"]),
        ("cells = 256", "cells = 99999999999", ["grid.kx.cells"]),
        ('max = "2*pi"', "max = -7", ["grid.kx.max", "above min"]),
        ("center = [-30]", "center = [-30, 0]", ["initial.center", "list of 1"]),
        ("width = [2.825]", "width = [-1]", ["initial.width", "positive"]),
        ("mass = 0.0665", "mass = nan", ["physics.mass", "finite"]),
        ("step = 0.05", "step = 0", ["time.step", "positive"]),
        ("step = 0.05", "step = 0.5", ["time.step", "largest stable step is 0.366"]),
        ("H*exp(-x^2/2)", "H*exp(-x^2/2", ["potential.expression", "cannot read"]),
        ("H*exp(-x^2/2)", "G*x", ["potential.expression", "'G'"]),
        ("H*exp(-x^2/2)", "sqrt(x)", ["potential.expression", "finite"]),
        ("H = 1.3", 'H = "2*H"', ["parameters.H", "itself"]),
        ('"spline"', '"fourier"', ["method.shift", "periodic"]),
        ('"spline"', "spline", ["not valid TOML"]),
    ],
)
def test_a_fault_in_the_deck_is_named_with_its_line(wigner, old, new, expected):
    line = BARRIER[: BARRIER.index(old)].count("\n") + 1
    message = refusal(wigner, BARRIER.replace(old, new, 1))
    for part in [f".toml:{line}:", *expected]:
        assert part in message


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["grid.x.cell=5"], "--set grid.x.cell: unknown key; did you mean grid.x.cells"),
        (["colisions.tau=5"], "did you mean collisions.tau"),
        (["grid.x.cells.more=5"], "no table"),
        (["--set", "grid"], "KEY=VALUE"),
        (["grid.x.cells=10000000", "grid.kx.cells=1000000"], "memory"),
        (["grid.y={min=0, max=1, cells=4}"], "grid.ky: is missing"),
        (["collisions.model=relaxation"], "collisions.tau: is missing"),
        (["collisions={model='fokker-planck', tau=1}"], "physics.temperature"),
        (["collisions={model='fokker-planck', tau=1}", "physics.temperature=300"], "unstable"),
        (["collisions={model='relaxation', tau=0.05}"], "unstable"),
        (
            ["collisions={model='relaxation', tau=1}", "method.scheme=split4"],
            "order with collisions",
        ),
        (["method.order=4", "method.startup=predictor-corrector"], "cannot keep"),
        (["potential.expression=t*exp(-x^2)"], "unstable"),
        (["potential.barrier=[{x=[1, 0], height=1}]"], "from below to"),
        (
            ["initial={type='expression', w='1/(kx - 6.234097921967246 > -1e-9 ? 0 : 1)'}"],
            "initial.w",
        ),
        (["output.series=[{kind='density', name='../a<b'}]"], "letters, digits"),
        (["--wall-time", "soon"], "--wall-time"),
        (["--max-steps", "-3"], "--max-steps"),
        (["--frobnicate"], "--frobnicate"),
        (["-ksp_monitor"], "-ksp_monitor"),
        (["--restart"], "no checkpoint"),
    ],
)
def test_a_fault_on_the_command_line(wigner, arguments, expected):
    assert expected in refusal(wigner, "barrier", *arguments)


@pytest.mark.parametrize("ranks", [2, 3])
def test_many_ranks_say_it_once_even_if_only_the_last_finds_it(wigner, ranks):
    initial = "initial={type='expression', w='sqrt(6 - kx)'}"
    assert "initial.w" in refusal(wigner, "barrier", initial, ranks=ranks)


def test_the_printed_stable_step_is_accepted(wigner):
    limit = re.search(r"largest stable step: (\S+)", wigner.check("barrier").out)[1]
    wigner.check("barrier", f"time.step={limit}", f"time.end=100*{limit}")
    wigner.check("barrier", f"time.step=1.01*{limit}", f"time.end=101*{limit}", status=2)


@pytest.mark.parametrize("ranks", [1, 2, 3])
def test_insisting_on_an_unstable_step_fails_on_its_nan_and_keeps_earlier_files(wigner, ranks):
    unstable = ("time={end=4000, step=4, allow_unstable=true}", "output.every=40")
    result = wigner.run("barrier", *SMALL, *unstable, ranks=ranks, status=1)
    assert result.err.count("error:") == 1
    assert "NaN" in result.err
    assert result.summary["status"] == "failed"
    assert abs(result.snapshot()["w"]).max() < float("inf")
    assert not list(result.folder.glob("*.tmp"))


def test_a_pulse_between_the_sampled_times_is_caught_during_the_run(wigner):
    pulse = "potential.expression=(abs(t - 0.5) < 1e-3)*50*exp(-x^2)"
    assert "unstable" in wigner.run("barrier", *SMALL, pulse, "time.end=10", status=1).err


@pytest.mark.parametrize(
    ("setting", "expected"),
    [
        ("initial.center=[-40]", "initial state is cut off by the edge of the domain grid.x"),
        ("initial.wavevector=[3.8]", "initial state is cut off by the edge of grid.kx"),
        ("grid.x.cells=24", "initial state is unresolved by grid.x"),
        ("grid.kx.cells=16", "initial state is unresolved by grid.kx"),
        ("time={end=40, step=0.2}", "the state is cut off by the edge of the domain grid.x"),
        ("time.step=0.3", "does not divide time.end = 1; taking 4 steps of 0.25"),
        ("absorber.width=15", "of the initial state lies in the absorbing layers"),
        ("parameters.h=5", "parameters.h has no effect"),
        ("method.coherence_absorber=1", "initial state is unresolved by grid.kx"),
        ("initial.w=1", "initial.w has no effect"),
    ],
)
def test_doubtful_input_gets_one_warning_and_runs(wigner, setting, expected):
    result = wigner.run("barrier", *SMALL, setting)
    assert result.err.count(expected) == 1
    assert result.summary["status"] == "finished"


def test_an_edge_that_is_crossed_between_two_checks_is_noticed(wigner):
    pushed = wigner.run("barrier", *SMALL, "method.scheme=strang", "potential.expression=-5.27*x")
    assert "where the k grid wraps round" in pushed.err
    gone = wigner.run("barrier", *SMALL, "potential.expression=0", "time={end=200, step=10}")
    assert "has left the domain" in gone.err


@pytest.mark.parametrize(
    ("feed", "ranks"), [("exp(-y^2)", 1), ("exp(-y^2)", 2), ("exp(-y^2)", 3), ("1", 1)]
)
def test_a_narrow_beam_at_a_long_step_gets_a_warning(wigner, feed, ranks):
    grid = ("grid.x.cells=20", "grid.kx.cells=8", "grid.ky.cells=8", "time.end=0.25")
    result = wigner.run(
        "scatter2d", *grid, "boundary.x=inflow", f"inflow.x_min.w={feed}", ranks=ranks
    )
    assert result.err.count("varies across its face") == ("y" in feed)


def test_check_foresees_a_packet_off_the_grid(wigner):
    assert "has a mass of 0.5" in wigner.check("barrier", "initial.center=[-42.77]").err
    assert wigner.check("barrier").err == ""


def test_a_good_deck_gets_no_warning(wigner):
    assert wigner.run("barrier", *SMALL).err == ""
