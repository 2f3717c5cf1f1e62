"""Pictures and animations of an output folder."""

from wigner.plotting.animation import animate
from wigner.plotting.pictures import plot

__all__ = ["animate", "plot"]
