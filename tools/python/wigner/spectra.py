"""The output of `wigner spectrum`."""

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from wigner.errors import WignerError
from wigner.results import Folder, PathLike, Study
from wigner.tables import read_columns
from wigner.units import split_suffix

Columns = dict[str, NDArray[np.float64]]


def _dataset(columns: Columns, dim: str, coords: list[str]) -> xr.Dataset:
    variables = {}
    for column, values in columns.items():
        name, units = split_suffix(column)
        variables[name] = xr.Variable(dim, values, {"units": units} if units else {})
    return xr.Dataset(variables).set_coords(coords)


class Spectrum(Study):
    """Its points count the biases in the order of the sweep, which may visit one twice.

    Energies count from the left contact's band edge, at zero transverse momentum.
    """

    COMMAND = "spectrum"
    TABLE = "transmission.csv"

    def _curves(self) -> Columns:
        columns = read_columns(self.path / self.TABLE)
        begins = np.diff(columns["energy_eV"], prepend=np.inf) < 0
        return columns | {"point": np.cumsum(begins) - 1.0}

    def _rows(self, table: str, point: int) -> Columns:
        count = self.biases.size
        if not -count <= point < count:
            raise WignerError(f"{self.path} has {count} spectra, and so no point {point}")
        columns = self._curves() if table == self.TABLE else read_columns(self.path / table)
        chosen = columns.pop("point") == point % count
        return {name: values[chosen] for name, values in columns.items() if name != "bias_V"}

    @property
    def biases(self) -> NDArray[np.float64]:
        """In V, one for each point."""
        curves = self._curves()
        return curves["bias_V"][np.unique(curves["point"], return_index=True)[1]]

    @property
    def resonances(self) -> xr.Dataset:
        """`energy`, `width`, `transmission` and `position` of all, with `bias` and `point`."""
        columns = read_columns(self.path / "resonances.csv")
        return _dataset(columns, "resonance", ["bias", "point"])

    def transmission(self, point: int) -> xr.DataArray:
        """Along `energy`, whose nodes crowd into each resonance."""
        return _dataset(self._rows(self.TABLE, point), "energy", [])["transmission"]

    def bands(self, point: int) -> xr.Dataset:
        """`band_edge` and `density` along `node`, with `x`. A step has a node for each side."""
        return _dataset(self._rows("bands.csv", point), "node", ["x"])

    def local_density_of_states(self, point: int) -> xr.DataArray:
        """For one spin, along `energy` and `x`. Each level is widened to the grid's spacing."""
        rows = self._rows("ldos.csv", point)
        energy, x = np.unique(rows["energy_eV"]), np.unique(rows["x_nm"])
        return xr.DataArray(
            rows["states_per_eV_nm"].reshape(energy.size, x.size),
            {"energy": ("energy", energy, {"units": "eV"}), "x": ("x", x, {"units": "nm"})},
            name="local_density_of_states",
            attrs={"units": "eV^-1 nm^-1"},
        )


def open_spectrum(folder: PathLike | Folder) -> Spectrum:
    """Opens the output folder of `wigner spectrum`, finished or not."""
    return Spectrum.open(folder)
