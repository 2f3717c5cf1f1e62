"""Four- and six-dimensional phase space against independent answers."""

import os

import numpy as np
import pytest
from scipy.linalg import expm

from program import shown
from references import ELECTRON_MASS, evolve, packet

LEAN = ("checkpoint.at_end=false", "output.w=false")

PLANE = """
[physics]
units = "scaled"
hbar = 1
mass = [1, 2]
[grid]
x = { min = -7, max = 7, cells = 32 }
y = { min = -6, max = 6, cells = 28 }
kx = { min = -4, max = 4, cells = 32 }
ky = { min = -4, max = 4, cells = 25 }
[time]
end = 1
step = 0.1
[method]
scheme = "split4"
shift = "fourier"
[boundary]
x = "periodic"
y = "periodic"
[initial]
type = "packet"
center = [-1, 0.5]
width = [1, 0.9]
wavevector = [0.8, 0]
"""


def schroedinger_density(last, start, potential, masses, end, **units):
    """On the run's nodes, from a box that is twice as wide and twice as fine."""
    nodes = [last["x"], last["y"]]
    margins = [len(x) for x in nodes]
    axes = [
        x[0] + (x[1] - x[0]) / 2 * np.arange(-n, 3 * n) for x, n in zip(nodes, margins, strict=True)
    ]
    x, y = np.meshgrid(*axes, indexing="ij")
    psi = evolve(start(x, y), axes, potential(x, y), masses, end, 40, **units)
    return np.abs(psi[margins[0] : 3 * margins[0] : 2, margins[1] : 3 * margins[1] : 2]) ** 2


def test_scatter2d(wigner):
    result = wigner.run("scatter2d", *LEAN, ranks=2)
    last = result.snapshot()
    exact = schroedinger_density(
        last,
        lambda x, y: packet(x, -6, 2, 0.7) * packet(y, 1, 2, 0),
        lambda x, y: 0.2 * np.exp(-(x**2 + y**2) / 8),
        [0.067 * ELECTRON_MASS] * 2,
        7,
    )
    assert exact.max() == pytest.approx(0.010123, abs=1e-6)
    assert shown(np.abs(last["density"] - exact).max() / exact.max()) < 5e-4
    means = result.observables[-1]
    assert shown([means["mean_x"], means["mean_y"]]) == pytest.approx([1.6740, 1.2609], abs=2e-3)


def test_a_mixed_third_derivative_with_unequal_masses(wigner):
    last = wigner.run(PLANE, "potential.expression=sin(x)*cos(y)", *LEAN).snapshot()
    exact = schroedinger_density(
        last,
        lambda x, y: packet(x, -1, 1, 0.8) * packet(y, 0.5, 0.9, 0),
        lambda x, y: np.sin(x) * np.cos(y),
        [1, 2],
        1,
        hbar=1,
    )
    assert shown(np.abs(last["density"] - exact).max() / exact.max()) < 1e-4


@pytest.mark.parametrize("shift", ["spline", "lagrange"])
def test_a_separable_run_is_the_product_of_two_lines(wigner, shift):
    common = (
        "method.scheme=strang",
        f"method.shift={shift}",
        "time.end=0.4",
        "checkpoint.at_end=false",
    )
    potentials = ["exp(-x^2)", "0.3*x"]
    plane = wigner.run(
        PLANE,
        "boundary.x=zero",
        f"potential.expression={potentials[0]} + {potentials[1].replace('x', 'y')}",
        "potential.barrier=[{y=[0, 1], height=0.4}]",
        *common,
    )

    def line(mass, x, kx, boundary, start, potential):
        return wigner.run(
            PLANE,
            f"physics.mass={mass}",
            f"grid={{x={{min=-{x[0]}, max={x[0]}, cells={x[1]}}}}}",
            f"grid.kx={{min=-4, max=4, cells={kx}}}",
            f"boundary={{x='{boundary}'}}",
            "initial={{type='packet', center=[{}], width=[{}], wavevector=[{}]}}".format(*start),
            f"potential={potential}",
            *common,
        ).snapshot()["w"]

    first = line(1, (7, 32), 32, "zero", (-1, 1, 0.8), f"{{expression='{potentials[0]}'}}")
    barrier = "barrier=[{x=[0, 1], height=0.4}]"
    second_potential = f"{{expression='{potentials[1]}', {barrier}}}"
    second = line(2, (6, 28), 25, "periodic", (0.5, 0.9, 0), second_potential)
    assert np.abs(plane.snapshot()["w"] - np.einsum("ax,by->abxy", first, second)).max() < 1e-12


def test_oscillator3d_follows_the_classical_flow(wigner):
    """A tenth of the deck's time, unless WIGNER_FULL is set."""
    shorter = () if "WIGNER_FULL" in os.environ else ("time.end=0.025",)
    result = wigner.run("oscillator3d", *shorter, "checkpoint.at_end=false", ranks=2)
    assert shown(oscillator_error(result.snapshot())) < 2e-3


def oscillator_error(last):
    stiffness = np.array([[1, 0.2, 0], [0.2, 1, -0.1], [0, -0.1, 1]])
    flow = np.block([[np.zeros((3, 3)), -stiffness], [np.eye(3), np.zeros((3, 3))]])
    nodes = np.ix_(*(last[name] for name in ("kx", "ky", "kz", "x", "y", "z")))
    centre = [0, 0.5, -0.3, 0.6, -0.4, 0.2]
    weights = [2 * 0.7**2] * 3 + [1 / (2 * 0.7**2)] * 3
    exponent = np.zeros_like(last["w"])
    for row, mean, weight in zip(expm(-last["time"] * flow), centre, weights, strict=True):
        terms = [np.sqrt(weight) * c * node for c, node in zip(row, nodes, strict=True)]
        offset = sum(terms[:3], -np.sqrt(weight) * mean) + sum(terms[3:])
        exponent += np.square(offset, out=offset)
    return np.abs(last["w"] - 8 * np.exp(-exponent)).max()
