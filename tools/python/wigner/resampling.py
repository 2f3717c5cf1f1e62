"""Brings two fields to the same nodes: along each axis, the coarser's, where both have data."""

from collections.abc import Hashable

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from wigner.errors import WignerError
from wigner.grids import is_wave_axis, spacing

Reals = NDArray[np.float64]
STENCIL = 10
SAME_NODE = 1e-7  # of a cell


def _trigonometric_weights(positions: Reals, nodes: int) -> Reals:
    """The solver's own interpolant along k: the Fourier series through all the nodes."""
    phases = 2j * np.pi * positions[:, None] * np.fft.fftfreq(nodes, 1.0)
    return np.fft.fft(np.exp(phases), axis=1).real / nodes


def _lagrange_weights(positions: Reals, nodes: int, points: int) -> Reals:
    points = min(points, nodes)
    first = np.clip(np.floor(positions).astype(int) - (points // 2 - 1), 0, nodes - points)
    weights = np.zeros((positions.size, nodes))
    for j in range(points):
        factors = [
            (positions - first - other) / (j - other) for other in range(points) if other != j
        ]
        weights[np.arange(positions.size), first + j] = np.prod(factors, axis=0)
    return weights


def interpolate(
    field: xr.DataArray, name: Hashable, positions: Reals, points: int = STENCIL
) -> xr.DataArray:
    """At `positions` along an axis, counted in cells from its first node."""
    axis, nodes = field.dims.index(name), field.sizes[name]
    if is_wave_axis(name):
        weights = _trigonometric_weights(positions, nodes)
    else:
        weights = _lagrange_weights(positions, nodes, points)
    values = np.tensordot(weights, field.values, (1, axis))
    coords = {other: field[other].values for other in field.dims}
    coords[name] = coords[name][0] + positions * spacing(field[name])
    return xr.DataArray(np.moveaxis(values, 0, axis), coords, field.dims)


def on_common_nodes(
    first: xr.DataArray, second: xr.DataArray
) -> tuple[xr.DataArray, xr.DataArray, list[str]]:
    """Both fields, and notes on what it took. Nested grids stay lazy and exact."""
    fields, notes = [first, second], []
    for name in first.dims:
        coarse, fine = (0, 1) if spacing(first[name]) >= spacing(second[name]) else (1, 0)
        axis = fields[fine][name]
        positions = (fields[coarse][name].values - axis.values[0]) / spacing(axis)
        (inside,) = np.nonzero((positions > -SAME_NODE) & (positions < axis.size - 1 + SAME_NODE))
        if inside.size < min(2, positions.size):
            raise WignerError(f"the two runs cover different ranges of {name}")
        ends = np.abs(positions[[0, -1]] - [0, axis.size - 1]) * spacing(axis)
        if ends.max() > 1.001 * spacing(fields[coarse][name]):
            low, high = fields[coarse][name].values[inside[[0, -1]]]
            notes.append(f"only {low:.4g} <= {name} <= {high:.4g} is compared")
        fields[coarse] = fields[coarse].isel({name: slice(inside[0], inside[-1] + 1)})
        positions = positions[inside]
        nearest = np.rint(positions).astype(int)
        if np.abs(positions - nearest).max() < SAME_NODE:
            fields[fine] = fields[fine].isel({name: nearest})
        else:
            fields[fine] = interpolate(fields[fine], name, positions)
            notes.append(f"the finer run is interpolated along {name}")
    return fields[0], fields[1], notes
