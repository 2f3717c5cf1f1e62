"""A cat state loses its fringes in a bath, and becomes the classical mixture that runs beside it.

Usage: [mpirun -n N] python decohering_cat.py
"""

import numpy as np
from matplotlib import pyplot

import wigner

A, DIFFUSION = 3.0, 0.02  # the two halves start at ±A; ħ = m = ω = 1
DECK = {
    "physics": {"units": "scaled", "hbar": 1},
    "grid": {"x": {"min": -8, "max": 8, "cells": 96}, "kx": {"min": -8, "max": 8, "cells": 96}},
    "boundary": {"x": "periodic"},
    "time": {"end": "2*pi", "step": "pi/300"},
    "method": {"scheme": "strang", "shift": "fourier"},
    "potential": {"expression": "x^2/2"},
    "environment": {"diffusion_k": DIFFUSION},
}


def cat(x: np.ndarray) -> np.ndarray:
    """With no kx among its parameters, this is a wave function."""
    return np.exp(-((x - A) ** 2) / 2) + np.exp(-((x + A) ** 2) / 2)


def either_side(x: np.ndarray, kx: np.ndarray) -> np.ndarray:
    return (np.exp(-((x - A) ** 2)) + np.exp(-((x + A) ** 2))) * np.exp(-(kx**2))


runs = {
    "quantum": wigner.Simulation(DECK, initial=cat),
    "classical": wigner.Simulation(DECK, {"physics.classical": True}, initial=either_side),
}
figure, panels = pyplot.subplots(2, 3, figsize=(10, 6), layout="constrained")
for column, time in enumerate([0, np.pi, 2 * np.pi]):
    for row, (name, sim) in enumerate(runs.items()):
        sim.advance_to(time)
        sim.w.plot(ax=panels[row, column], vmax=1, center=0, add_colorbar=column == 2)
        panels[row, column].set(title=f"{name}, t = {time:.2f}", xlim=(-6, 6), ylim=(-4, 4))
    gap = float(abs(runs["quantum"].w - runs["classical"].w).max())
    if sim.rank == 0:
        print(f"t = {time:.4f}: the runs differ by {gap:.5f}")
if sim.rank == 0:
    figure.savefig("decohering_cat.png")
