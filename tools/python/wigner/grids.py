"""Integrals over the evenly spaced axes of a field that may be too large to load whole."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from wigner.units import times_length

BLOCK_CELLS = 1 << 22


def is_wave_axis(name: Hashable) -> bool:
    return str(name).startswith("k")


def spacing(axis: xr.DataArray) -> float:
    nodes = axis.values
    return float(nodes[-1] - nodes[0]) / (nodes.size - 1) if nodes.size > 1 else 1.0


def blocks(field: xr.DataArray) -> Iterator[slice]:
    """Ranges of the first axis, of about BLOCK_CELLS values each."""
    rows = max(1, BLOCK_CELLS * field.shape[0] // field.size)
    return (slice(start, start + rows) for start in range(0, field.shape[0], rows))


def marginal(field: xr.DataArray, keep: Sequence[Hashable]) -> xr.DataArray:
    """The integral over all axes but `keep`: dx along a space axis, dk/2π along a wave axis."""
    gone = [name for name in field.dims if name not in keep]
    kept = [name for name in field.dims if name in keep]
    summed = tuple(field.dims.index(name) for name in gone)
    parts: Iterator[NDArray[Any]] = (
        field[block].values.sum(summed, dtype=np.float64) for block in blocks(field)
    )
    total = sum(parts) if field.dims[0] in gone else np.concatenate(list(parts))
    weight = np.prod([spacing(field[a]) / (2 * np.pi if is_wave_axis(a) else 1) for a in gone])
    units = field.attrs.get("units", "1")
    length = field[field.dims[0]].attrs.get("units", "nm").removeprefix("1/")
    if length != "1":
        units = times_length(units, sum(-1 if is_wave_axis(name) else 1 for name in gone), length)
    coords = {name: field[name].variable for name in kept}
    result = xr.DataArray(total * weight, coords, kept, field.name, {"units": units})
    return result.transpose(*keep)
