"""Runs that go wrong say so, with the size, the cause and the key. Right runs stay silent."""

import os
import re

import numpy as np
import pytest

from program import INPUTS, ROOT

full = pytest.mark.skipif(not os.environ.get("WIGNER_FULL"), reason="slow; set WIGNER_FULL=1")

PACKET, PLASMA, COLLISIONS = (
    ROOT / f"tests/decks/{name}.toml" for name in ("packet", "plasma", "collisions")
)
SCALED = 'physics = { units = "scaled", hbar = 1 }\n'
CAT = (
    SCALED
    + """
grid = { x = { min = -8, max = 8, cells = 80 }, kx = { min = -8, max = 8, cells = 96 } }
time = { end = "2*pi", step = "pi/200" }
method.scheme = "strang"
potential.expression = "x^2/2"
[initial]
type = "superposition"
packets = [
  { center = [-3], width = ["sqrt(0.5)"], wavevector = [0] },
  { center = [3], width = ["sqrt(0.5)"], wavevector = [0] },
]
"""
)
QUARTIC = (
    SCALED
    + """
grid = { x = { min = -6, max = 6, cells = 160 }, kx = { min = -16, max = 16, cells = 160 } }
time = { end = 2, step = 0.05 }
method = { scheme = "strang", shift = "fourier" }
boundary.x = "periodic"
initial = { type = "packet", center = [1.5], width = ["sqrt(0.5)"], wavevector = [0] }
potential.expression = "x^4/2"
"""
)
DRIVEN = (
    SCALED
    + """
grid = { x = { min = -10, max = 10, cells = 96 }, kx = { min = -8, max = 8, cells = 64 } }
time = { end = 6, step = 0.2 }
method = { scheme = "split4", shift = "lagrange" }
initial = { type = "packet", center = [0], width = ["sqrt(0.5)"], wavevector = [0] }
potential.expression = "x^2/2 + x*sin(2*t)"
"""
)
# The ground state of a well −sech²x is sech x.
ATOM = (
    SCALED
    + """
grid = { x = { min = -20, max = 20, cells = 80 }, kx = { min = -6, max = 6, cells = 128 } }
time = { end = 60, step = 0.1 }
method = { scheme = "split4", shift = "lagrange" }
absorber.width = 8
initial = { type = "wavefunction", file = "sech.txt" }
potential.expression = "-sech(x)^2 + 0.01*x*sin(t/5)"
"""
)
BAND = QUARTIC.replace("x^4/2", "x^2/2").replace("hbar = 1", 'hbar = 1, velocity = "tanh(kx)"')
SMALL_PACKET = ("grid.x.cells=240", "grid.kx.cells=128", "time.end=1")


def warnings(wigner, deck, *settings, **options):
    return wigner.run(deck, *settings, "--quiet", **options).summary["warnings"]


def about(found, topic):
    """The last warning on it."""
    return [text for text in found if topic in text][-1]


def percent(text):
    return float(re.search(r"([\d.]+)%", text)[1])


@pytest.mark.parametrize(("ranks", "layout"), [(1, "k"), (2, "2"), (3, "k"), (3, "3")])
def test_splines_that_fade_fringes(wigner, ranks, layout):
    run = wigner.run(CAT, "--layout", layout, ranks=ranks)
    text = about(run.summary["warnings"], "purity has fallen")
    assert percent(text) == pytest.approx(100 * (1 - run.observables["purity"][-1]), rel=0.06)
    assert "method.shift" in text and "time.step" not in text


def test_a_restart_still_watches_the_whole_run(wigner):
    settings = (DRIVEN, "absorber.width=3", "method.scheme=strang", "time.step=0.3")
    run = wigner.run(*settings, "--max-steps", 3)
    while run.summary["status"] == "stopped":
        wigner.run(*settings, "--restart", "--max-steps", 7, folder=run.folder)
    unbroken = percent(about(warnings(wigner, *settings), "energy"))
    assert percent(about(run.summary["warnings"], "energy")) == pytest.approx(unbroken, rel=0.1)


@pytest.mark.parametrize(
    ("deck", "settings", "topic", "key"),
    [
        (QUARTIC, (), "energy", "time.step"),
        # Ten checks would each see the fringes along k, where no shift fades them.
        (
            CAT,
            ("method.scheme=adams", "time={end='10*pi', step='pi/800'}"),
            "purity",
            "method.shift",
        ),
        (
            PACKET,
            (*SMALL_PACKET, "time.end=16", "potential.expression=1.3*(abs(x)<0.6)"),
            "energy",
            "[[potential.barrier]]",
        ),
        (DRIVEN, ("method.scheme=strang", "output.observables_every=3"), "energy", "time.step"),
        (DRIVEN, ("grid.x.cells=32",), "purity", "grid.x.cells"),
        (DRIVEN, ("grid.kx={min=-2.5, max=2.5, cells=24}",), "energy", "widen grid.kx"),
        (DRIVEN, ("method.shift=linear", "absorber.width=3"), "shifts", "method.shift"),
        (
            DRIVEN,
            ("potential.expression=exp(-x^2)", "method.scheme=adams", "time={end=2, step=0.2}"),
            "purity",
            "time.step",
        ),
        (BAND, (), "quantum answer", "physics.velocity"),
        (COLLISIONS, ("physics.temperature=77",), "purity is 2.5", "temperature"),
        (COLLISIONS, ("physics.temperature=77", "time.end=1"), "bath", "temperature"),
        (PLASMA, ("poisson.background=2", "time.end=1"), "50%", "poisson.background"),
        (DRIVEN, ("initial={type='expression', w='exp(-2*x^2 - 2*kx^2)'}",), "is 2", "initial.w"),
    ],
)
def test_a_wrong_run_names_its_cause(wigner, deck, settings, topic, key):
    assert key in about(warnings(wigner, deck, *settings), topic)


@pytest.mark.parametrize(
    ("deck", "settings"),
    [
        (CAT, ("method.shift=lagrange", "grid.x.cells=128")),
        (QUARTIC, ("time.step=0.01",)),
        (DRIVEN, ()),
        (
            DRIVEN,
            (
                "potential.expression=x*sin(2*t)",
                "absorber.width=4",
                "method.coherence_absorber=0",
                "grid.kx.cells=128",
            ),
        ),
        (BAND, ("physics.velocity=kx/2",)),
        (COLLISIONS, ()),
        (PLASMA, ()),
        (PLASMA, ("physics.hbar=10", "time={end=1, step=0.005}")),
        (
            DRIVEN,
            (
                "potential.expression=x^2/2",
                "poisson.permittivity=5",
                "method.scheme=strang",
                "time.step=0.05",
            ),
        ),
        (PACKET, ("potential={barrier=[{x=[-0.6, 0.6], height=1.3}]}",)),
    ],
)
def test_a_right_run_is_silent(wigner, deck, settings):
    assert warnings(wigner, deck, *settings) == []


@pytest.mark.parametrize(("ranks", "layout"), [(1, "k"), (2, "2")])
def test_a_coarse_grid_that_ionises_an_atom(wigner, tmp_path, ranks, layout):
    x = np.linspace(-25, 25, 2001)
    np.savetxt(tmp_path / "sech.txt", np.c_[x, 1 / np.cosh(x)])
    words = (ATOM, "--layout", layout)
    assert "grid.x.cells" in about(warnings(wigner, *words, ranks=ranks), "energy")
    assert warnings(wigner, *words, "grid.x.cells=240", ranks=ranks) == []


@pytest.mark.parametrize(
    ("settings", "returns"),
    [
        ((), True),
        (("time.end=40",), False),
        (("grid.kx.cells=96",), False),
        (("collisions={model='relaxation', tau=100}",), True),
        (("collisions={model='relaxation', tau=2}",), False),
        (("method.coherence_absorber=3",), False),
    ],
)
def test_the_recurrence_of_the_k_grid(wigner, settings, returns):
    run = wigner.run(PLASMA, "grid.kx.cells=64", "time.end=60", "method.scheme=strang", *settings)
    field = run.observables["field_energy"]
    assert (field[-len(field) // 4 :].max() > 1e-3 * field[0]) == returns
    found = run.summary["warnings"]
    assert len(found) == returns
    assert all("t = 50.3" in text and "grid.kx.cells" in text for text in found)


@pytest.mark.parametrize(
    ("formula", "is_sharp"),
    [
        ("1.3*(abs(x)<0.6)", True),
        ("0.2*step(x - 3) + 0.01*x^2", True),
        ("where(t > 0.7 and x > 0, -0.1, 0)", True),
        ("tanh(x/0.005)", True),
        ("tanh(x/0.5)", False),
        ("0.1*abs(x)", False),
        ("x^4", False),
        ("1.3*(x > 55)", False),  # in the absorbing layer
    ],
)
def test_a_sharp_edge_in_a_formula_is_sent_to_the_barrier(wigner, formula, is_sharp):
    result = wigner.check(PACKET, *SMALL_PACKET, f"potential.expression={formula}")
    assert ("[[potential.barrier]]" in result.err) == is_sharp


@full
@pytest.mark.parametrize(
    "deck",
    [path for path in sorted(INPUTS.rglob("*.toml")) if "[device]" not in path.read_text()],
    ids=lambda path: path.stem,
)
def test_every_example_is_silent(wigner, deck):
    assert warnings(wigner, deck, "output={w=false}", "checkpoint.at_end=false") == []


WELL = """
physics = { units = "scaled", hbar = 0.5 }
grid = { x = { min = -8, max = 8, cells = 512 }, kx = { min = -48, max = 48, cells = 512 } }
time = { end = 4, step = 0.01 }
method.scheme = "strang"
initial = { type = "packet", center = [-3], width = [0.25], wavevector = [16] }
potential.expression = "x^4/2 - 10*x^2 + 10*x*cos(6.07*t)"
"""
LONG_CAT = ("grid.x.cells=128", "grid.kx.cells=128", "time={end='20*pi', step='pi/1000'}")


@full
@pytest.mark.parametrize(
    ("deck", "settings", "key", "cure"),
    [
        (
            CAT,
            (*LONG_CAT, "method.scheme=adams"),
            "method.shift",
            ("method.shift=lagrange", "method.points=12"),
        ),
        (WELL, (), "grid.x.cells", ("method.shift=lagrange", "grid.x.cells=1024")),
        (QUARTIC, ("time.end=10", "grid.x.cells=256"), "time.step", ("time.step=0.005",)),
        (PLASMA, ("time.end=250",), "grid.kx.cells", ("grid.kx.cells=384",)),
    ],
    ids=["cat", "driven well", "quartic", "plasma"],
)
def test_the_advice_silences_a_long_run(wigner, deck, settings, key, cure):
    assert key in warnings(wigner, deck, *settings)[0]
    assert warnings(wigner, deck, *settings, *cure) == []
