"""Pictures and animations of an output folder."""

from wigner.plotting.animation import animate
from wigner.plotting.comparison import side_by_side
from wigner.plotting.pictures import plot

__all__ = ["animate", "plot", "side_by_side"]
