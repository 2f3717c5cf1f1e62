"""The states to draw, on one grid: along `time` for a run, along `point` for a sweep."""

import numpy as np
import xarray as xr

from wigner.errors import WignerError
from wigner.resampling import interpolate
from wigner.results import Run, Sweep, numbered_files
from wigner.stacking import written_fields
from wigner.tables import column_names


def frame_dim(data: xr.Dataset) -> str:
    return "point" if "point" in data.dims else "time"


def _nearest(axis: xr.DataArray, at: float | None) -> int:
    if at is None:
        return axis.size - 1
    if not np.isfinite(at):
        raise WignerError(f"cannot find the frame nearest to {at}")
    return int(np.abs(axis.values - at).argmin())


def _last_before_escape(run: Run, times: xr.DataArray) -> int:
    """The last frame, or if absorbing layers took most of the mass, the last with half of it."""
    last = times.size - 1
    table = run.path / "observables.csv"
    if not table.exists() or not any(name.startswith("escaped_") for name in column_names(table)):
        return last
    mass = run.observables["mass"]
    if not mass.size:
        return last
    inside = np.interp(times.values, mass["time"].values, mass.values) >= mass.values.max() / 2
    return int(np.flatnonzero(inside)[-1]) if inside.any() else last


def with_kinetic_energy(data: xr.Dataset, observables: xr.Dataset) -> xr.Dataset:
    """Notes the most that a particle has on average, by which the potential's scale is chosen."""
    if "kinetic_energy" not in observables or not observables["mass"].size:
        return data
    mass, energy = (abs(observables[name].values.ravel()) for name in ("mass", "kinetic_energy"))
    present = mass > mass.max() / 2
    return data.assign_attrs(kinetic_energy=np.max(energy[present] / mass[present], initial=0))


def _on_grid_of(model: xr.DataArray, field: xr.DataArray) -> xr.Variable:
    """Linear in x, so that a sharp barrier does not ring."""
    for name in field.dims:
        if not np.array_equal(field[name].values, model[name].values):
            positions = np.interp(model[name], field[name], np.arange(field.sizes[name]))
            field = interpolate(field, name, positions, points=2)
    return xr.Variable(model.dims, field.values, model.attrs)


def evenly_spaced(data: xr.Dataset) -> xr.Dataset:
    """An image needs even nodes. Those of a device are uneven where its mass varies."""
    steps = np.diff(data["x"].values) if "x" in data.dims else np.ones(1)
    if not steps.size or np.ptp(steps) < 1e-3 * steps.mean():
        return data
    x = np.linspace(data["x"].values[0], data["x"].values[-1], 4 * steps.size + 1)
    return data.sel(x=x, method="nearest").assign_coords(x=("x", x, data["x"].attrs))


def shared_x_range(states: list[xr.Dataset]) -> tuple[float, float]:
    """The contacts of a sweep may be longer at some biases."""
    return max(float(s["x"][0]) for s in states), min(float(s["x"][-1]) for s in states)


def _sweep_frames(sweep: Sweep, points: list[int]) -> xr.Dataset:
    states = [sweep.snapshot(point) for point in points]
    finest = max(states, key=lambda state: state.sizes.get("kx", 0))
    finest = finest.sel(x=slice(*shared_x_range(states)))
    fields = {
        name: xr.Variable.concat([_on_grid_of(model, state[name]) for state in states], "point")
        for name, model in finest.data_vars.items()
        if all(name in state for state in states)
    }
    axes = {name: finest[name].variable for name in finest.dims}
    return xr.Dataset(fields, {**axes, "bias": sweep.curve["bias"].variable[points]})


def frames_of(
    results: Run | Sweep, series: str | None, at: float | None = None, *, single: bool = False
) -> xr.Dataset:
    """Every frame, or a single one: the nearest to `at`, else the last worth seeing."""
    if isinstance(results, Sweep):
        if series:
            raise WignerError(f"{results.path} is an I-V sweep, which has no series")
        if not (bias := results.curve["bias"]).size:
            raise WignerError(f"{results.path} has no finished bias yet")
        return _sweep_frames(results, [_nearest(bias, at)] if single else list(range(bias.size)))
    if not series:
        # Until its first snapshot, a job may have written only a series.
        names = sorted(numbered_files(results.path))
        series = names[0] if names and "snapshot" not in names else "snapshot"
    data = results.series(series)
    columns = column_names(results.path / "observables.csv")
    # A device's bands matter most where it has few electrons.
    if "kinetic_energy" in columns and "current_A_per_cm2" not in columns:
        data = with_kinetic_energy(data, results.observables)
    if not single:
        return data
    frame = _last_before_escape(results, data["time"]) if at is None else _nearest(data["time"], at)
    return written_fields(data.isel(time=[frame]))
