"""The paper's packet without the solver: closed forms, and the Schrödinger equation."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]

HBAR = 0.658211899
MASS = 0.0665 * 5.68562966
CENTER, WIDTH, WAVEVECTOR = -30.0, 2.825, 1.4

# A periodic box so wide that x ± η/2 meets no image of ψ, with wave numbers up to 8.4/nm.
BOX, NODES = 240.0, 640
REACH, HALF_ETA_STEP = 60.0, 0.2


def packet(x: Any, k: Any, wavevector: float = WAVEVECTOR) -> Any:
    """The initial w."""
    return 2 * np.exp(-((x - CENTER) ** 2) / (2 * WIDTH**2) - 2 * WIDTH**2 * (k - wavevector) ** 2)


def barrier(x: Any, height: float) -> Any:
    return height * np.exp(-(x**2) / 2)


@cache
def _spectrum(height: float, time: float) -> tuple[Reals, NDArray[np.complex128]]:
    """q and c of ψ(x, time) = Σ c exp(iqx). Diagonalising H leaves no error in time."""
    x = np.fft.fftfreq(NODES, 1 / BOX)
    q = 2 * np.pi * np.fft.fftfreq(NODES, BOX / NODES)
    kinetic = np.fft.ifft((HBAR * q) ** 2 / (2 * MASS)).real
    index = np.arange(NODES)
    hamiltonian = kinetic[index[:, None] - index] + np.diag(barrier(x, height))
    energies, states = np.linalg.eigh(hamiltonian)
    psi = np.exp(-((x - CENTER) ** 2) / (4 * WIDTH**2) + 1j * WAVEVECTOR * x)
    psi /= (2 * np.pi * WIDTH**2) ** 0.25
    psi = states @ (np.exp(-1j * energies * time / HBAR) * (states.T @ psi))
    return q, np.fft.fft(psi) / NODES


def schroedinger_w(height: float, time: float, x: Reals, k: Reals) -> Reals:
    """w[k, x] = ∫ ψ(x+η/2) ψ*(x−η/2) exp(−ikη) dη, for |x| ≤ 60 nm and times up to 20 fs."""
    q, coefficients = _spectrum(height, time)
    half_eta = np.arange(0, REACH, HALF_ETA_STEP)
    waves = coefficients[:, None] * np.exp(1j * np.outer(q, x))
    offsets = np.exp(1j * np.outer(half_eta, q))
    coherence = (offsets @ waves) * (offsets.conj() @ waves).conj()
    coherence[0] /= 2  # Negative η adds the complex conjugate.
    w: Reals = 4 * HALF_ETA_STEP * (np.exp(-2j * np.outer(k, half_eta)) @ coherence).real
    return w
