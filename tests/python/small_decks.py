"""Small decks for the solver inside Python, with what they should give. ħ = m = 1."""

import numpy as np


def box(dimension=1, cells=64, reach=8, **tables):
    """With no potential and no state."""
    space = "xyz"[:dimension]
    axis = {"min": -reach, "max": reach, "cells": cells}
    return {
        "physics": {"units": "scaled", "hbar": 1},
        "grid": {name: dict(axis) for a in space for name in (a, f"k{a}")},
        "boundary": dict.fromkeys(space, "periodic"),
        "time": {"end": 2, "step": 0.05},
        "method": {"scheme": "split4", "shift": "fourier"},
        **tables,
    }


TRAP = box(
    potential={"expression": "x^2/2"},
    initial={"type": "packet", "center": [2], "width": [0.5**0.5], "wavevector": [0]},
)
DIODE = {
    "physics": {"mass": 0.067, "temperature": 300},
    "device": {
        "self_consistent": False,
        "bias": [0.1],
        "layers": [
            {"thickness": 10, "doping_cm3": 2e18},
            {"thickness": 2, "band_offset": 0.1},
            {"thickness": 10, "doping_cm3": 2e18},
        ],
    },
}


def coherent(x, kx, time=0):
    """The state of TRAP."""
    return 2 * np.exp(-((x - 2 * np.cos(time)) ** 2) - (kx + 2 * np.sin(time)) ** 2)


def error_in_trap(w):
    return float(abs(w - coherent(w["x"], w["kx"], float(w["time"]))).max())
