"""Stacks whose mass varies, by a staircase of transfer matrices and by the states of a large box.

Nothing here shares code or a discretisation with the program. Units are nm, fs and eV. A layer is
a dictionary of the deck's keys, with its figures given as numbers.
"""

import json
from dataclasses import dataclass

import numpy as np
from device_reference import (
    AMPERES_PER_CM2,
    BOLTZMANN,
    COULOMB,
    ELECTRON_MASS,
    HBAR,
    resolve_resonances,
)
from scipy import integrate, linalg, optimize, special


def layer(thickness, band_offset=0.0, mass=0.067, **more):
    return {"thickness": thickness, "band_offset": band_offset, "mass": mass, **more}


@dataclass
class Slices:
    """Flat pieces of band. The first and the last are the contacts."""

    width: np.ndarray
    edge: np.ndarray
    mass: np.ndarray
    inverse_gap: np.ndarray

    def mirrored(self):
        return Slices(*(values[::-1] for values in vars(self).values()))

    def threshold(self, i, k2):
        parabolic = HBAR**2 * k2 / (2 * self.mass[i])
        return self.edge[i] + 2 * parabolic / (1 + np.sqrt(1 + 4 * self.inverse_gap[i] * parabolic))

    def scatter(self, energies, k2=0.0):
        """For a unit wave from the left: its amplitude beyond, T, and |ψ|² amid each slice."""
        above = energies - self.edge[:, None]
        mass = self.mass[:, None] * (1 + above * self.inverse_gap[:, None])
        square = 2 * mass * above / HBAR**2 - k2
        half = self.width[:, None] / 2
        turn = square * half**2  # small, so short series give cos and sin
        cos = 1 - turn / 2 * (1 - turn / 12 * (1 - turn / 30))
        sin_by_k = half * (1 - turn / 6 * (1 - turn / 20 * (1 - turn / 42)))
        to_psi, to_flux = -mass * sin_by_k, square / mass * sin_by_k
        v_in, v_out = np.sqrt(square[[0, -1]] + 0j) / mass[[0, -1]]
        psi, flux = np.ones_like(v_out), 1j * v_out
        middles = np.empty(cos.shape, complex)
        for i in reversed(range(len(cos))):
            middles[i], flux = cos[i] * psi + to_psi[i] * flux, cos[i] * flux + to_flux[i] * psi
            psi = cos[i] * middles[i] + to_psi[i] * flux
            flux = cos[i] * flux + to_flux[i] * middles[i]
        amplitude = 2 / (psi + flux / (1j * v_in))
        weight = np.abs(amplitude) ** 2
        return amplitude, weight * v_out.real / v_in.real, np.abs(middles) ** 2 * weight


class Heterostructure:
    def __init__(self, layers, temperature=300):
        self.layers, self.temperature = layers, temperature
        self.kt = BOLTZMANN * temperature
        self.faces = np.cumsum([0] + [row["thickness"] for row in layers])
        self.fermi_levels = [self._neutral_level(row) for row in (layers[0], layers[-1])]
        self.left_level = layers[0]["band_offset"] + self.fermi_levels[0]

    def deck(self, biases, self_consistent=False, solver="wigner"):
        rows = "".join(
            "  { "
            + ", ".join(f"{key} = {json.dumps(value)}" for key, value in row.items())
            + " },\n"
            for row in self.layers
        )
        return (
            f"[physics]\ntemperature = {self.temperature}\n[device]\nsolver = '{solver}'\n"
            f"self_consistent = {json.dumps(self_consistent)}\nbias = {biases}\n"
            f"layers = [\n{rows}]\n"
        )

    def filled(self, energies, level):
        return special.expit((level - energies) / self.kt)

    def _neutral_level(self, row):
        mass, gap = row["mass"] * ELECTRON_MASS, row.get("band_gap", np.inf)

        def density(level):
            energies = np.linspace(0, np.sqrt(max(level, 0) + 40 * self.kt), 4001) ** 2
            k = np.sqrt(2 * mass * energies * (1 + energies / gap)) / HBAR
            return integrate.simpson(k**2 * self.filled(energies, level), x=k) / np.pi**2

        return optimize.brentq(lambda level: density(level) - row["doping_cm3"] * 1e-21, -1, 2)

    def drop(self, bias):
        return self.left_level - bias - self.fermi_levels[1] - self.layers[-1]["band_offset"]

    def cut(self, start, end, width):
        """The centres of slices that straddle no face, the slices, and the layer of each."""
        faces = np.array([start, *self.faces[1:-1], end])
        counts = np.maximum(np.ceil(np.diff(faces) / width - 1e-9).astype(int), 1)
        owners = np.repeat(np.arange(len(self.layers)), counts)
        shares = np.concatenate([(np.arange(count) + 0.5) / count for count in counts])

        def graded(key):
            left = np.array([row[key] for row in self.layers])
            right = np.array([row.get(key + "_to", row[key]) for row in self.layers])
            return left[owners] + shares * (right - left)[owners]

        slices = Slices(
            (np.diff(faces) / counts)[owners],
            graded("band_offset"),
            graded("mass") * ELECTRON_MASS,
            1 / self.figures("band_gap", np.inf)[owners],
        )
        return faces[owners] + shares * np.diff(faces)[owners], slices, owners

    def figures(self, key, default):
        return np.array([row.get(key, default) for row in self.layers], dtype=float)

    def linear_drop(self, bias, width=0.2):
        start, end = self.faces[1], self.faces[-2]
        x, slices, _ = self.cut(start, end, width)
        slices.edge += self.drop(bias) * (x - start) / (end - start)
        return slices

    def transverse(self, slices, depth, count):
        """Gauss's nodes in k², with their weights in states per nm², for both spins."""
        knee, top = max(depth, 0) + 3 * self.kt, max(depth, 0) + 18 * self.kt
        mass, inverse_gap = slices.mass[0], slices.inverse_gap[0]
        ends = [
            2 * mass * energy * (1 + energy * inverse_gap) / HBAR**2 for energy in (0, knee, top)
        ]
        for start, end, nodes in zip(ends, ends[1:], (count, 5), strict=False):
            for node, weight in zip(*special.roots_sh_legendre(nodes), strict=True):
                yield start + node * (end - start), weight * (end - start) / (2 * np.pi)

    def current_through(self, slices, bias, modes=8):
        """Landauer's current in A/cm², summed over transverse momentum."""
        level = self.left_level + max(-bias, 0)
        if bias < 0:
            slices = slices.mirrored()
        flow = 0
        for k2, states in self.transverse(slices, level - slices.edge[0], modes):
            first = max(slices.threshold(0, k2), slices.threshold(-1, k2))
            last = max(first, level) + 30 * self.kt
            energies = resolve_resonances(
                first + (last - first) * np.linspace(1e-4, 1, 200) ** 2,
                lambda e, k2=k2: slices.scatter(e, k2)[0],
                turn=0.2,
            )
            window = self.filled(energies, level) - self.filled(energies, level - abs(bias))
            flow += states * integrate.simpson(slices.scatter(energies, k2)[1] * window, x=energies)
        return np.sign(bias) * AMPERES_PER_CM2 * flow / (2 * np.pi * HBAR)

    def tsu_esaki(self, bias, modes=8):
        return self.current_through(self.linear_drop(bias), bias, modes)

    def _settled_density(self, slices, level):
        """From the states of a box that reaches far into both contacts. The bands are parabolic."""
        pad = 60
        edge, mass = (np.pad(values, pad, "edge") for values in (slices.edge, slices.mass))
        width = np.pad(slices.width, pad, "linear_ramp", end_values=0.6)
        hops = HBAR**2 / (np.append(mass * width, 0) + np.append(0, mass * width))
        density = 0
        depth = level - edge.min()  # each subband's Fermi edge needs a node or two
        for k2, states in self.transverse(slices, depth, 8 + int(max(depth, 0) / self.kt)):
            energies, waves = linalg.eigh_tridiagonal(
                edge + HBAR**2 * k2 / (2 * mass) + (hops[:-1] + hops[1:]) / width,
                -hops[1:-1] / np.sqrt(width[:-1] * width[1:]),
                select="v",
                select_range=(-np.inf, max(level + 14 * self.kt, edge.min())),
            )
            density += states * waves**2 @ self.filled(energies, level) / width
        return density[pad:-pad]

    def _injected_density(self, slices, level):
        density = 0
        for k2, states in self.transverse(slices, level - slices.edge[0], 4):

            def energy(k, k2=k2):
                return slices.edge[0] + HBAR**2 * (k * k + k2) / (2 * slices.mass[0])

            top = (
                np.sqrt(2 * slices.mass[0] * (max(level - slices.edge[0], 0) + 14 * self.kt)) / HBAR
            )
            k = np.linspace(1e-5, top, 160)
            k = resolve_resonances(k, lambda q, k2=k2: slices.scatter(energy(q), k2)[0], 0.2)
            squares = slices.scatter(energy(k), k2)[2] * self.filled(energy(k), level)
            density += states * integrate.trapezoid(squares, x=k, axis=1) / (2 * np.pi)
        return density

    def schrodinger_poisson(self, bias, start, end, divide=None, width=0.2):
        """Positions, the band edge there, and the slices, with V fixed at `start` and `end`.

        Each contact fills the scattering states that enter from it. With `divide`, a place in an
        opaque barrier, each side is in equilibrium with its contact instead, bound states included.
        """
        x, flat, owners = self.cut(start, end, width)
        halves = flat.width / 2 / self.figures("permittivity", 12.9)[owners]
        links = 1 / (np.append(halves, 0) + np.append(0, halves))
        net = self.figures("doping_cm3", 0) - self.figures("acceptors_cm3", 0)
        fixed = 1e-21 * net[owners] * flat.width
        for face in np.flatnonzero(np.diff(owners)):
            sheet = 1e-14 * self.layers[owners[face + 1]].get("sheet_charge_cm2", 0)
            fixed[face : face + 2] += sheet * links[face + 1] * halves[[face + 1, face]]

        def biased(v):
            edge = flat.edge + v
            edge[[0, -1]] = flat.edge[[0, -1]] + [0, self.drop(bias)]
            return Slices(flat.width, edge, flat.mass, flat.inverse_gap)

        def electrons(v, divide):
            slices, levels = biased(v), (self.left_level, self.left_level - bias)
            if divide is None:
                from_right = self._injected_density(slices.mirrored(), levels[1])
                return self._injected_density(slices, levels[0]) + from_right[::-1]
            if bias == 0:
                return self._settled_density(slices, levels[0])
            # Past the barrier each side sees a wall, which keeps the other side's states out.
            density = 0
            for side, level in zip((x < divide, x >= divide), levels, strict=True):
                wall = slices.edge[np.searchsorted(x, divide)]
                walled = np.where(side, slices.edge, np.maximum(slices.edge, wall))
                density += self._settled_density(
                    Slices(flat.width, walled, flat.mass, flat.inverse_gap), level
                )
            return density

        def thomas_fermi(v):
            level = self.left_level - bias * (x > (divide or x.mean())) - flat.edge - v
            k = np.sqrt(2 * flat.mass * self.kt * np.logaddexp(0, level / self.kt)) / HBAR
            return k**3 / (3 * np.pi**2)

        def correction(v, density):
            imbalance = np.diff(links * np.diff([0, *v, self.drop(bias)]))
            imbalance -= COULOMB * (fixed - density * flat.width)
            fermi = HBAR**2 * (3 * np.pi**2 * density) ** (2 / 3) / (2 * flat.mass)
            response = density / np.hypot(self.kt, 2 * fermi / 3)
            diagonal = links[:-1] + links[1:] + COULOMB * flat.width * response
            return 0.05 * np.arcsinh(
                linalg.solveh_banded([-links[:-1], diagonal], imbalance) / 0.05
            )

        v = self.drop(bias) * np.clip((x - self.faces[1]) / (self.faces[-2] - self.faces[1]), 0, 1)
        for _ in range(300):
            v += 0.5 * correction(v, thomas_fermi(v))
        # Ballistic electrons would leave empty any dip of a poor guess, and so deepen it.
        for place in [x[flat.edge.argmax()], None] if divide is None else [divide]:
            with np.errstate(invalid="ignore"):  # SciPy's first test of the step divides ∞ by ∞
                v = optimize.anderson(
                    lambda v, place=place: correction(v, electrons(v, place)),
                    v,
                    alpha=1,
                    M=8,
                    f_tol=3e-5,
                    line_search=None,
                    maxiter=40,
                )
        return x, flat.edge + v, biased(v)

    def band_error(self, bias, x, band, **options):
        """The largest error of a band profile at its own nodes, and the reference's slices."""
        centres, exact, slices = self.schrodinger_poisson(bias, x[0], x[-1], **options)
        worst = 0
        for start, end in zip([x[0], *self.faces[1:-1]], [*self.faces[1:-1], x[-1]], strict=True):
            own = (centres > start) & (centres < end)
            inside = (x >= centres[own][0]) & (x <= centres[own][-1])
            errors = np.abs(band[inside] - np.interp(x[inside], centres[own], exact[own]))
            worst = max(worst, errors.max(initial=0))
        return worst, slices


def contact(doping=2e18, mass=0.067, band_offset=0.0, **more):
    return layer(35, band_offset, mass, doping_cm3=doping, **more)


def double_barrier(barrier, well, outer=None, temperature=300):
    outer = outer or contact()
    return Heterostructure([outer, barrier, well, barrier, outer], temperature)


ALGAAS = layer(2.8, 0.3, 0.092)
TWO_MASS = double_barrier(ALGAAS, layer(4.5))
# Each with the biases to try under a linear drop.
STACKS = {
    "InGaAs/AlAs": (
        double_barrier(layer(1.2, 1.2, 0.15), layer(4.5, 0, 0.043), contact(2e18, 0.043)),
        [0.2, 0.6],
    ),
    "graded": (
        Heterostructure(
            [contact(), layer(8, band_offset_to=0.2, mass_to=0.084), layer(2), contact()]
        ),
        [-0.1, 0.1],
    ),
    "unequal contact masses": (
        Heterostructure([contact(2e18, 0.043), layer(3, 0.25, 0.09), contact(1e18, 0.08, 0.05)]),
        [-0.1, 0.1],
    ),
    "superlattice": (
        Heterostructure(
            [
                contact(),
                *[layer(1.5, 0.25, 0.088), layer(4)] * 3,
                layer(1.5, 0.25, 0.088),
                contact(),
            ]
        ),
        [0.03, 0.12],
    ),
    "77 K": (double_barrier(ALGAAS, layer(4.5), temperature=77), [0.1, 0.22]),
}
KANE = double_barrier(
    layer(1.2, 1.2, 0.15, band_gap=3.0),
    layer(4.5, 0, 0.043, band_gap=0.75),
    contact(5e18, 0.043, band_gap=0.75),
)
SPACED = Heterostructure(
    [
        contact(1e18),
        layer(5),
        layer(3, 0.2, 0.085, permittivity=12.2),
        layer(5),
        layer(3, 0.2, 0.085, permittivity=12.2),
        layer(5),
        contact(1e18),
    ]
)


def _nitride():
    def gan(thickness, **more):
        return layer(thickness, 0, 0.2, permittivity=10.4, **more)

    aln = layer(2, 1.9, 0.32, permittivity=10.7, sheet_charge_cm2=6.5e13)
    below = {"sheet_charge_cm2": -6.5e13}
    doped = gan(20, doping_cm3=2e19)
    return Heterostructure([doped, gan(10), aln, gan(3, **below), aln, gan(6, **below), doped])


NITRIDE = _nitride()
