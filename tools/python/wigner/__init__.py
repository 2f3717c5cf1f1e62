"""Read, plot and compare the results of the wigner solver.

The names listed here are the public interface; the modules behind them may change.
"""

from wigner.admittance import Admittance, open_admittance
from wigner.comparison import compare
from wigner.convergence import converge
from wigner.errors import RunError, WignerError
from wigner.plotting import animate, plot, side_by_side
from wigner.results import Run, Sweep, open_run, open_sweep
from wigner.spectrum import Spectrum, open_spectrum

__version__ = "0.2.0"
__all__ = [
    "Admittance",
    "Run",
    "RunError",
    "Spectrum",
    "Sweep",
    "WignerError",
    "animate",
    "compare",
    "converge",
    "open_admittance",
    "open_run",
    "open_spectrum",
    "open_sweep",
    "plot",
    "side_by_side",
]
