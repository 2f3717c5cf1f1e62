"""Open and classical systems, solved without a Wigner equation."""

import numpy as np


def runge_kutta(slope, state, end, steps):
    h = end / steps
    for step in range(steps):
        t = step * h
        a = slope(state, t)
        b = slope(state + h / 2 * a, t + h / 2)
        c = slope(state + h / 2 * b, t + h / 2)
        state = state + h / 6 * (a + 2 * b + 2 * c + slope(state + h * c, t + h))
    return state


def oscillator_levels(x, count):
    """The eigenfunctions for hbar = m = omega = 1, along the first axis."""
    levels = [0 * x, np.pi**-0.25 * np.exp(-(x**2) / 2)]
    for n in range(1, count):
        levels.append(np.sqrt(2 / n) * x * levels[-1] - np.sqrt((n - 1) / n) * levels[-2])
    return np.array(levels[1:])


def damped_oscillator(rho, decay, quanta, end, steps):
    """The master equation in the number basis."""
    numbers = np.arange(len(rho))
    lower = np.diag(np.sqrt(numbers[1:]), 1)
    jumps = [np.sqrt(decay * (quanta + 1)) * lower, np.sqrt(decay * quanta) * lower.T]

    def slope(rho, _):
        return sum(j @ rho @ j.T - (j.T @ j @ rho + rho @ j.T @ j) / 2 for j in jumps)

    # The dissipator commutes with the oscillator's own turning.
    turn = np.exp(-1j * end * np.subtract.outer(numbers, numbers))
    return turn * runge_kutta(slope, rho, end, steps)


def wigner_of_matrix(rho, basis, x, k, reach):
    """w[k, x] of a density matrix in a basis, which gives its functions at any points."""
    eta = np.linspace(-reach, reach, 241)
    phases = np.exp(-1j * np.outer(k, eta)) * (eta[1] - eta[0])
    lines = [np.sum((rho.T @ basis(at + eta / 2)) * basis(at - eta / 2).conj(), 0) for at in x]
    return (phases @ np.transpose(lines)).real


def dephased_matrix(psi, box, potential, rate, end, steps):
    """rho(x, x') on a periodic box by split steps, extrapolated from two step lengths."""
    energies = (2 * np.pi * np.fft.fftfreq(len(box), box[1] - box[0])) ** 2 / 2
    first, second = np.meshgrid(box, box, indexing="ij")
    local = -1j * (potential(first) - potential(second)) - rate(
        (first + second) / 2, first - second
    )

    def run(count):
        half_kick = np.exp(end / count / 2 * local)
        drift = np.exp(-1j * end / count * np.subtract.outer(energies, energies))
        rho = np.outer(psi, psi.conj())
        for _ in range(count):
            rho = half_kick * np.fft.ifft2(drift * np.fft.fft2(half_kick * rho))
        return rho

    return (4 * run(2 * steps) - run(steps)) / 3


def band_evolution(psi, box, band, potential, end):
    """By diagonalising E(k) + V(x) on a periodic box, with hbar = 1."""
    waves = 2 * np.pi * np.fft.fftfreq(len(box), box[1] - box[0])
    kinetic = np.fft.ifft(band(waves)[:, None] * np.fft.fft(np.eye(len(box)), axis=0), axis=0)
    energies, states = np.linalg.eigh(kinetic + np.diag(potential(box)))
    return states @ (np.exp(-1j * end * energies) * (states.conj().T @ psi))


def magnetic_evolution(psi, box, field, center, potential, end, steps):
    """An electron in the symmetric gauge about a centre, on a square box, with hbar = m = e = 1."""
    x, y = np.meshgrid(box - center[0], box - center[1], indexing="ij")
    waves = 2 * np.pi * np.fft.fftfreq(len(box), box[1] - box[0])
    along_x = (waves[:, None] - field * y / 2) ** 2 / 2
    along_y = (waves[None, :] + field * x / 2) ** 2 / 2

    def slope(psi, _):
        kinetic = sum(
            np.fft.ifft(energy * np.fft.fft(psi, axis=axis), axis=axis)
            for axis, energy in enumerate((along_x, along_y))
        )
        return -1j * (kinetic + potential * psi)

    return runge_kutta(slope, psi, end, steps)


def gaussian(mean, covariance, axes):
    """w of mass 1, for a mean and covariance in the order of the axes."""
    offsets = np.stack(np.meshgrid(*axes, indexing="ij"), -1) - mean
    exponent = np.sum(offsets @ np.linalg.inv(covariance) * offsets, -1)
    return np.exp(-exponent / 2) / np.sqrt(np.linalg.det(covariance))


def linear_flow(drift, diffusion, mean, covariance, end):
    """The mean and covariance of a Gaussian under dz/dt = drift z, with diffusion."""

    def slope(moments, _):
        mean, covariance = moments[0], moments[1:]
        return np.vstack([drift @ mean, drift @ covariance + covariance @ drift.T + 2 * diffusion])

    moments = runge_kutta(slope, np.vstack([mean, covariance]), end, 200)
    return moments[0], moments[1:]


def traced_back(x, k, velocity, force, end, steps):
    """Where the trajectories that end at the nodes [k, x] have started."""

    def slope(state, elapsed):
        return -np.array([velocity(state[1]), force(state[0], end - elapsed)])

    return runge_kutta(slope, np.array(np.meshgrid(x, k)), end, steps)
