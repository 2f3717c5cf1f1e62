"""Solve the Wigner equation, and read, plot and compare the results.

The names listed here are the public interface; the modules behind them may change.
"""

from wigner.admittance import Admittance, open_admittance
from wigner.comparison import compare
from wigner.convergence import converge
from wigner.errors import RunError, WignerError, WignerWarning
from wigner.plotting import animate, plot, side_by_side
from wigner.results import Run, Sweep, open_run, open_sweep
from wigner.solver.commands import ac, iv, run, spectrum
from wigner.solver.simulation import Simulation
from wigner.spectra import Spectrum, open_spectrum

__version__ = "0.2.0"
__all__ = [
    "Admittance",
    "Run",
    "RunError",
    "Simulation",
    "Spectrum",
    "Sweep",
    "WignerError",
    "WignerWarning",
    "ac",
    "animate",
    "compare",
    "converge",
    "iv",
    "open_admittance",
    "open_run",
    "open_spectrum",
    "open_sweep",
    "plot",
    "run",
    "side_by_side",
    "spectrum",
]
