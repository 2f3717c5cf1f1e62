"""The output of `wigner ac`."""

import numpy as np
import xarray as xr

from wigner.results import Folder, PathLike, Study
from wigner.tables import read_columns
from wigner.units import split_suffix

OF_A_BIAS = ("bias", "stable", "cutoff", "current")
FLAGS = ("stable", "within_tolerance")


def _points_of(biases: np.ndarray, frequencies: np.ndarray) -> np.ndarray:
    """A point ends where the bias changes, or where one of its frequencies comes again."""
    points: list[bool] = []
    seen: set[float] = set()
    for row, frequency in enumerate(frequencies):
        begins = row == 0 or biases[row] != biases[row - 1] or frequency in seen
        seen = {frequency} if begins else seen | {frequency}
        points.append(begins)
    return np.cumsum(points, dtype=int) - 1


class Admittance(Study):
    """It lies along `point`, since a sweep may visit a bias twice, and along `frequency`."""

    COMMAND = "ac"
    TABLE = "admittance.csv"

    @property
    def table(self) -> xr.Dataset:
        """admittance.csv: `conductance`, `susceptance`, `cutoff`... NaN where a row is missing."""
        columns = read_columns(self.path / self.TABLE)
        frequencies, places = np.unique(columns["frequency_THz"], return_inverse=True)
        points = _points_of(columns["bias_V"], columns.pop("frequency_THz"))
        count = points.max(initial=-1) + 1
        variables = {"frequency": xr.Variable("frequency", frequencies, {"units": "THz"})}
        for column, values in columns.items():
            name, units = split_suffix(column)
            dims = ("point",) if name in OF_A_BIAS else ("point", "frequency")
            spread = np.full((count, frequencies.size)[: len(dims)], np.nan)
            spread[(points, places)[: len(dims)]] = values
            variables[name] = xr.Variable(
                dims, spread == 1 if name in FLAGS else spread, {"units": units} if units else {}
            )
        return xr.Dataset(variables).set_coords("bias").assign_coords(point=np.arange(count))


def open_admittance(folder: PathLike | Folder) -> Admittance:
    """Opens the output folder of `wigner ac`, finished or not."""
    return Admittance.open(folder)
