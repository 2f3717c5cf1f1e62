"""A Strang step as one would write it with care in NumPy and pyFFTW: the baseline for our speed.

Each transform is real, planned by timing, and runs along a contiguous axis. The phase factors are
tabulated with the normalisation folded in, and nothing is allocated while stepping.
"""

import time

import numpy as np
import numpy.typing as npt
import pyfftw

Array = npt.NDArray[np.float64]


class Multiplier:
    """Multiplies the spectrum of each row of `values` by exp(i phases)."""

    def __init__(self, phases: Array, length: int) -> None:
        self.values = pyfftw.empty_aligned((len(phases), length), "float64")
        self.spectrum = pyfftw.empty_aligned(phases.shape, "complex128")
        self.forward = pyfftw.FFTW(self.values, self.spectrum)
        self.backward = pyfftw.FFTW(self.spectrum, self.values, direction="FFTW_BACKWARD")
        self.factors = np.exp(1j * phases) / length

    def apply(self) -> None:
        self.forward.execute()
        self.spectrum *= self.factors
        self.backward.execute()


def nanoseconds_per_cell(seconds: float, x_cells: int = 1024, k_cells: int = 256) -> float:
    """The best time for a step of a packet in a harmonic well, with hbar = m = 1."""
    x = np.linspace(-16, 16, x_cells, endpoint=False)
    k = np.linspace(-16, 16, k_cells, endpoint=False)
    step = 0.01
    eta = 2 * np.pi * np.fft.rfftfreq(k_cells, k[1] - k[0])
    q = 2 * np.pi * np.fft.rfftfreq(x_cells, x[1] - x[0])
    kick = Multiplier(step * np.outer(x, eta), k_cells)
    drift = Multiplier(-step * np.outer(k, q), x_cells)
    kick.values[...] = 2 * np.exp(-((x[:, None] - 2) ** 2) - k**2)

    times: list[float] = []
    while sum(times) < seconds:
        start = time.perf_counter()
        kick.apply()
        np.copyto(drift.values, kick.values.T)
        drift.apply()
        np.copyto(kick.values, drift.values.T)
        times.append(time.perf_counter() - start)

    centre = np.average(x, weights=kick.values.sum(axis=1))
    if abs(centre - 2 * np.cos(step * len(times))) > 2 * step:
        raise RuntimeError("the baseline does not follow the classical oscillator")
    return 1e9 * min(times) / (x_cells * k_cells)
