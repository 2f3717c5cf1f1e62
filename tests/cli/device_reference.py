"""Layered devices by the Schrödinger equation: Tsu–Esaki currents and Schrödinger–Poisson bands.

Nothing here shares code or a discretisation with the program. Units are nm, fs and eV.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import integrate, linalg, optimize

Array = NDArray[np.float64]
ComplexArray = NDArray[np.complex128]

HBAR = 0.658211899
ELECTRON_MASS = 5.68562966
BOLTZMANN = 8.61734279e-5
COULOMB = 18.0951
AMPERES_PER_CM2 = 1.602176634e10


@dataclass(frozen=True)
class Layer:
    thickness: float
    band_offset: float = 0.0
    doping_cm3: float = 0.0
    permittivity: float = 12.9


class Diode:
    def __init__(self, layers: list[Layer], mass: float = 0.067, temperature: float = 300) -> None:
        self.layers = layers
        self.relative_mass = mass
        self.temperature = temperature
        self.mass = mass * ELECTRON_MASS
        self.kt = temperature * BOLTZMANN
        self.faces = np.cumsum([0] + [layer.thickness for layer in layers])
        self.contacts = (layers[0], layers[-1])
        self.fermi_levels = [self._fermi_level(c.doping_cm3 * 1e-21) for c in self.contacts]

    def deck(self, biases: list[float], self_consistent: bool = False) -> str:
        """The same device as the program reads it."""
        rows = [
            ", ".join(f"{key} = {value!r}" for key, value in vars(layer).items())
            for layer in self.layers
        ]
        return (
            f"[physics]\nmass = {self.relative_mass}\ntemperature = {self.temperature}\n"
            f"[device]\nself_consistent = {str(self_consistent).lower()}\nbias = {biases}\n"
            "layers = [\n" + "".join(f"  {{ {row} }},\n" for row in rows) + "]\n"
        )

    def supply(self, above_fermi_level: Array) -> Array:
        scale = self.mass * self.kt / (np.pi * HBAR**2)
        return np.asarray(scale * np.logaddexp(0, -above_fermi_level / self.kt))

    def bulk_density(self, level: float) -> float:
        """The Fermi–Dirac integral over the three-dimensional density of states."""
        states = (2 * self.mass / HBAR**2) ** 1.5 / (2 * np.pi**2)
        top = max(level, 0) + 40 * self.kt
        filled, _ = integrate.quad(
            lambda e: np.sqrt(e) * np.exp(-np.logaddexp(0, (e - level) / self.kt)),
            0,
            top,
            epsabs=0,
            limit=200,
        )
        return float(states * filled)

    def _fermi_level(self, density: float) -> float:
        return float(optimize.brentq(lambda mu: self.bulk_density(mu) - density, -1, 2))

    def contact_edges(self, bias: float) -> tuple[float, float]:
        """The band edges of the contacts, with the right Fermi level `bias` below the left."""
        left = self.contacts[0].band_offset
        return left, left + self.fermi_levels[0] - bias - self.fermi_levels[1]

    def slices(self, start: float, end: float, width: float) -> tuple[Array, Array, list[Layer]]:
        """Centres, widths and layers of slices that never straddle an interface."""
        faces = np.array([start, *self.faces[1:-1], end])
        centres, widths, owners = [], [], []
        for layer, left, right in zip(self.layers, faces[:-1], faces[1:], strict=True):
            count = int(np.ceil((right - left) / width))
            for index in range(count):
                centres.append(left + (index + 0.5) * (right - left) / count)
                widths.append((right - left) / count)
                owners.append(layer)
        return np.array(centres), np.array(widths), owners

    def scatter(
        self, energies: Array, band: Array, widths: Array, edges: tuple[float, float]
    ) -> tuple[ComplexArray, Array, Array]:
        """For a unit wave from the left: its amplitude beyond, T, and |ψ|² in each slice."""
        scale = 2 * self.mass / HBAR**2
        k_in, k_out = (np.sqrt(scale * (energies - edge) + 0j) for edge in edges)
        psi, slope = np.ones_like(k_out), 1j * k_out
        densities = np.empty((len(band), len(energies)))
        for index in reversed(range(len(band))):
            square = scale * (energies - band[index])
            phase = square * (widths[index] / 2) ** 2  # small, so short series give cos and sin
            cos = 1 - phase / 2 * (1 - phase / 12 * (1 - phase / 30))
            sin_by_k = widths[index] / 2 * (1 - phase / 6 * (1 - phase / 20 * (1 - phase / 42)))
            for half in range(2):
                psi, slope = cos * psi - sin_by_k * slope, cos * slope + square * sin_by_k * psi
                if half == 0:
                    densities[index] = psi.real**2 + psi.imag**2
        amplitude = 2 / (psi + slope / (1j * k_in))
        weight = np.abs(amplitude) ** 2
        return amplitude, weight * k_out.real / k_in.real, densities * weight

    def current_through(self, band: Array, widths: Array, bias: float) -> float:
        """The Tsu–Esaki current of a sliced band profile, in A/cm²."""
        edges = self.contact_edges(bias)
        left_level = edges[0] + self.fermi_levels[0]
        top = max(band.max(), left_level, left_level - bias) + 20 * self.kt
        energies = max(edges) + (top - max(edges)) * np.linspace(1e-4, 1, 2000) ** 2
        energies = resolve_resonances(energies, lambda e: self.scatter(e, band, widths, edges)[0])
        net = self.supply(energies - left_level) - self.supply(energies - left_level + bias)
        transmission = self.scatter(energies, band, widths, edges)[1]
        flux = integrate.simpson(transmission * net, x=energies) / (2 * np.pi * HBAR)
        return float(AMPERES_PER_CM2 * flux)

    def tsu_esaki(self, bias: float) -> float:
        """The current when the potential drops linearly across the inner layers."""
        start, end = self.faces[1], self.faces[-2]
        x, widths, owners = self.slices(start, end, 0.1)
        drop = self.contact_edges(bias)[1] - self.contacts[1].band_offset
        offsets = np.array([layer.band_offset for layer in owners])
        return self.current_through(offsets + drop * (x - start) / (end - start), widths, bias)

    def _density_from_left(
        self, band: Array, widths: Array, edges: tuple[float, float], level: float
    ) -> Array:
        def energy(k: Array) -> Array:
            return edges[0] + (HBAR * k) ** 2 / (2 * self.mass)

        top = np.sqrt(2 * self.mass * (max(level, 0) + 14 * self.kt)) / HBAR
        k = resolve_resonances(
            np.linspace(1e-5, top, 500),
            lambda q: self.scatter(energy(q), band, widths, edges)[0],
            turn=0.15,
        )
        weights = self.supply(energy(k) - edges[0] - level) / (2 * np.pi)
        states = self.scatter(energy(k), band, widths, edges)[2]
        return np.asarray(integrate.trapezoid(states * weights, x=k, axis=1))

    def _equilibrium_density(self, band: Array, widths: Array, fermi_energy: float) -> Array:
        """From the eigenstates of a box that reaches far into both contacts."""
        pad = 160
        band, widths = np.pad(band, pad, "edge"), np.pad(widths, pad, "edge")
        hops = HBAR**2 / self.mass / (np.append(widths, 0) + np.append(0, widths))
        energies, states = linalg.eigh_tridiagonal(
            band + (hops[:-1] + hops[1:]) / widths,
            -hops[1:-1] / np.sqrt(widths[:-1] * widths[1:]),
            select="v",
            select_range=(-np.inf, fermi_energy + 14 * self.kt),
        )
        return np.asarray(states**2 @ self.supply(energies - fermi_energy) / widths)[pad:-pad]

    def schrodinger_poisson(
        self, bias: float, start: float, end: float, divide: float | None = None
    ) -> tuple[Array, Array, float]:
        """Positions, electrostatic energy and current, with V fixed at `start` and `end`.

        Each contact fills the scattering states that enter from it. With `divide`, the middle of an
        opaque barrier, each side is in equilibrium with its contact instead, bound states included.
        """
        x, widths, owners = self.slices(start, end, 0.25)
        offsets = np.array([layer.band_offset for layer in owners])
        donors = np.array([layer.doping_cm3 * 1e-21 for layer in owners])
        halves = widths / 2 / np.array([layer.permittivity for layer in owners])
        links = 1 / (np.append(halves, 0) + np.append(0, halves))
        edges = self.contact_edges(bias)
        drop = edges[1] - self.contacts[1].band_offset
        stiffness = [
            self.bulk_density(mu + 1e-3) / self.bulk_density(mu) for mu in self.fermi_levels
        ]
        response = np.log(max(stiffness)) / 1e-3

        def electrons(band: Array) -> Array:
            if divide is not None:
                level = edges[0] + self.fermi_levels[0]
                sides = [self._equilibrium_density(band, widths, level - b) for b in (0, bias)]
                return np.where(x < divide, *sides)
            from_right = self._density_from_left(
                band[::-1], widths[::-1], (edges[1], edges[0]), self.fermi_levels[1]
            )
            return (
                self._density_from_left(band, widths, edges, self.fermi_levels[0])
                + from_right[::-1]
            )

        def correction(v: Array) -> Array:
            density = electrons(offsets + v)
            imbalance = np.diff(links * np.diff([0, *v, drop]))
            imbalance -= COULOMB * widths * (donors - density)
            diagonal = links[:-1] + links[1:] + COULOMB * widths * response * density
            return np.asarray(linalg.solveh_banded([-links[:-1], diagonal], imbalance))

        v = drop * np.clip((x - self.faces[1]) / (self.faces[-2] - self.faces[1]), 0, 1)
        for _ in range(4):
            v += np.clip(correction(v), -self.kt, self.kt)
        with np.errstate(invalid="ignore"):  # SciPy's first test of the step divides ∞ by ∞
            v = optimize.anderson(
                correction, v, alpha=1, M=8, f_tol=2e-5, line_search=None, maxiter=40
            )
        return x, v, self.current_through(offsets + v, widths, bias)

    def band_error(
        self, bias: float, x: Array, band: Array, divide: float | None = None
    ) -> tuple[float, float]:
        """The largest error of a band profile at its own nodes, and the reference's current."""
        centres, v, current = self.schrodinger_poisson(bias, x[0], x[-1], divide)
        offsets = np.array([layer.band_offset for layer in self.layers])
        exact = np.interp(x, centres, v) + offsets[np.searchsorted(self.faces[1:-1], x)]
        off_the_steps = np.abs(x[:, None] - self.faces[1:-1]).min(axis=1) > 1e-6
        return float(np.abs(band - exact)[off_the_steps].max()), current


def resolve_resonances(
    nodes: Array, amplitude: Callable[[Array], ComplexArray], turn: float = 0.03
) -> Array:
    """Halves every interval over which the phase turns fast, as it does across a resonance."""
    values = amplitude(nodes)
    for _ in range(16):
        coarse = np.flatnonzero(np.abs(np.log(values[1:] / values[:-1])) > turn)
        if coarse.size == 0:
            break
        middles = (nodes[coarse] + nodes[coarse + 1]) / 2
        nodes = np.insert(nodes, coarse + 1, middles)
        values = np.insert(values, coarse + 1, amplitude(middles))
    return nodes
