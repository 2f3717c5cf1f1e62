"""Levels and mean fields by dense matrices and split steps, with ħ = m = 1."""

import numpy as np

from references import wigner_function

LINE = np.linspace(-16, 16, 384, endpoint=False)
SPACING = LINE[1] - LINE[0]


def second_derivative(size, spacing):
    """Colbert and Miller's, for an unbounded grid."""
    offsets = np.subtract.outer(np.arange(size), np.arange(size))
    matrix = -2 * (-1.0) ** offsets / np.where(offsets == 0, 1, offsets) ** 2
    np.fill_diagonal(matrix, -(np.pi**2) / 3)
    return matrix / spacing**2


def levels(potential, kinetic=None):
    """The energies, and the normalised wave functions on LINE as rows."""
    if kinetic is None:
        kinetic = -second_derivative(LINE.size, SPACING) / 2
    energies, waves = np.linalg.eigh(kinetic + np.diag(potential))
    return energies, waves.T / np.sqrt(SPACING)


def band_matrix(band):
    k = 2 * np.pi * np.fft.fftfreq(LINE.size, SPACING)
    return np.fft.ifft(band(k)[:, None] * np.fft.fft(np.eye(LINE.size), axis=0), axis=0)


def populations(energies, temperature):
    weights = np.exp((energies[0] - energies) / temperature)
    return weights[weights > 1e-12] / weights.sum()


def mixture(weights, waves, snapshot):
    return sum(
        weight * wigner_function(wave, LINE, snapshot["x"], snapshot["kx"])
        for weight, wave in zip(weights, waves, strict=False)
    )


def pair_matrix(pair):
    return SPACING * pair(np.abs(np.subtract.outer(LINE, LINE)))


def split_steps(psi, potential, response, duration, steps):
    """The mean-field equation, whose potential gains response @ |ψ|²."""
    k = 2 * np.pi * np.fft.fftfreq(LINE.size, SPACING)
    step = duration / steps
    drift = np.exp(-0.5j * step * k**2)
    for _ in range(steps):
        psi = psi * np.exp(-0.5j * step * (potential + response @ np.abs(psi) ** 2))
        psi = np.fft.ifft(drift * np.fft.fft(psi))
        psi = psi * np.exp(-0.5j * step * (potential + response @ np.abs(psi) ** 2))
    return psi


def self_consistent(potential, response, temperature, mixing):
    """The weights and waves whose density makes their own potential, by plain mixing."""
    near = np.abs(LINE) < 7
    kinetic = -second_derivative(near.sum(), SPACING) / 2
    density = np.zeros(LINE.size)
    for _ in range(500):
        energies, parts = np.linalg.eigh(kinetic + np.diag((potential + response @ density)[near]))
        weights = populations(energies, temperature)
        waves = np.zeros((weights.size, LINE.size))
        waves[:, near] = parts.T[: weights.size] / np.sqrt(SPACING)
        change = weights @ waves**2 - density
        if np.abs(change).max() < 1e-9:
            return weights, waves
        density += mixing * change
    raise AssertionError("the reference did not converge")


def deck(reach, cells, k_reach, k_cells, dimension=1, boundary="periodic", units=None):
    """All but the state and the potential."""
    axes = "xyz"[:dimension]
    lines = ["[physics]", units or 'units = "scaled"\nhbar = 1', "[grid]"]
    for a in axes:
        lines.append(f"{a} = {{ min = {-reach}, max = {reach}, cells = {cells} }}")
        lines.append(f"k{a} = {{ min = {-k_reach}, max = {k_reach}, cells = {k_cells} }}")
    lines += ["[boundary]", *(f'{a} = "{boundary}"' for a in axes)]
    shift = "fourier" if boundary == "periodic" else "lagrange"
    lines += ["[method]", 'scheme = "strang"', f'shift = "{shift}"']
    return "\n".join([*lines, "[time]", "end = 0.01", "step = 0.01", "[output]", "every = 1e3\n"])
