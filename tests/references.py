"""Answers from the Schrödinger equation, which share no code or method with the solver."""

import numpy as np

HBAR = 0.658211899
ELECTRON_MASS = 5.68562966


def packet(x, center, width, wavevector):
    envelope = np.exp(-((x - center) ** 2) / (4 * width**2))
    return (2 * np.pi * width**2) ** -0.25 * envelope * np.exp(1j * wavevector * x)


def evolve(psi, axes, potential, masses, end, steps, hbar=HBAR):
    """Split-step Fourier on a periodic box, extrapolated from two step lengths."""
    waves = np.meshgrid(
        *(2 * np.pi * np.fft.fftfreq(len(x), x[1] - x[0]) for x in axes), indexing="ij"
    )
    kinetic = sum(hbar * q**2 / (2 * mass) for q, mass in zip(waves, masses, strict=True))

    def run(count):
        half_kick = np.exp(-0.5j * end / count * potential / hbar)
        drift = np.exp(-1j * end / count * kinetic)
        state = psi
        for _ in range(count):
            state = half_kick * np.fft.ifftn(drift * np.fft.fftn(half_kick * state))
        return state

    return (4 * run(2 * steps) - run(steps)) / 3


def wigner_function(psi, box, x, k):
    """w[k, x] of a wave function on a periodic box, from separations up to half its length."""
    size, spacing = len(box), box[1] - box[0]
    q = 2 * np.pi * np.fft.fftfreq(size, spacing)
    centred = np.fft.ifft(np.fft.fft(psi) * np.exp(1j * np.outer(x - box[0], q)), axis=1)
    offsets = np.arange(size // 4)
    products = centred[:, offsets] * centred[:, -offsets].conj()
    products[:, 0] /= 2  # the negative separations give the conjugates of the others
    angles = 2 * spacing * np.outer(k, offsets)
    return (
        4
        * spacing
        * (np.cos(angles) @ products.real.T.copy() + np.sin(angles) @ products.imag.T.copy())
    )


def transmission(k, height, thickness, mass):
    """Of a plane wave through a rectangular barrier, by its transfer matrix."""
    inside = np.sqrt(k**2 - 2 * mass * height / HBAR**2 + 0j)
    element = np.cos(inside * thickness) - 0.5j * (k / inside + inside / k) * np.sin(
        inside * thickness
    )
    return 1 / np.abs(element) ** 2


def right_half(x, density):
    """The integral over x > 0. A node at zero counts half."""
    spacing = x[1] - x[0]
    return spacing * np.sum(density * np.clip(x / spacing + 0.5, 0, 1))
