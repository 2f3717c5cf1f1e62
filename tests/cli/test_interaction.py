"""The contact term and pair potentials, against solitons, closed forms and split steps."""

import level_references as reference
import numpy as np
import pytest
from level_references import LINE, SPACING, deck

from program import shown
from references import packet, wigner_function

SOLITON = (
    deck(16, 192, 8, 128)
    + """
[initial]
type = "expression"
w = "2*pi*sin(2*(kx - 0.51)*(x + 1.03))/(sinh(2*(x + 1.03))*sinh(pi*(kx - 0.51)))"
[interaction]
contact = -2
"""
)


def cloud(dimension, cells, k_cells, boundary, reach=5):
    zeros = [0] * dimension
    start = f'[initial]\ntype = "packet"\ncenter = {zeros}\nwidth = 0.8\nwavevector = {zeros}\n'
    return deck(reach, cells, 4, k_cells, dimension, boundary) + start


@pytest.mark.parametrize(("scheme", "order"), [("strang", 2), ("adams", 3)])
def test_a_bright_soliton_keeps_its_closed_form(wigner, scheme, order):
    errors = []
    for step in (0.02, 0.01):
        run = wigner.run(SOLITON, f"method.scheme={scheme}", f"time.step={step}", "time.end=2")
        last = run.snapshot()
        k, x = last["kx"][:, None] - 0.51, last["x"] + 1.03 - 0.51 * 2
        expected = 2 * np.pi * np.sin(2 * k * x) / (np.sinh(2 * x) * np.sinh(np.pi * k))
        errors.append(np.abs(last["w"] - expected).max())
        assert not run.err
    assert shown(errors)[1] < 1e-4
    assert np.log2(errors[0] / errors[1]) == pytest.approx(order, abs=0.3)
    assert run.observables["field_energy"] == pytest.approx(-1 / 3, abs=1e-4)
    assert run.observables["energy"] == pytest.approx(0.51**2 / 2 - 1 / 6, abs=1e-5)


@pytest.mark.parametrize("boundary", ["periodic", "zero"])
def test_contact_pair_and_poisson_together_follow_the_mean_field_equation(wigner, boundary):
    """Between earthed faces, and on a ring, Poisson's equation has a Green's function."""
    x, other = LINE[:, None], LINE
    distance = np.abs(x - other)
    green = -distance / 2 + (distance**2 / 40 if boundary == "periodic" else -x * other / 20)
    # The sum over nodes errs at the kink by Δx²/12. Finite volumes err by as much.
    kink = -(SPACING**2) / 12 if boundary == "periodic" else 0
    response = (1.5 + kink) * np.eye(LINE.size) + SPACING * green
    response += reference.pair_matrix(lambda r: 2 / np.sqrt(r**2 + 1))
    psi = reference.split_steps(packet(LINE, 1, 0.8, 0.5), LINE**2 / 2, response, 1, 500)
    run = wigner.run(
        deck(10, 240, 7, 64, boundary=boundary),
        "initial={type='packet', center=[1], width=0.8, wavevector=[0.5]}",
        "potential.expression=x^2/2",
        "interaction={contact=1.5, pair='2/sqrt(r^2 + 1)'}",
        "poisson.background=0.05" if boundary == "periodic" else "poisson.background=0",
        "time={end=1, step=0.002}",
    )
    last = run.snapshot()
    assert shown(np.abs(last["w"] - wigner_function(psi, LINE, last["x"], last["kx"])).max()) < 1e-5
    assert np.ptp(run.observables["energy"]) < 1e-5
    assert not run.err


@pytest.mark.parametrize(
    ("dimension", "cells", "pair", "mean", "tolerance"),
    [
        (1, 40, "r^2", 2 * 0.8**2, 1e-7),
        (1, 40, "abs(r)", 2 * 0.8 / np.sqrt(np.pi), 1e-4),
        (1, 40, "exp(-(r/0.01)^2)/0.01", 1 / (2 * 0.8), 1e-4),
        (2, 30, "1/r", np.sqrt(np.pi) / (2 * 0.8), 1e-3),
        (3, 14, "1/r", 1 / (0.8 * np.sqrt(np.pi)), 5e-3),
    ],
)
def test_the_pair_energy_of_a_gaussian(wigner, dimension, cells, pair, mean, tolerance):
    """Cusps, 1/r and a pair narrower than a cell included."""
    text = cloud(dimension, cells, 10 if dimension == 3 else 24, "zero")
    run = wigner.run(text, f"interaction.pair={pair}", "output.w=false", "checkpoint.at_end=false")
    assert shown(run.observables["field_energy"][0] / (mean / 2)) == pytest.approx(1, abs=tolerance)


@pytest.mark.parametrize(
    ("scheme", "boundary", "layouts"),
    [("adams", "zero", [(2, "2"), (3, "k")]), ("strang", "periodic", [(4, "2x2"), (2, "k")])],
)
def test_layouts_and_restarts_agree(wigner, scheme, boundary, layouts):
    """The grid is large enough for two ranks to share the slabs."""
    text = (
        deck(4.5, 64, 4, 12, 2, boundary)
        + """
observables = ["variances", "negative_volume", "angular_momentum"]
columns = [{ name = "a", expression = "x*ky" }, { name = "b", expression = "kx^4" }]
[initial]
type = "eigenstate"
potential = "x^2 + 1.5*(y - 0.2)^2"
[[potential.charge]]
position = [0.3, 0.1]
charge = 2
[interaction]
contact = 1
pair = "1/r"
"""
    )
    settings = (f"method.scheme={scheme}", "method.shift=lagrange", "time.end=0.06")
    whole = wigner.run(text, *settings)
    for ranks, layout in layouts:
        cut = wigner.run(text, *settings, "--layout", layout, ranks=ranks, timeout=120)
        assert np.abs(cut.snapshot()["w"] - whole.snapshot()["w"]).max() < 1e-11
        for name in whole.observables.dtype.names:
            assert cut.observables[name] == pytest.approx(whole.observables[name], abs=1e-11)
    parts = wigner.run(text, *settings, "--max-steps", 3, status=None)
    wigner.run(text, *settings, "--restart", folder=parts.folder)
    assert np.array_equal(parts.snapshot()["w"], whole.snapshot()["w"])
    assert np.array_equal(parts.observables, whole.observables)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("interaction.pair=1/r", "give it a soft core"),
        ("interaction.pair=sqrt(3 - r)", "make it finite"),
        ("interaction.pair=exp(-x^2)", "interaction.pair"),
        ("method.scheme=split4", "cannot keep its fourth order with interaction.contact"),
    ],
)
def test_bad_interactions_are_refused(wigner, setting, message):
    assert message in wigner.check(SOLITON, setting, status=2).err
