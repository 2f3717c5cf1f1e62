"""The difference between two runs."""

import numpy as np
import xarray as xr

from wigner.errors import WignerError
from wigner.grids import blocks, spacing
from wigner.resampling import on_common_nodes
from wigner.results import PathLike, Run, open_run
from wigner.stacking import is_written

SAME_TIME = 1e-9  # relative


def difference(first: xr.DataArray, second: xr.DataArray) -> tuple[float, float, list[str]]:
    """sqrt(Σ Δ² · cell volume) and max |Δ| of two fields at one time, and notes on the grids."""
    first, second, notes = on_common_nodes(first, second)
    squares, largest = 0.0, 0.0
    for block in blocks(first):
        delta = np.subtract(first[block].values, second[block].values, dtype=np.float64)
        squares += float(np.square(delta).sum())
        largest = float(np.maximum(largest, np.abs(delta).max()))  # np.maximum keeps a NaN.
    volume = float(np.prod([spacing(first[name]) for name in first.dims]))
    return float(np.sqrt(squares * volume)), largest, notes


def comparable_fields(
    first: xr.Dataset, second: xr.Dataset, field: str | None
) -> tuple[xr.DataArray, xr.DataArray]:
    shared = [str(name) for name in first.data_vars if name in second.data_vars]
    field = field or ("w" if "w" in shared else "density")
    if field not in shared:
        raise WignerError(f"the two runs do not both hold {field}; they share {', '.join(shared)}")
    pair = first[field], second[field]
    layouts = [
        f"{each.attrs.get('units')} over "
        + ", ".join(f"{name} ({each[name].attrs.get('units')})" for name in each.dims)
        for each in pair
    ]
    if layouts[0] != layouts[1]:
        raise WignerError(f"{field} is in {layouts[0]} in one run, but {layouts[1]} in the other")
    return pair


def compare(
    first: PathLike | Run,
    second: PathLike | Run,
    *,
    field: str | None = None,
    series: str = "snapshot",
) -> xr.Dataset:
    """The `l2` and `max` norms of the difference, at each time that both have written the field.

    `field` is w if both hold it, else the density. The attribute `notes` says where the grids
    had to be cropped or interpolated.
    """
    a, b = comparable_fields(open_run(first).series(series), open_run(second).series(series), field)
    a, b = a[is_written(a)], b[is_written(b)]
    times = a["time"].values, b["time"].values
    pairs = np.argwhere(np.isclose(times[0][:, None], times[1], rtol=SAME_TIME, atol=0))
    if not pairs.size:
        raise WignerError(
            f"the runs have no time in common: they end at {times[0][-1]:g} and {times[1][-1]:g}"
        )
    l2, largest, notes = zip(*(difference(a[i], b[j]) for i, j in pairs), strict=True)
    return xr.Dataset(
        {"l2": ("time", list(l2)), "max": ("time", list(largest), {"units": a.attrs.get("units")})},
        {"time": a["time"].variable[pairs[:, 0]]},
        {"field": a.name, "notes": "; ".join(notes[-1])},
    )
