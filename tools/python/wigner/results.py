"""An output folder as xarray data. Each property reads the folder anew, so it follows a job."""

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, TypeVar

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from wigner.errors import WignerError
from wigner.hdf5 import read_header
from wigner.run_files import has_table, numbered_files, parse_toml, read_record
from wigner.stacking import stack
from wigner.tables import read_columns
from wigner.units import SYSTEMS, observable_units, split_suffix, times_length

PathLike = str | os.PathLike[str]


@dataclass(frozen=True)
class Folder:
    path: Path

    @property
    def summary(self) -> dict[str, Any]:
        """summary.json; empty until the job has ended once."""
        file = self.path / "summary.json"
        try:
            return dict(json.loads(file.read_text(encoding="utf-8")))
        except FileNotFoundError:
            return {}
        except ValueError as error:
            raise WignerError(f"cannot read {file}: {error}") from None

    @property
    def deck(self) -> dict[str, Any]:
        """The deck as it was run, with its defaults filled in."""
        file = self.path / "deck.toml"
        try:
            return parse_toml(file.read_text(encoding="utf-8"))
        except (OSError, ValueError) as error:
            raise WignerError(f"cannot read {file}: {error}") from None


StudyT = TypeVar("StudyT", bound="Study")


class Study(Folder):
    """The output of a command that is known by one table."""

    COMMAND: ClassVar[str]
    TABLE: ClassVar[str]

    @classmethod
    def lies_in(cls, folder: PathLike | Folder) -> bool:
        path = folder.path if isinstance(folder, Folder) else Path(folder)
        return path.is_dir() and has_table(path, cls.TABLE)

    @classmethod
    def open(cls: type[StudyT], folder: PathLike | Folder) -> StudyT:
        path = folder.path if isinstance(folder, Folder) else Path(folder).absolute()
        if not cls.lies_in(path):
            raise WignerError(
                f"{path} has no {cls.TABLE}: give the output folder of `wigner {cls.COMMAND}`"
            )
        return cls(path)


def label_observables(
    columns: Mapping[str, NDArray[np.float64]], deck: Mapping[str, Any], mass_units: str | None
) -> xr.Dataset:
    """The columns of observables.csv along `time`, with their units."""
    system = SYSTEMS.get(deck.get("physics", {}).get("units", "nano"))
    own = deck.get("output", {}).get("columns", [])
    own_names = [entry["name"] for entry in (own if isinstance(own, list) else [own])]
    variables = {}
    for column, values in columns.items():
        if column in own_names:  # whose units only the user knows
            variables[column] = xr.Variable("time", values)
            continue
        name, units = split_suffix(column)
        units = (units or observable_units(name, mass_units, system)) if system else "1"
        variables[name] = xr.Variable("time", values, {"units": units} if units else {})
    variables["step"] = xr.Variable("time", columns["step"].astype(np.int64))
    return xr.Dataset(variables).set_coords("step")


class Run(Folder):
    """The output of `wigner run`, over all its restarts."""

    @property
    def snapshots(self) -> xr.Dataset:
        """w, density, currents and potential along `time`, read only when indexed."""
        return self.series("snapshot")

    @property
    def series_names(self) -> list[str]:
        """The [[output.series]] that have written a file."""
        return sorted(set(numbered_files(self.path)) - {"snapshot"})

    def series(self, name: str) -> xr.Dataset:
        """One [[output.series]] along `time`, read only when indexed."""
        files = numbered_files(self.path)
        if name not in files:
            others = f"; it has {', '.join(sorted(files))}" if files else " yet"
            raise WignerError(f"{self.path} has no {name} files{others}")
        return stack([read_header(path) for path in files[name]], "time")

    @property
    def observables(self) -> xr.Dataset:
        """observables.csv along `time`."""
        columns = read_columns(self.path / "observables.csv")
        return label_observables(columns, self.deck, self._mass_units())

    def _mass_units(self) -> str | None:
        """As the program gives them: in its record, or else in a snapshot's density."""
        if units := read_record(self.path).get("mass_units"):
            return str(units)
        for paths in numbered_files(self.path).values():
            if density := read_header(paths[-1]).fields.get("density"):
                return times_length(density.attrs["units"], len(density.dims))
        # An old run with no snapshot yet counts particles, unless one of these has a say.
        return None if {"device", "inflow", "poisson"} & self.deck.keys() else "1"


class Sweep(Folder):
    """The output of `wigner iv`. It lies along `point`, since a sweep may visit a bias twice."""

    @property
    def curve(self) -> xr.Dataset:
        """iv.csv: `current`, `converged` and the other columns, with `bias` as a coordinate."""
        variables = {}
        for column, values in read_columns(self.path / "iv.csv").items():
            name, units = split_suffix(column)
            variables[name] = xr.Variable("point", values, {"units": units} if units else {})
        curve = xr.Dataset(variables).set_coords("bias")
        curve["converged"] = curve["converged"] == 1
        if "within_tolerance" in curve:  # NaN in the rows of an earlier release, which marked none
            curve["within_tolerance"] = curve["within_tolerance"] != 0
        return curve.assign_coords(point=np.arange(curve.sizes["point"]))

    def snapshot(self, point: int) -> xr.Dataset:
        """The state at one point, read only when indexed. Each bias may have its own grid."""
        bias = self.curve["bias"][point]
        folder = self.path / f"bias_{int(bias['point']):03d}"
        if not (folder.is_dir() and (files := numbered_files(folder).get("snapshot"))):
            raise WignerError(f"{folder} holds no snapshot")
        return stack([read_header(files[-1])], "point").isel(point=0).assign_coords(bias.coords)


def open_folder(folder: PathLike | Run | Sweep) -> Run | Sweep:
    if isinstance(folder, Run | Sweep):
        return folder
    path = Path(folder).absolute()
    if not path.is_dir():
        raise WignerError(f"{folder} is not a folder: give the output folder of a run")
    if has_table(path, "iv.csv"):
        return Sweep(path)
    for table, command, reader in (
        ("admittance.csv", "ac", "open_admittance"),
        ("transmission.csv", "spectrum", "open_spectrum"),
    ):
        if has_table(path, table):
            raise WignerError(
                f"{path} is the output of `wigner {command}`: use {reader}, or plot it"
            )
    files = numbered_files(path)
    if not files and not has_table(path, "observables.csv"):
        raise WignerError(f"{folder} holds no results: no snapshot, observables.csv or iv.csv")
    for paths in files.values():
        read_header(paths[-1])  # Refuses a newer format before any table is read.
    return Run(path)


def open_run(folder: PathLike | Run) -> Run:
    """Opens the output folder of `wigner run`, finished or not."""
    if isinstance(opened := open_folder(folder), Sweep):
        raise WignerError(
            f"{opened.path} is an I-V sweep: use open_sweep, or one of its subfolders"
        )
    return opened


def open_sweep(folder: PathLike | Sweep) -> Sweep:
    """Opens the output folder of `wigner iv`, finished or not."""
    if isinstance(opened := open_folder(folder), Run):
        raise WignerError(f"{opened.path} has no iv.csv: use open_run")
    return opened
