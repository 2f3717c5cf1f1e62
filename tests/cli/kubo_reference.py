"""The conductance of a ballistic diode under a linear drop, by Kubo's formula.

The golden rule gives the power that electrons in scattering states take from a uniform field in the
inner layers. Nothing here shares code or a discretisation with the program.
"""

import numpy as np
from device_reference import AMPERES_PER_CM2, HBAR, Array, ComplexArray, Diode

States = tuple[ComplexArray, ComplexArray]


def _from_the_left(
    diode: Diode, energies: Array, band: Array, widths: Array, edges: tuple[float, float]
) -> States:
    """ψ and ψ' in the middle of each slice, normalised to δ(E − E'); 0 below the contact's edge."""
    scale = 2 * diode.mass / HBAR**2
    k_in, k_out = (np.sqrt(scale * (energies - edge) + 0j) for edge in edges)
    psi, slope = np.ones_like(k_out), 1j * k_out
    values, slopes = np.empty((2, band.size, energies.size), complex)
    for index in reversed(range(band.size)):
        k = np.sqrt(scale * (energies - band[index]) + 0j)
        cos, sin = np.cos(k * widths[index] / 2), np.sin(k * widths[index] / 2)
        for half in range(2):
            psi, slope = cos * psi - sin / k * slope, cos * slope + k * sin * psi
            if half == 0:
                values[index], slopes[index] = psi, slope
    norm = 2 / (psi + slope / (1j * k_in)) * np.sqrt(diode.mass / (2 * np.pi * HBAR**2 * k_in))
    norm[energies <= edges[0]] = 0
    return values * norm, slopes * norm


def conductance(diode: Diode, bias: float, terahertz: float, spacing: float = 1e-4) -> float:
    """In S/cm². `spacing`, in eV, must resolve the resonances."""
    start, end = diode.faces[1], diode.faces[-2]
    x, widths, owners = diode.slices(start, end, 0.1)
    edges = diode.contact_edges(bias)
    drop = edges[1] - diode.contacts[1].band_offset
    band = np.array([layer.band_offset for layer in owners]) + drop * (x - start) / (end - start)
    levels = [edge + level for edge, level in zip(edges, diode.fermi_levels, strict=True)]
    omega = 2e-3 * np.pi * terahertz
    quantum = HBAR * omega
    # The grid divides the quantum, so that the two energies of a transition sample alike.
    spacing = quantum / np.ceil(quantum / spacing)
    energies = np.arange(min(edges) + spacing / np.pi, max(levels) + 16 * diode.kt, spacing)

    def both_sides(at: Array) -> list[tuple[ComplexArray, ComplexArray, Array]]:
        left = _from_the_left(diode, at, band, widths, edges)
        psi, slope = _from_the_left(diode, at, band[::-1], widths[::-1], (edges[1], edges[0]))
        return [
            (*left, diode.supply(at - levels[0])),
            (psi[::-1], -slope[::-1], diode.supply(at - levels[1])),
        ]

    total = 0.0
    lower, upper = both_sides(energies), both_sides(energies + quantum)
    for psi, slope, filled in lower:
        for other, other_slope, other_filled in upper:
            flux = widths @ (other.conj() * slope - other_slope.conj() * psi) / (end - start)
            total += np.abs(HBAR / (2 * diode.mass) * flux) ** 2 @ (filled - other_filled)
    return float(AMPERES_PER_CM2 * np.pi / omega * total * spacing)
