"""The one-dimensional decks of inputs/ against independent answers."""

from functools import cache

import numpy as np
import pytest

from program import shown
from references import (
    ELECTRON_MASS,
    HBAR,
    evolve,
    packet,
    right_half,
    transmission,
    wigner_function,
)

MASS = 0.0665 * ELECTRON_MASS
BOX = np.linspace(-128, 128, 1024, endpoint=False)
LEAN = ("checkpoint.at_end=false", "output.every=100")


@cache
def scattered(height, end=20):
    barrier = height * np.exp(-(BOX**2) / 2)
    return evolve(packet(BOX, -30, 2.825, 1.4), [BOX], barrier, [MASS], end, 50 * end)


def first_packet(x, k):
    return 2 * np.exp(-((x + 30) ** 2) / (2 * 2.825**2) - 2 * 2.825**2 * (k - 1.4) ** 2)


def schroedinger_error(result, height):
    last = result.snapshot()
    return np.abs(last["w"] - wigner_function(scattered(height), BOX, last["x"], last["kx"])).max()


def transmitted(result):
    last = result.snapshot()
    return right_half(last["x"], last["density"])


def test_the_reference_has_the_published_transmissions():
    found = [right_half(BOX, np.abs(scattered(height)) ** 2) for height in (0.3, 1.3, 2.3)]
    assert found == pytest.approx([0.992274, 0.391732, 0.019752], abs=1e-5)


def test_free_flight(wigner):
    last = wigner.run("barrier", "parameters.H=0", *LEAN).snapshot()
    k = last["kx"][:, None]
    assert shown(np.abs(last["w"] - first_packet(last["x"] - HBAR * k / MASS * 20, k)).max()) < 6e-5


@pytest.mark.parametrize(("height", "limit"), [(0.3, 1.2e-4), (1.3, 3e-3), (2.3, 4e-3)])
def test_barrier(wigner, height, limit):
    result = wigner.run("barrier", f"parameters.H={height}", *LEAN, ranks=2)
    assert shown(schroedinger_error(result, height)) < limit
    exact = right_half(BOX, np.abs(scattered(height)) ** 2)
    assert shown(transmitted(result)) == pytest.approx(exact, abs=5e-4)
    assert result.summary["warnings"] == []


def test_barrier_at_longer_steps_errs_at_third_order(wigner):
    errors = [
        schroedinger_error(wigner.run("barrier", f"time.step={step}", *LEAN), 1.3)
        for step in (0.1, 0.2)
    ]
    assert shown(errors) == pytest.approx([1.4e-2, 1.0e-1], rel=0.15)


def test_barrier_precise(wigner):
    assert shown(schroedinger_error(wigner.run("barrier_precise"), 1.3)) < 1e-6


@pytest.mark.parametrize(("tau", "expected"), [(1, 0.9010), (3, 0.3980), (10, 0.1116)])
def test_barrier_with_relaxation(wigner, tau, expected):
    """The figures are a separate numpy program's, by the same method at a quarter of the step."""
    collisions = ("collisions.model=relaxation", f"collisions.tau={tau}")
    result = wigner.run("barrier", "parameters.H=2.3", *collisions, *LEAN)
    assert shown(transmitted(result)) == pytest.approx(expected, abs=1e-3)


def test_rectangle(wigner):
    k = np.linspace(0.2, 2.6, 2001)
    exact = np.average(
        transmission(k, 1.3, 1, MASS), weights=np.exp(-2 * 2.825**2 * (k - 1.4) ** 2)
    )
    assert exact == pytest.approx(0.57509, abs=1e-5)
    result = wigner.run("rectangle", *LEAN)
    assert shown(transmitted(result)) == pytest.approx(exact, abs=5e-4)
    assert set(result.snapshot()["potential"]) == {0, 1.3}


def test_fokker_planck_reaches_the_thermal_state(wigner):
    last = wigner.run("fokker_planck").snapshot()
    thermal = np.exp(-(last["x"] ** 2 + last["kx"][:, None] ** 2) / 1.6) / 0.8
    assert shown(np.abs(last["w"] - thermal).max()) < 1e-5


def test_one_velocity_for_all_k_leaves_relaxation_nothing_to_do(wigner):
    """The paper's Eq. 37."""
    settings = (
        "physics.velocity=hbar*1.4/m",
        "collisions={model='relaxation', tau=1}",
        "potential.expression=0",
    )
    grid = (
        "grid.x={min=-50, max=50, cells=1000}",
        "grid.kx={min=0, max=2.8, cells=32}",
        "method.shift=lagrange",
    )
    last = wigner.run("barrier", *settings, *grid, *LEAN).snapshot()
    exact = first_packet(last["x"] - HBAR * 1.4 / MASS * 20, last["kx"][:, None])
    assert shown(np.abs(last["w"] - exact).max()) < 1e-8


SMALL_DOMAIN = (
    "grid.x={min=-48, max=24, cells=360}",
    "grid.kx={min=-4, max=4, cells=128}",
    "initial.center=[-20]",
    "absorber.width=10",
    "time.end=60",
    "method.shift=lagrange",
)


@pytest.mark.parametrize("scheme", ["adams", "strang"])
@pytest.mark.parametrize("boundary", ["zero", "periodic"])
def test_a_packet_leaves_through_the_absorber_unreflected(wigner, scheme, boundary):
    settings = ("parameters.H=0", f"method.scheme={scheme}", f"boundary.x={boundary}")
    last = wigner.run("barrier_precise", *SMALL_DOMAIN, *settings).observables[-1]
    assert shown(abs(last["mass"]) + abs(last["escaped_x_min"])) < 1e-4
    assert shown(last["escaped_x_max"]) == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize("ranks", [1, 2, 3])
def test_the_absorbers_count_transmission_and_reflection(wigner, ranks):
    last = wigner.run("barrier_precise", *SMALL_DOMAIN, "boundary.x=zero", ranks=ranks).observables[
        -1
    ]
    exact = right_half(BOX, np.abs(scattered(1.3, end=40)) ** 2)
    assert shown(last["escaped_x_max"]) == pytest.approx(exact, abs=1e-4)
    assert shown(last["escaped_x_min"]) == pytest.approx(1 - exact, abs=1e-4)


def test_a_cat_state_keeps_its_purity_and_a_mixture_has_half(wigner):
    packets = (
        "[{center=[-9], width=[1.5], wavevector=[1]}, {center=[9], width=[1.5], wavevector=[-1]}]"
    )

    def run(kind):
        initial = f"initial={{type='{kind}', packets={packets}}}"
        return wigner.run("barrier_precise", initial, "time.end=5")

    cat, mixture = run("superposition"), run("mixture")
    assert cat.observables["purity"] == pytest.approx(1, abs=1e-9)
    assert mixture.observables["purity"] == pytest.approx(0.5, abs=1e-9)
    start = (packet(BOX, -9, 1.5, 1) + packet(BOX, 9, 1.5, -1)) / np.sqrt(2)
    psi = evolve(start, [BOX], 1.3 * np.exp(-(BOX**2) / 2), [MASS], 5, 300)
    last = cat.snapshot()
    assert shown(np.abs(last["w"] - wigner_function(psi, BOX, last["x"], last["kx"])).max()) < 1e-5


def test_contacts_fill_an_empty_channel_with_their_density(wigner):
    contact = "{type='fermi-dirac', density=1e-3}"
    result = wigner.run(
        "../tests/decks/open",
        f"inflow.x_min={contact}",
        "inflow.x_max={type='expression', w='0'}",
        "potential.expression=0",
        "method={scheme='strang', shift='lagrange'}",
        "grid.kx={min=-1.6125, max=1.5875, cells=128}",
        "time={end=20000, step=200}",
        "output.every=1e6",
    )
    assert result.snapshot()["density"] == pytest.approx(0.5e-3, rel=1e-6)
