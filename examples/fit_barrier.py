"""Finds the thickness of a diode's barriers that gives a wanted peak current, with scipy.

Usage: python fit_barrier.py
"""

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq

import wigner

TARGET = 2e5  # A/cm²


def diode(thickness: float) -> dict:
    contact = {"thickness": 10, "doping_cm3": 2e18}
    barrier = {"thickness": thickness, "band_offset": 0.3}
    return {
        "physics": {"mass": 0.067, "temperature": 300},
        "device": {
            "layers": [contact, barrier, {"thickness": 4.5}, barrier, contact],
            "bias": np.linspace(0.08, 0.2, 13),
            "self_consistent": False,
            "solver": "coherent",  # leave it out for the Wigner solver, which has collisions
        },
    }


def peak_current(thickness: float) -> float:
    curve = wigner.iv(diode(thickness), output="output/fit_barrier", overwrite=True).curve
    spline = CubicSpline(curve["bias"], curve["current"])
    peak = float(spline(spline.derivative().roots(extrapolate=False)).max())
    print(f"{thickness:.3f} nm: {peak:.4g} A/cm²")
    return peak


# The current falls exponentially with the thickness, so its logarithm is nearly straight.
best = brentq(lambda thickness: np.log(peak_current(thickness) / TARGET), 2, 4, xtol=1e-3)
print(f"barriers of {best:.3f} nm give a peak of {TARGET:.4g} A/cm²")
