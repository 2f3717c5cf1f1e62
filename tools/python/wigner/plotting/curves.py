"""Pictures made of curves: marginals, observables, and what plasmas are run for."""

import re

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wigner.errors import WignerError
from wigner.grids import is_wave_axis, marginal
from wigner.plotting import style
from wigner.plotting.fields import draw_w, occupied_range

MOST_CURVES = 5


def few(data: xr.Dataset, dim: str) -> list[xr.Dataset]:
    return [data.isel({dim: index}) for index in style.spread(data.sizes[dim], MOST_CURVES)]


def family(axes: Axes, curves: list[xr.DataArray], frames: list[xr.Dataset], name: str) -> None:
    for curve, frame, colour in zip(
        curves, frames, style.ordered_colours(len(curves)), strict=True
    ):
        axis = curve[curve.dims[0]]
        axes.plot(axis, curve, color=colour, label=style.moment(frame))
    axes.set(xlabel=style.label(axis), ylabel=style.label(curve, name))
    axes.margins(x=0)


def marginals(figure: Figure, data: xr.Dataset, dim: str) -> None:
    """The distribution along each axis, at a few times."""
    frames = few(data, dim)
    sources = {a: name for name in ("w", "density") if name in data for a in data[name].dims}
    names = sorted(set(sources) - {dim}, key=lambda name: (is_wave_axis(name), name))
    rows, columns = (2, len(names) // 2) if len(names) in (4, 6) else (1, len(names))
    figure.set_size_inches(max(4.5 * columns, 6), 3.6 * rows)
    for axes, name in zip(figure.subplots(rows, columns, squeeze=False).flat, names, strict=True):
        curves = [marginal(frame[sources[name]], [name]) for frame in frames]
        family(axes, curves, frames, "distribution" if is_wave_axis(name) else "density")
        style.mark_layers(axes, data[name])
        if is_wave_axis(name):
            axes.set_xlim(*occupied_range(xr.concat(curves, "frame"), name))
    figure.axes[0].legend(fontsize="small")


def _panel_of(name: str) -> str:
    for pattern, panel in {
        "mean_k[xyz]": "mean k",
        "mean_[xyz]": "mean position",
        "variance_k[xyz]": "variance of k",
        "variance_[xyz]": "variance of position",
        "angular_momentum_[xyz]": "angular momentum",
        "escaped_.*": "escaped",
        "(kinetic_|potential_)?energy": "energy",
    }.items():
        if re.fullmatch(pattern, name):
            return panel
    return name.replace("_", " ")


def observables(figure: Figure, table: xr.Dataset) -> None:
    panels: dict[str, list[xr.DataArray]] = {}
    for name, column in table.data_vars.items():
        panels.setdefault(_panel_of(str(name)), []).append(column)
    rows = -(-len(panels) // 3)
    figure.set_size_inches(12, 3 * rows)
    for number, (panel, columns) in enumerate(panels.items(), start=1):
        axes = figure.add_subplot(rows, 3, number)
        for column in columns:
            axes.plot(table["time"], column, label=str(column.name).replace("_", " "))
        axes.set(xlabel=style.label(table["time"]), ylabel=style.label(columns[0], panel))
        # An offset on the scale is hard to read, but a quantity conserved to round-off needs one.
        low, high = axes.get_ylim()
        axes.ticklabel_format(axis="y", useOffset=bool(high - low < 1e-7 * abs(high)))
        if len(columns) > 1:
            axes.legend(fontsize="small")


def plasma(figure: Figure, frame: xr.Dataset, table: xr.Dataset) -> None:
    """The wave, which may be far too small to show in w itself, and its field energy."""
    if "field_energy" not in table:
        raise WignerError("this run has no [poisson], and so no field energy")
    has_w = "w" in frame and frame["w"].ndim == 3
    figure.set_size_inches(11.5 if has_w else 7, 4.2)
    panels = figure.subplots(1, 1 + has_w, squeeze=False)[0]
    if has_w:
        wave = frame["w"] - frame["w"].mean("x")
        wave.attrs = frame["w"].attrs
        image, _ = draw_w(panels[0], xr.Dataset({"w": wave}))
        name = style.label(wave, "w minus its mean over x")
        figure.colorbar(image, ax=panels[0], label=name)
        panels[0].set_title(style.moment(frame.isel(time=0)))
    energy = table["field_energy"]
    panels[-1].plot(table["time"], energy)
    panels[-1].set(xlabel=style.label(table["time"]), ylabel=style.label(energy))
    if (energy > 0).any():
        panels[-1].set_yscale("log")
