"""Sends packets at a barrier written in numpy, and compares what passes with the closed form.

Usage: [mpirun -n N] python transmission_scan.py
"""

import numpy as np
from matplotlib import pyplot

import wigner

HEIGHT, WIDTH = 2.0, 3.0  # of the barrier, and of a packet; ħ = m = 1
DECK = {
    "physics": {"units": "scaled", "hbar": 1},
    "grid": {"x": {"min": -50, "max": 50, "cells": 320}, "kx": {"min": -4, "max": 4, "cells": 192}},
    "boundary": {"x": "periodic"},
    "method": {"scheme": "split4", "shift": "fourier"},
    "initial": {"type": "packet", "center": [-15], "width": [WIDTH]},
}


def barrier(x: np.ndarray) -> np.ndarray:
    return HEIGHT / np.cosh(x) ** 2


def eckart(k: np.ndarray) -> np.ndarray:
    """The share of a plane wave that passes."""
    wave = np.sinh(np.pi * k) ** 2
    return wave / (wave + np.cosh(np.pi / 2 * np.sqrt(8 * HEIGHT - 1)) ** 2)


def exact(k: float) -> float:
    """The same for a packet, whose wavenumbers spread by 1/(2 WIDTH)."""
    spread = np.linspace(-6, 6, 241)
    return float(np.average(eckart(k + spread / (2 * WIDTH)), weights=np.exp(-(spread**2) / 2)))


wavenumbers = np.linspace(1.6, 2.4, 5)
passed = []
for k in wavenumbers:
    settings = {"initial.wavevector": [k], "time.end": 38 / k, "time.step": 0.25 / k}
    sim = wigner.Simulation(DECK, settings, potential=barrier)
    sim.advance_to()
    passed.append(float(sim.density.sel(x=slice(0, None)).integrate("x")))
    if sim.rank == 0:
        print(f"k = {k:.1f}: {passed[-1]:.4f} passes; exactly, {exact(k):.4f}")

if sim.rank == 0:
    fine = np.linspace(1.4, 2.6, 100)
    pyplot.plot(fine**2 / 2, eckart(fine), ":", label="plane wave")
    pyplot.plot(fine**2 / 2, [exact(k) for k in fine], label="packet, exact")
    pyplot.plot(wavenumbers**2 / 2, passed, "o", label="packet, computed")
    pyplot.gca().set(xlabel="energy", ylabel="transmission")
    pyplot.legend()
    pyplot.savefig("transmission_scan.png")
