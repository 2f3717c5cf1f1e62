"""Chooses a picture for an output folder and draws it."""

from wigner.plotting.pictures import animate, plot

__all__ = ["animate", "plot"]
