"""x cut into blocks: the files, restarts, warnings and refusals of the program."""

import re

import numpy as np
import pytest

PLANE = """
[physics]
units = "scaled"
hbar = 1
[grid]
x = { min = -9, max = 9, cells = 36 }
y = { min = -7, max = 7, cells = 27 }
kx = { min = -3, max = 4, cells = 14 }
ky = { min = -3, max = 3, cells = 12 }
[time]
end = 0.6
step = 0.05
[method]
shift = "lagrange"
[absorber]
width = [4.5, 0]
[initial]
type = "packet"
center = [-0.5, 0.3]
width = [1, 1]
wavevector = [0.6, 0]
[potential]
expression = "0.5*exp(-(x^2 + y^2)/4)*cos(t)"
[poisson]
permittivity = 5
[output]
every = 0.3
[[output.series]]
kind = "marginal"
axes = ["kx", "y"]
[[output.series]]
kind = "slice"
at = { x = 1, ky = 0 }
"""
LAYOUTS = [(2, "2"), (3, "1x3"), (4, "2"), (4, "2x2")]


def assert_same_results(found, expected, tolerance):
    for series in ("snapshot", "marginal", "slice"):
        assert [path.name for path in found.files(series)] == [
            path.name for path in expected.files(series)
        ]
        ours, theirs = found.snapshot(series=series), expected.snapshot(series=series)
        assert ours.keys() == theirs.keys()
        for name, values in theirs.items():
            if isinstance(values, np.ndarray):
                assert np.abs(ours[name] - values).max() <= tolerance, (series, name)
            else:
                assert ours[name] == values
    for name in expected.observables.dtype.names:
        assert np.abs(found.observables[name] - expected.observables[name]).max() <= tolerance


@pytest.mark.parametrize(("ranks", "layout"), LAYOUTS)
def test_files_and_warnings_do_not_depend_on_the_layout(wigner, ranks, layout):
    deck = wigner.deck(PLANE)
    alone = wigner.run(deck)
    shared = wigner.run(deck, "--layout", layout, ranks=ranks)
    assert_same_results(shared, alone, 1e-12)
    assert shared.summary["layout"] == (layout if "x" in layout else layout + "x1")
    assert shared.summary["warnings"] == alone.summary["warnings"]


def test_a_kink_on_a_cut_is_seen(wigner):
    kinked = "initial={type='expression', w='exp(-x^2 - kx^2)*(x > 0.01)'}"
    small = ["grid.x={min=-8, max=8, cells=65}", "grid.kx.cells=32", "time.end=0.025", kinked]
    runs = [wigner.run("barrier", *small, "--layout", n, ranks=n).summary for n in (1, 2)]
    assert any("unresolved by grid.x" in warning for warning in runs[0]["warnings"])
    assert runs[1]["warnings"] == runs[0]["warnings"]


@pytest.mark.parametrize("scheme", ["adams", "strang"])
def test_a_restart_is_bitwise_in_its_layout_and_works_in_any_other(wigner, scheme):
    deck, method = wigner.deck(PLANE), f"method.scheme={scheme}"
    unbroken = wigner.run(deck, method, "--layout", "2", ranks=2)

    def run_in(*stages):
        folder = wigner.fresh_path("stages")
        for number, (ranks, layout) in enumerate(stages):
            options = ["--restart"] * (number > 0) + ["--max-steps", 4] * (number + 1 < len(stages))
            result = wigner.run(
                deck, method, "--layout", layout, *options, ranks=ranks, folder=folder
            )
        return result

    assert_same_results(run_in((2, "2"), (2, "2")), unbroken, 0)
    assert_same_results(run_in((1, "k"), (3, "1x3"), (2, "k")), unbroken, 1e-12)


def test_a_device_runs_in_blocks(wigner):
    driven = ["device.bias=0.1*tanh(t/2)", "time.end=2", "grid.kx.cells=64"]
    runs = [wigner.run("rtd", *driven, "--layout", n, ranks=n) for n in (1, 3)]
    alone, shared = (run.observables["current_A_per_cm2"] for run in runs)
    assert np.abs(shared - alone).max() < 1e-9 * np.abs(alone).max()


@pytest.mark.parametrize(
    ("layout", "cure"),
    [
        ("3", "use a multiple of 3 ranks"),
        ("1x1x2", "no z axis"),
        ("1x100", "grid.y has only 65 nodes"),
        *((word, "as in 4, 4x2") for word in ("x", "0", "2x", "2x2x2x2", "2*2", "1e99", "9" * 30)),
    ],
)
def test_an_impossible_layout_is_refused_before_any_work(wigner, layout, cure):
    result = wigner.run("scatter2d", "--layout", layout, status=2)
    assert result.err.count(cure) == 1
    assert not result.folder.exists()


@pytest.mark.parametrize(
    ("deck", "settings", "ranks", "nodes", "chosen"),
    [
        ("scatter2d", [], 8, 1, "k"),
        ("scatter2d", [], 8, 2, "2x1"),
        ("scatter2d", ["grid.y.cells=200"], 8, 2, "1x2"),
        ("scatter2d", [], 8, 4, "2x2"),
        ("barrier", [], 6, 3, "3"),
        ("oscillator3d", [], 8, 2, "k"),
        ("oscillator3d", ["method.shift=spline"], 8, 2, "k"),
    ],
)
def test_auto_picks_the_cuts_that_send_least(wigner, deck, settings, ranks, nodes, chosen):
    said = wigner.check(deck, *settings, "--ranks", ranks, "--nodes", nodes, "--layout", "auto").out
    assert re.search(r"layout (\w+) \(auto\)", said)[1] == chosen


def test_check_foresees_the_memory_and_the_bytes_of_blocks(wigner):
    brief = ["output.w=false", "checkpoint.at_end=false", "--layout", "2"]
    said = wigner.check("scatter2d", *brief, "--ranks", 2).out
    short, long = (
        wigner.run("scatter2d", *brief, "--max-steps", steps, ranks=2).summary for steps in (3, 4)
    )
    sent = int(re.search(r"layout 2x1.*; (\d+) bytes sent", said)[1])
    assert long["exchanged_bytes"] - short["exchanged_bytes"] == sent < long["cells"]
    memory = 2 * int(re.search(r"\((\d+) bytes\)", said)[1])
    assert memory == pytest.approx(long["peak_memory_bytes"], rel=0.15)


def test_ranks_that_may_not_share_memory_use_the_transpose(wigner):
    small = ["time.end=0.1", "grid.x.cells=200"]
    usual = wigner.run("barrier", *small, ranks=2)
    restricted = wigner.run("barrier", *small, ranks=2, env={"OMPI_MCA_osc": "^sm"})
    assert np.array_equal(restricted.snapshot()["w"], usual.snapshot()["w"])
