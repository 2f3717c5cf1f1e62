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

    def wigner(self, k, near):
        """The same in one dimension, where half the offsets give the conjugate of the rest."""
        offsets = np.arange(self.x.size // 4)
        pairs = near[offsets] * near[-offsets].conj()
        pairs[0] /= 2
        angles = 2 * self.dx * np.outer(k, offsets)
        parts = np.ascontiguousarray(pairs.real), np.ascontiguousarray(pairs.imag)
        return 4 * self.dx * (np.cos(angles) @ parts[0] + np.sin(angles) @ parts[1])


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
                w = w + ring.wigner(k[0], near)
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


class RoughPotential(Schrodinger):
    """By the eigenstates among plane waves, from the exact Fourier transform of an even V. With no
    state it starts in the lowest of them."""

    def __init__(self, ring, state, transform, energy, hbar=1.0):
        signs = (-1.0) ** ring.offsets
        coupling = transform(np.subtract.outer(ring.k, ring.k)) / (ring.dx * ring.x.size)
        self.levels, self.vectors = eigh(
            np.outer(signs, signs) * coupling + np.diag(energy(ring.k))
        )
        lowest = np.fft.ifft(self.vectors[:, 0])
        super().__init__(ring, [state or (lambda _: lowest)], None, energy, hbar)

    def advance(self, psi, start, end):
        turns = np.exp(-1j * self.levels * (end - start) / self.hbar)
        return np.fft.ifft(self.vectors @ (turns * (self.vectors.T @ np.fft.fft(psi))))


class Mixed:
    """Any w in one dimension, as a matrix between the plane waves of a long ring."""

    def __init__(self, ring, w, potential, energy, hbar):
        self.ring, self.hbar = ring, hbar
        waves = np.exp(1j * np.outer(ring.x, ring.k)) / np.sqrt(ring.x.size)
        hamiltonian = waves.conj().T @ (potential(ring.x)[:, None] * waves) + np.diag(
            energy(ring.k)
        )
        self.levels, self.vectors = eigh(hamiltonian)
        # An entry has its wavenumber at the mean of the two, and its harmonic at their difference.
        self.means = np.arange(-ring.x.size, ring.x.size) * ring.k[1] / 2
        self.sums = np.add.outer(ring.offsets, ring.offsets) + ring.x.size
        self.gaps = np.subtract.outer(ring.offsets, ring.offsets)
        harmonics = (
            np.fft.fft(np.fft.ifftshift(w(ring.x, self.means[:, None]), axes=1)) / ring.x.size
        )
        start = harmonics[self.sums, self.gaps] * (abs(self.gaps) < ring.x.size / 2)
        self.start = self.vectors.conj().T @ start @ self.vectors

    def __call__(self, time, x, k):
        ring, moved = self.ring, self.vectors * np.exp(-1j * self.levels * time / self.hbar)
        size = ring.x.size
        table = np.zeros((2 * size, 2 * size), complex)
        table[self.sums, self.gaps + size] = moved @ self.start @ moved.conj().T
        by_mean = (table @ np.exp(2j * np.outer(self.means, x[0]))).real
        # Coherences count up to half the ring.
        between = np.sinc(np.subtract.outer(k[0], self.means) / ring.k[1])
        return between @ by_mean, by_mean.sum(axis=0) / (size * ring.dx)


class Gaussian:
    """z = (k..., x...) under dz/dt = drift z and a diffusion: the mean and the covariance."""

    def __init__(self, mean, variances, drift, diffusion=None, shear=0):
        sheared = np.eye(len(mean)) + shear
        self.mean, self.covariance = np.array(mean, float), sheared @ np.diag(variances) @ sheared.T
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


class ChargedBox:
    """A wave function in its own field, V'' = -n with V = 0 at both walls, by Strang steps."""

    def __init__(self, ring, state, half_width, step=1e-3):
        self.free = Schrodinger(ring, [state], None, lambda k: k**2 / 2)
        self.ring, self.step, self.known = ring, step, dict(self.free.known)
        x = np.clip(ring.x, -half_width, half_width)
        near, far = np.minimum.outer(x, x), np.maximum.outer(x, x)
        self.green = ring.dx * (half_width + near) * (half_width - far) / (2 * half_width)

    def kicked(self, psi, duration):
        density = abs(psi) ** 2
        # The trapezoidal rule errs by this much at the kink of Green's function.
        field = self.green @ density - self.ring.dx**2 / 12 * density
        return psi * np.exp(-1j * duration * field)

    def __call__(self, time, x, k):
        time = round(float(time), 9)
        if time not in self.known:
            psi, steps = self.known[0.0][0], round(time / self.step)
            flight = np.exp(-1j * time / steps * self.free.energy)
            for _ in range(steps):
                psi = np.fft.ifft(flight * np.fft.fft(self.kicked(psi, time / steps / 2)))
                psi = self.kicked(psi, time / steps / 2)
            self.known[time] = [psi]
        self.free.known = self.known
        return self.free(time, x, k)
