"""Exact answers on any grid, for runs that choose their own: w and the density at a time."""

import numpy as np
from scipy.integrate import solve_ivp
from scipy.linalg import eigh, expm


def packet(x, center, width, wavevector):
    return np.exp(-((x - center) ** 2) / (4 * width**2) + 1j * wavevector * x)


class Ring:
    """A fine periodic grid, far wider than the state."""

    def __init__(self, half_length, nodes):
        self.dx = 2 * half_length / nodes
        self.x = self.dx * np.arange(nodes) - half_length
        self.k = 2 * np.pi * np.fft.fftfreq(nodes, self.dx)
        self.offsets = np.fft.fftfreq(nodes, 1 / nodes).astype(int)

    def around(self, psi, place, axis=0):
        """Entry m is psi(place + m dx), by its Fourier series."""
        shape = [-1 if a == axis else 1 for a in range(psi.ndim)]
        phases = np.exp(1j * self.k * (place - self.x[0])).reshape(shape)
        return np.fft.ifft(np.fft.fft(psi, axis=axis) * phases, axis=axis)

    def transform(self, k):
        """From psi(x + m dx) psi*(x - m dx) to w. Half a turn round the ring is an alias."""
        near = np.abs(self.offsets) < self.x.size / 4
        return 2 * self.dx * near * np.exp(-2j * self.dx * np.outer(k, self.offsets))


class Schrodinger:
    """Fourth-order splitting of the wave functions of a mixture, in one or two dimensions."""

    def __init__(self, ring, states, potential, energy, hbar=1.0, step=1e-3, dimension=1):
        self.ring, self.potential, self.hbar, self.step = ring, potential, hbar, step
        self.places = np.meshgrid(*[ring.x] * dimension, indexing="ij", sparse=True)
        self.energy = energy(*np.meshgrid(*[ring.k] * dimension, indexing="ij", sparse=True))
        psi = [state(*self.places) + 0j for state in states]
        norms = [np.sqrt(len(psi) * np.sum(abs(one) ** 2) * ring.dx**dimension) for one in psi]
        self.known = {0.0: [one / norm for one, norm in zip(psi, norms, strict=True)]}

    def advance(self, psi, start, end):
        steps = int(np.ceil((end - start) / self.step))
        outer = 1 / (2 - 2 ** (1 / 3))
        stages = np.array([outer, 1 - 2 * outer, outer]) * (end - start) / steps
        flights = [np.exp(-1j * stage * self.energy / self.hbar) for stage in stages]
        time, owed = start, 0
        for i in range(3 * steps + 1):
            stage = stages[i % 3] if i < 3 * steps else 0
            kick = (owed + stage / 2) / self.hbar
            psi = psi * np.exp(-1j * kick * self.potential(*self.places, time))
            if stage:
                psi = np.fft.ifftn(flights[i % 3] * np.fft.fftn(psi))
            time, owed = time + stage, stage / 2
        return psi

    def states(self, time):
        time = round(float(time), 9)
        if time not in self.known:
            start = max(known for known in self.known if known < time)
            self.known[time] = [self.advance(psi, start, time) for psi in self.known[start]]
        return self.known[time]

    def __call__(self, time, x, k):
        """w is indexed [k...][x...]."""
        ring, w, density = self.ring, 0, 0
        opposite = -np.arange(ring.x.size)
        for psi in self.states(time):
            if psi.ndim == 1:
                near = np.array([ring.around(psi, place) for place in x[0]]).T
                w = w + (ring.transform(k[0]) @ (near * near[opposite].conj())).real
                density = density + abs(near[0]) ** 2
                continue
            along_x, along_y = ring.transform(k[0]), ring.transform(k[1]).T
            one = np.empty((k[0].size, k[1].size, x[0].size, x[1].size))
            values = np.empty(one.shape[2:])
            for i, j in np.ndindex(*values.shape):
                near = ring.around(ring.around(psi, x[0][i]), x[1][j], axis=1)
                one[..., i, j] = (
                    along_x @ (near * near[opposite][:, opposite].conj()) @ along_y
                ).real
                values[i, j] = abs(near[0, 0]) ** 2
            w, density = w + one, density + values
        return w, density


class SharpBarrier(Schrodinger):
    """By the eigenstates among plane waves, between which a box has exact matrix elements."""

    def __init__(self, ring, state, half_width, height, energy, hbar):
        super().__init__(ring, [state], None, energy, hbar)
        transfer = np.subtract.outer(ring.k, ring.k)
        box = height * 2 * half_width * np.sinc(transfer * half_width / np.pi)
        signs = (-1.0) ** ring.offsets
        hamiltonian = np.outer(signs, signs) * box / (ring.dx * ring.x.size) + np.diag(self.energy)
        self.levels, self.vectors = eigh(hamiltonian)

    def advance(self, psi, start, end):
        turns = np.exp(-1j * self.levels * (end - start) / self.hbar)
        return np.fft.ifft(self.vectors @ (turns * (self.vectors.T @ np.fft.fft(psi))))


class Gaussian:
    """z = (k..., x...) under dz/dt = drift z and a diffusion: the mean and the covariance."""

    def __init__(self, mean, variances, drift, diffusion=None):
        self.mean, self.covariance = np.array(mean, float), np.diag(variances)
        self.drift = np.array(drift, float)
        self.diffusion = np.diag(diffusion or [0.0] * len(mean))

    def __call__(self, time, x, k):
        size = self.mean.size
        # Van Loan's block exponential integrates the noise.
        blocks = expm(
            time * np.block([[-self.drift, 2 * self.diffusion], [0 * self.drift, self.drift.T]])
        )
        flow = blocks[size:, size:].T
        covariance = flow @ self.covariance @ flow.T + flow @ blocks[:size, size:]

        def normal(axes, mean, covariance):
            z = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1) - mean
            square = np.einsum("...i,ij,...j", z, np.linalg.inv(covariance), z)
            return np.exp(-square / 2) / np.sqrt(np.linalg.det(2 * np.pi * covariance))

        mean, d = flow @ self.mean, size // 2
        return (2 * np.pi) ** d * normal([*k, *x], mean, covariance), normal(
            x, mean[d:], covariance[d:, d:]
        )


class PlasmaWave:
    """The harmonics of a wave on a Maxwellian, with m = hbar = e = 1. Harmonic m of V moves k by
    m q/2, which is a whole number of this lattice's points."""

    def __init__(self, q, amplitude, harmonics=7, points_per_shift=8):
        self.q, self.shift = q, points_per_shift
        dk = q / 2 / points_per_shift
        self.k = dk * np.arange(-round(12 / dk), round(12 / dk))
        self.modes = np.arange(-harmonics, harmonics + 1)
        shares = (self.modes == 0) + amplitude / 2 * (abs(self.modes) == 1)
        self.start = np.outer(shares, np.sqrt(2 * np.pi) * np.exp(-(self.k**2) / 2)) + 0j
        self.known = {0.0: self.start.ravel()}

    def densities(self, w):
        return w.sum(axis=1) * (self.k[1] - self.k[0]) / (2 * np.pi)

    def flight(self, time):
        return np.exp(-1j * self.q * time * np.outer(self.modes, self.k))

    def rate(self, time, flat):
        w = flat.reshape(self.start.shape) * self.flight(time)
        change, size = np.zeros_like(w), self.modes.size
        for mode, density in zip(self.modes, self.densities(w), strict=True):
            if mode:
                moved = np.roll(w, mode * self.shift, 1) - np.roll(w, -mode * self.shift, 1)
                term = -1j * density / (mode * self.q) ** 2 * moved
                change[max(mode, 0) : size + min(mode, 0)] += term[
                    max(-mode, 0) : size - max(mode, 0)
                ]
        return (change / self.flight(time)).ravel()

    def __call__(self, time, x, k):
        time = round(float(time), 9)
        if time not in self.known:
            start = max(known for known in self.known if known < time)
            found = solve_ivp(
                self.rate, (start, time), self.known[start], "DOP853", rtol=1e-11, atol=1e-12
            )
            self.known[time] = found.y[:, -1]
        w = self.known[time].reshape(self.start.shape) * self.flight(time)
        waves = np.exp(1j * self.q * np.outer(self.modes, x[0]))
        between = np.sinc(np.subtract.outer(k[0], self.k) / (self.k[1] - self.k[0]))
        return (between @ w.T @ waves).real, (self.densities(w) @ waves).real
