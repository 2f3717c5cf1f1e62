"""Decks with no grid, step or method, each with an independent answer."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import h5py
import numpy as np
from scipy.linalg import circulant, eigh
from scipy.special import erfc

from accuracy_references import (
    ChargedBox,
    Gaussian,
    Mixed,
    PlasmaWave,
    Ring,
    RoughPotential,
    Schrodinger,
    packet,
)

HBAR, GAAS = 0.658211899, 0.067 * 5.68562966
SCALED = "physics = { units = 'scaled', hbar = 1 }\n"
NANO = "physics.mass = 0.067\n"
RUBIDIUM = 1.054571817e-34 / 1.44e-25  # ħ/m
GROUND = 0.5**0.5


@dataclass(frozen=True)
class Problem:
    deck: str
    make_answer: Callable
    tolerances: tuple = (1e-2, 1e-4, 1e-6)

    def write(self, folder):
        """The deck's path, with the table that it may name."""
        if "atom.txt" in self.deck:
            ring, psi = atom()
            x = np.linspace(-40, 40, 8001)
            values = np.exp(1j * np.outer(x - ring.x[0], ring.k)) @ np.fft.fft(psi) / psi.size
            np.savetxt(folder / "atom.txt", np.c_[x, values.real])
        (folder / "problem.toml").write_text(self.deck)
        return folder / "problem.toml"


@cache
def answer_of(problem):
    return problem.make_answer()


def true_error(problem, folder, deck):
    """The largest of w and of the density over the snapshots, as a share of the peak at the time,
    between any absorbing layers."""
    worst = 0
    for path in sorted(folder.glob("snapshot_*.h5")):
        with h5py.File(path) as file:
            names = [name for name in "xyz" if name in file]
            x, density, time = (
                [file[n][...] for n in names],
                file["density"][...],
                file.attrs["time"],
            )
            w = file["w"][...] if "w" in file else None
            k = [np.zeros(1) if w is None else file["k" + name][...] for name in names]
        widths = deck.get("absorber", {}).get("width", [0] * len(names))
        top = np.unravel_index(density.argmax(), density.shape)
        picks = []
        for axis, width, densest in zip(x, widths, top, strict=True):
            # Beyond one dimension, a lattice of the places through the densest.
            stride = -(-axis.size // {1: axis.size, 2: 12, 3: 4}[len(x)])
            nodes = np.arange(densest % stride, axis.size, stride)
            picks.append(
                nodes[(axis[nodes] >= axis[0] + width) & (axis[nodes] <= axis[-1] - width)]
            )
        x, picks = [axis[pick] for axis, pick in zip(x, picks, strict=True)], np.ix_(*picks)
        exact_w, exact_density = answer_of(problem)(time, x, k)
        worst = max(worst, np.abs(density[picks] - exact_density).max() / density.max())
        if w is not None:
            worst = max(worst, np.abs(w[(..., *picks)] - exact_w).max() / np.abs(w).max())
    return worst


def faults_of(summary, error):
    """What a run with this true error has promised and not kept."""
    stated = summary["accuracy"]
    promises = {
        "the error is above the tolerance": error < stated["tolerance"],
        "the estimate is below a fifth of the error": error / 5 < stated["estimated_error"],
        "the estimate is above the tolerance": stated["met"],
    }
    return [fault for fault, is_kept in promises.items() if not is_kept] + summary["warnings"]


def one_packet(center, width, wavevector):
    shape = f"center = {center}, width = {width}, wavevector = {wavevector}"
    return f"initial = {{ type = 'packet', {shape} }}\n"


def packets(kind, *each):
    entries = ", ".join(
        f"{{ center = [{c}], width = [{s}], wavevector = [{k}] }}" for c, s, k in each
    )
    return f"initial = {{ type = '{kind}', packets = [{entries}] }}\n"


def timed(end, snapshots=2):
    return f"time.end = '{end}'\noutput.every = '({end})/{snapshots}'\ncheckpoint.at_end = false\n"


def potential(formula):
    return f"potential.expression = '{formula}'\n"


def parabola(mass=1.0, hbar=1.0):
    return lambda *k: hbar**2 * sum(component**2 for component in k) / (2 * mass)


def wave(center, width, wavevector):
    return lambda x: packet(x, center, width, wavevector)


def box(half_width, height):
    return lambda q: 2 * height * half_width * np.sinc(q * half_width / np.pi)


def vee(half_length):
    """The transform of |x| on a ring, but for a constant."""
    return lambda q: -(half_length**2) * np.sinc(q * half_length / (2 * np.pi)) ** 2


def soft_coulomb(x):
    return -1 / np.sqrt(x**2 + 1.37)


@cache
def atom():
    ring = Ring(50, 512)
    kinetic = circulant(np.fft.ifft(ring.k**2 / 2).real)
    return ring, eigh(kinetic + np.diag(soft_coulomb(ring.x)), subset_by_index=(0, 0))[1][:, 0]


def laser():
    end = 8 * np.pi / 0.06
    return Schrodinger(
        Ring(800, 8192),
        [lambda x: np.pad(atom()[1], (8192 - 512) // 2)],
        lambda x, t: soft_coulomb(x) + 0.04 * x * np.sin(0.06 * t) * np.sin(np.pi * t / end) ** 2,
        parabola(),
        step=0.04,
    )


def between_contacts():
    thermal = 8.617333262e-5 * 300

    def w(x, k):
        level = (np.where(x < 0, 0.08, 0.05) - parabola(GAAS, HBAR)(k)) / thermal
        supply = GAAS * thermal / (np.pi * HBAR**2) * np.logaddexp(0, level)
        return supply * erfc((15 - abs(x)) / 5) / 2

    return Mixed(
        Ring(640, 1024), w, lambda x: 0.1 * np.exp(-(x**2) / 8), parabola(GAAS, HBAR), HBAR
    )


def on_a_bump():
    bump = lambda x, _: 1.3 * np.exp(-(x**2) / 2)  # noqa: E731
    return Schrodinger(Ring(400, 4096), [wave(-25, 3, 1.4)], bump, parabola(GAAS, HBAR), HBAR, 5e-3)


BUMP = NANO + one_packet([-25], [3], [1.4]) + potential("1.3*exp(-x^2/2)")
LASER = (
    SCALED
    + timed("8*pi/0.06")
    + "absorber = {}\ninitial = { type = 'wavefunction', file = 'atom.txt' }\n"
    + potential("-1/sqrt(x**2 + 1.37) + 0.04*x*sin(0.06*t)*sin(0.0075*t)**2")
)

PROBLEMS = {
    "free": Problem(
        NANO + timed(40) + one_packet([10], [2], [-0.8]),
        lambda: Gaussian([-0.8, 10], [1 / 16, 4], [[0, 0], [HBAR / GAAS, 0]]),
    ),
    "cat": Problem(
        SCALED
        + timed("20*pi", 3)
        + packets("superposition", (-3, GROUND, 0), (3, GROUND, 0))
        + potential("x^2/2"),
        lambda: Schrodinger(
            Ring(24, 512),
            [lambda x: packet(x, -3, GROUND, 0) + packet(x, 3, GROUND, 0)],
            lambda x, _: x**2 / 2,
            parabola(),
            step=4e-3,
        ),
    ),
    "driven_well": Problem(
        "physics = { units = 'scaled', hbar = 0.5 }\n"
        + timed(4)
        + one_packet([-3], [0.25], [16])
        + potential("0.5*x^4 - 10*x^2 + 10*x*cos(6.07*t)"),
        lambda: Schrodinger(
            Ring(16, 2048),
            [wave(-3, 0.25, 16)],
            lambda x, t: (
                np.minimum(0.5 * x**4, 4000)
                - 10 * np.minimum(x**2, 89.4)
                + 10 * x * np.cos(6.07 * t)
            ),
            parabola(1, 0.5),
            0.5,
            2.5e-4,
        ),
    ),
    "quartic": Problem(
        SCALED + timed(10) + one_packet([1.5], [GROUND], [0]) + potential("0.5*x**4"),
        lambda: Schrodinger(
            Ring(16, 1024), [wave(1.5, GROUND, 0)], lambda x, _: 0.5 * x**4, parabola(), step=5e-4
        ),
    ),
    "laser": Problem(LASER, laser, (1e-2,)),
    "laser_density": Problem(LASER + "output.w = false\n", laser, (1e-2, 1e-4)),
    "relativistic": Problem(
        "physics = { units = 'scaled', hbar = 1, dispersion = 'sqrt(1 + kx^2)' }\n"
        + timed(10)
        + one_packet([2], [GROUND], [0])
        + potential("x^2/2"),
        lambda: Schrodinger(
            Ring(40, 2048), [wave(2, GROUND, 0)], lambda x, _: x**2 / 2, lambda k: np.sqrt(1 + k**2)
        ),
    ),
    "bump": Problem(BUMP + timed(20), on_a_bump),
    "bump_with_layers": Problem(BUMP + timed(24) + "absorber = {}\n", on_a_bump, (1e-2, 1e-4)),
    "sharp_barrier": Problem(
        NANO
        + timed(16)
        + one_packet([-12], [2], [0.7])
        + "potential.barrier = [{ x = [-1, 1], height = 0.2 }]\n",
        lambda: RoughPotential(
            Ring(120, 2048), wave(-12, 2, 0.7), box(1, 0.2), parabola(GAAS, HBAR), HBAR
        ),
        (1e-2, 2e-3),
    ),
    "mixture_in_a_box": Problem(
        SCALED
        + timed(6)
        + "grid.x = { min = -9, max = 9 }\n"
        + packets("mixture", (-2, 0.6, 0), (1, 0.8, 1))
        + potential("x^2/2 + 2*exp(-x^2)"),
        lambda: Schrodinger(
            Ring(24, 512),
            [wave(-2, 0.6, 0), wave(1, 0.8, 1)],
            lambda x, _: x**2 / 2 + 2 * np.exp(-(x**2)),
            parabola(),
            step=2e-3,
        ),
    ),
    "plasma": Problem(
        SCALED
        + timed(20)
        + "grid.x = { min = 0, max = '4*pi' }\nboundary.x = 'periodic'\npoisson.background = 1\n"
        + "initial = { type = 'expression', w = 'sqrt(2*pi)*exp(-kx^2/2)*(1 + 0.05*cos(x/2))' }\n",
        lambda: PlasmaWave(0.5, 0.05),
    ),
    "bath": Problem(
        "physics = { units = 'scaled', hbar = 1, temperature = 2 }\n"
        + timed(8)
        + one_packet([2], [0.5], [1])
        + potential("x^2/2")
        + "collisions = { model = 'fokker-planck', tau = 4 }\n",
        lambda: Gaussian([1, 2], [1, 0.25], [[-0.25, -1], [1, 0]], [0.5, 0]),
    ),
    "coupled_2d": Problem(
        SCALED
        + timed(3, 1)
        + one_packet([1, -0.5], [0.6, 0.8], [0, 0.5])
        + potential("(x^2 + 1.5*y^2)/2 + 0.3*x*y"),
        lambda: Gaussian(
            [0, 0.5, 1, -0.5],
            [1 / 1.44, 1 / 2.56, 0.36, 0.64],
            [[0, 0, -1, -0.3], [0, 0, -0.3, -1.5], [1, 0, 0, 0], [0, 1, 0, 0]],
        ),
    ),
    "step": Problem(
        NANO
        + timed(10)
        + one_packet([-38], [2], [0.6])
        + "potential.barrier = [{ x = [-30, 1e6], height = 0.1 }]\n",
        lambda: RoughPotential(
            Ring(100, 1024), wave(-38, 2, 0.6), box(30, 0.1), parabola(GAAS, HBAR), HBAR
        ),
        (1e-2,),
    ),
    "contacts": Problem(
        (Path(__file__).parents[1] / "inputs/starters/open.toml").read_text(),
        between_contacts,
        (1e-2,),
    ),
    "kink": Problem(
        SCALED + timed(4) + one_packet([3], [0.7], [0]) + potential("abs(x)"),
        lambda: RoughPotential(Ring(32, 1024), wave(3, 0.7, 0), vee(32), parabola()),
        (1e-2, 1e-3),
    ),
    "level_in_a_well": Problem(
        NANO
        + timed(10)
        + "initial.type = 'eigenstate'\npotential.barrier = [{ x = [-4, 4], height = -0.3 }]\n",
        lambda: RoughPotential(Ring(40, 1024), None, box(4, -0.3), parabola(GAAS, HBAR), HBAR),
        (1e-2,),
    ),
    "morse_atomic": Problem(
        "physics = { units = 'atomic', mass = 918 }\n"
        + timed(600)
        + one_packet([0.3], [0.16], [0])
        + potential("0.17*(1 - exp(-1.03*x))^2"),
        lambda: Schrodinger(
            Ring(32, 2048),
            [wave(0.3, 0.16, 0)],
            lambda x, _: 0.17 * (1 - np.exp(-1.03 * np.maximum(x, -2))) ** 2,
            parabola(918),
            step=0.25,
        ),
        (1e-2, 1e-4),
    ),
    "trap_si": Problem(
        "physics = { units = 'si', mass = 1.44e-25 }\n"
        + timed(0.01)
        + one_packet([1e-6], [5e-7], [0])
        + potential("m*(600*x)^2/2"),
        lambda: Gaussian([0, 1e-6], [1e12, 25e-14], [[0, -(600**2) / RUBIDIUM], [RUBIDIUM, 0]]),
    ),
    "bloch": Problem(
        "physics = { units = 'scaled', hbar = 1, dispersion = '-cos(kx)' }\n"
        + timed(30)
        + one_packet([0], [3], [0])
        + potential("0.3*x"),
        lambda: Schrodinger(
            Ring(64, 1024), [wave(0, 3, 0)], lambda x, _: 0.3 * x, lambda k: -np.cos(k), step=0.02
        ),
    ),
    "charged_box": Problem(
        SCALED
        + timed(2)
        + "grid.x = { min = -12, max = 12 }\npoisson.permittivity = 1\n"
        + one_packet([1], [1], [0.5]),
        lambda: ChargedBox(Ring(24, 512), wave(1, 1, 0.5), 12),
        (1e-2, 1e-4),
    ),
    "cyclotron_2d": Problem(
        "physics = { units = 'scaled', hbar = 1, magnetic_field = 1 }\n"
        + timed(4, 1)
        + one_packet([0, 0], [1, 1], [1, 0]),
        lambda: Gaussian(
            [1, 0, 0, 0],
            [0.25, 0.25, 1, 1],
            [[0, -1, 0, 0], [1, 0, 0, 0], [1, 0, 0, 0], [0, 1, 0, 0]],
            shear=np.array([[0, 0, 0, -0.5], [0, 0, 0.5, 0], [0] * 4, [0] * 4]),
        ),
        (1e-2,),
    ),
    "trap_3d": Problem(
        SCALED
        + timed(1, 1)
        + one_packet([0.5, 0, 0], [0.7] * 3, [0, 0.5, 0])
        + potential("(x^2 + y^2 + z^2)/2"),
        lambda: Gaussian(
            [0, 0.5, 0, 0.5, 0, 0],
            [1 / 1.96] * 3 + [0.49] * 3,
            np.kron([[0, -1], [1, 0]], np.eye(3)),
        ),
        (3e-2,),
    ),
    "scatter_2d": Problem(
        NANO
        + timed(7, 1)
        + one_packet([-6, 1], [2, 2], [0.7, 0])
        + potential("0.2*exp(-(x^2 + y^2)/8)"),
        lambda: Schrodinger(
            Ring(64, 256),
            [lambda x, y: packet(x, -6, 2, 0.7) * packet(y, 1, 2, 0)],
            lambda x, y, _: 0.2 * np.exp(-(x**2 + y**2) / 8),
            parabola(GAAS, HBAR),
            HBAR,
            0.04,
            dimension=2,
        ),
        (1e-2, 1e-4),
    ),
}
