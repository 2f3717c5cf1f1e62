"""Labels and colours that the pictures share."""

import re
from typing import Any

import matplotlib
import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from wigner.grids import spacing

DIVERGING = "RdBu_r"
SEQUENTIAL = "magma"
POTENTIAL_COLOUR = "0.25"
SYMBOLS = {"kx": "$k_x$", "ky": "$k_y$", "kz": "$k_z$", "x": "$x$", "y": "$y$", "z": "$z$"}
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def _units(quantity: xr.DataArray) -> str:
    units = str(quantity.attrs.get("units", "1"))
    text = re.sub(r"\^(-?\d+)", lambda power: power[1].translate(SUPERSCRIPTS), units)
    return "" if text == "1" else text


def label(quantity: xr.DataArray, name: str | None = None) -> str:
    name = name or SYMBOLS.get(str(quantity.name), str(quantity.name).replace("_", " "))
    return f"{name} ({units})" if (units := _units(quantity)) else name


def moment(frame: xr.Dataset | xr.DataArray) -> str:
    """The bias of a sweep's frame, the time of a run's."""
    name, key = ("bias", "bias") if "bias" in frame.coords else ("t", "time")
    return f"{name} = {float(frame[key]):.5g} {_units(frame[key])}".strip()


def extent(horizontal: xr.DataArray, vertical: xr.DataArray) -> tuple[float, float, float, float]:
    """The edges of an image whose pixels are centred on the nodes."""
    (left, right), (bottom, top) = (
        (float(axis[0]) - spacing(axis) / 2, float(axis[-1]) + spacing(axis) / 2)
        for axis in (horizontal, vertical)
    )
    return left, right, bottom, top


def peak(values: Any) -> float:
    """The largest magnitude, or 1 where there is none to scale by."""
    magnitudes = np.abs(np.asarray(values))
    return float(magnitudes.max(initial=0, where=np.isfinite(magnitudes))) or 1.0


def spread(count: int, most: int) -> list[int]:
    """At most `most` indices below `count`, evenly spread and ending on the last."""
    return sorted({round(index) for index in np.linspace(count - 1, 0, min(count, most))})


def ordered_colours(count: int) -> list[Any]:
    """From light to dark."""
    return list(matplotlib.colormaps["viridis"](np.linspace(0.05, 0.85, count)))[::-1]


def mark_layers(axes: Axes, horizontal: xr.DataArray, vertical: xr.DataArray | None = None) -> None:
    """Hatches the absorbing layers, in which a state fades by design."""
    look = {"facecolor": "none", "edgecolor": "0.6", "hatch": "//", "linewidth": 0.6, "alpha": 0.7}
    for axis, span in ((horizontal, axes.axvspan), (vertical, axes.axhspan)):
        if axis is None or "absorbs_below" not in axis.attrs:
            continue
        for end, inner in ((axis[0], "absorbs_below"), (axis[-1], "absorbs_above")):
            span(float(end), axis.attrs[inner], label="_absorbing layer", **look)
        middle = (float(axis[0]) + axis.attrs["absorbs_below"]) / 2
        if axis is horizontal:
            place = {"transform": axes.get_xaxis_transform(), "ha": "center", "va": "top"}
            axes.text(middle, 0.98, "absorbing", rotation=90, size="small", color="0.5", **place)


def potential_axes(axes: Axes, potential: xr.DataArray, low: float, high: float) -> Any:
    """A second scale on the right, on which the potential fills the lower part of the picture."""
    twin = axes.twinx()
    height = (high - low) or abs(high) or 1.0
    twin.set_ylim(low - 0.05 * height, low + 2.5 * height)
    twin.set_ylabel(label(potential, "potential"), color=POTENTIAL_COLOUR)
    twin.tick_params(colors=POTENTIAL_COLOUR)
    return twin
