"""Read, plot and compare the results of the wigner solver."""

from wigner.errors import RunError, WignerError

__version__ = "0.1.0"
__all__ = ["RunError", "WignerError"]
