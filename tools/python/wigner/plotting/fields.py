"""Pictures of a field. Each is set up once for a stack of frames, with one scale for them all,
and returns the function that shows a frame: a still picture is an animation of one frame."""

from collections.abc import Callable, Hashable, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wigner.errors import WignerError
from wigner.grids import is_wave_axis, marginal
from wigner.plotting import style

Show = Callable[[int], None]
VISIBLE = 2e-3  # of the peak: fainter than one step of the colour map


def _marginals(field: xr.DataArray, keep: Sequence[Hashable]) -> xr.DataArray:
    frames = [marginal(frame, keep).astype(np.float32) for frame in field]
    return xr.concat(frames, "frame", combine_attrs="override")


def _image(axes: Axes, frames: xr.DataArray, **colours: Any) -> Any:
    vertical, horizontal = (frames[name] for name in frames.dims[1:])
    axes.set(xlabel=style.label(horizontal), ylabel=style.label(vertical))
    edges = style.extent(horizontal, vertical)
    return axes.imshow(
        frames.values[0],
        origin="lower",
        extent=edges,
        aspect="auto",
        interpolation="spline36",
        **colours,
    )


def occupied_range(frames: xr.DataArray, name: Hashable) -> tuple[float, float]:
    """Where along an axis there is something to see, with a margin."""
    others = [other for other in frames.dims if other != name]
    nodes = frames[name].values
    seen = nodes[abs(frames).max(others).values > VISIBLE * style.peak(frames)]
    if seen.size < 2:
        return nodes[0], nodes[-1]
    margin = 0.25 * (seen[-1] - seen[0])
    return max(seen[0] - margin, nodes[0]), min(seen[-1] + margin, nodes[-1])


def potential_range(data: xr.Dataset) -> tuple[float, float]:
    """Its values where the state is, and those within twice its kinetic energy of them.

    So a barrier ahead shows, and a far wall does not flatten the well in which the state lies.
    """
    potential = data["potential"].values
    low, high = float(potential.min()), float(potential.max())
    if "density" not in data or not (reach := 2 * data.attrs.get("kinetic_energy", 0)):
        return low, high
    density = data["density"].values
    met = potential[density > 10 * VISIBLE * style.peak(density)]
    if not met.size:
        return low, high
    return max(low, float(met.min()) - reach), min(high, float(met.max()) + reach)


def _potential_line(axes: Axes, data: xr.Dataset) -> Show:
    if "potential" not in data or data["potential"].ndim != 2 or not data["potential"].values.any():
        return lambda frame: None
    potential = data["potential"].load()
    twin = style.potential_axes(axes, potential, *potential_range(data))
    (line,) = twin.plot(potential["x"], potential[0], color=style.POTENTIAL_COLOUR, linewidth=1.2)
    return lambda frame: line.set_ydata(potential.values[frame])


def _default_pair(names: Sequence[str]) -> Sequence[str]:
    pairs = [(name, f"k{name}") for name in names if f"k{name}" in names]
    return pairs[0] if pairs else sorted(names, key=is_wave_axis)[:2]


def draw_w(axes: Axes, data: xr.Dataset, pair: Sequence[str] | None = None) -> tuple[Any, Show]:
    """w over two axes, integrated over the others. Returns the image, for its colour bar."""
    if "w" not in data:
        raise WignerError("no w was written here: plot the density, or another time or series")
    names = [str(name) for name in data["w"].dims[1:]]
    pair = pair or _default_pair(names)
    if len(set(pair)) != 2 or len(pair) != 2 or not set(pair) <= set(names):
        raise WignerError(f"a picture of w takes two of its axes, which are {', '.join(names)}")
    frames = _marginals(data["w"], pair[::-1])
    limit = style.peak(frames)
    image = _image(axes, frames, cmap=style.DIVERGING, vmin=-limit, vmax=limit)
    image.set_label(style.label(frames, "w" if len(names) == 2 else "marginal of w"))
    style.mark_layers(axes, data[pair[0]], data[pair[1]])
    if is_wave_axis(pair[0]):
        axes.set_xlim(*occupied_range(frames, pair[0]))
    if is_wave_axis(pair[1]):
        axes.set_ylim(*occupied_range(frames, pair[1]))
    show_potential = _potential_line(axes, data if pair[0] == "x" else xr.Dataset())

    def show(frame: int) -> None:
        image.set_data(frames.values[frame])
        show_potential(frame)

    return image, show


def phase_space(figure: Figure, data: xr.Dataset, pair: Sequence[str] | None = None) -> Show:
    axes = figure.add_subplot()
    image, show = draw_w(axes, data, pair)
    figure.colorbar(image, ax=axes, label=image.get_label())
    return show


def _density_line(figure: Figure, data: xr.Dataset) -> Show:
    fields = [data[name].load() for name in ("density", "current_x") if name in data]
    panels = figure.subplots(len(fields), sharex=True, squeeze=False)[:, 0]
    lines = []
    for axes, field in zip(panels, fields, strict=True):
        # With zero on the scale, or a steady current would show as its rounding errors.
        axes.update_datalim([(field["x"][0], y) for y in (field.min(), 0, field.max())])
        lines += axes.plot(field["x"], field[0])
        axes.set_ylabel(style.label(field))
        axes.margins(x=0)
        style.mark_layers(axes, data["x"])
    panels[-1].set_xlabel(style.label(data["x"]))
    show_potential = _potential_line(panels[0], data)

    def show(frame: int) -> None:
        for line, field in zip(lines, fields, strict=True):
            line.set_ydata(field.values[frame])
        show_potential(frame)

    return show


def draw_density(axes: Axes, data: xr.Dataset, pair: Sequence[Hashable]) -> Any:
    """The density over two axes, integrated over a third. Returns the image."""
    frames = _marginals(data["density"], pair[::-1])
    image = _image(axes, frames, cmap=style.SEQUENTIAL, vmin=0, vmax=style.peak(frames))
    style.mark_layers(axes, data[pair[0]], data[pair[1]])
    unseen = [name for name in data["density"].dims[1:] if name not in pair]
    image.set_label(
        style.label(frames, f"density integrated over {unseen[0]}" if unseen else "density")
    )
    return image


def _density_map(figure: Figure, axes: Axes, data: xr.Dataset, pair: Sequence[Hashable]) -> Show:
    frames = _marginals(data["density"], pair[::-1])
    colours = {"cmap": style.SEQUENTIAL, "vmin": 0, "vmax": style.peak(frames)}
    image = draw_density(axes, data, pair)
    edges = style.extent(data[pair[0]], data[pair[1]])
    aspect = "equal" if 1 / 3 < (edges[1] - edges[0]) / (edges[3] - edges[2]) < 3 else "auto"
    unseen = [name for name in data["density"].dims[1:] if name not in pair]
    bar = axes.inset_axes((1.03, 0, 0.04, 1))
    figure.colorbar(image, cax=bar, label=image.get_label())
    low, high = potential_range(data) if "potential" in data else (0, 0)

    def show(frame: int) -> None:
        # Contours cannot be updated, so the panel is drawn anew.
        for artist in [*axes.images, *axes.collections]:
            artist.remove()
        _image(axes, frames[frame : frame + 1], **colours)
        if "potential" in data:
            middle = {name: data.sizes[name] // 2 for name in unseen}
            potential = data["potential"][frame].isel(middle).transpose(*pair[::-1]).values
            levels = np.linspace(max(low, potential.min()), min(high, potential.max()), 7)[1:-1]
            if min(potential.shape) > 1 and (np.diff(levels) > 0).all():
                lines: dict[str, Any] = {"colors": "w", "linewidths": 0.6, "alpha": 0.6}
                axes.contour(data[pair[0]], data[pair[1]], potential, levels, **lines)
        axes.set(xlim=edges[:2], ylim=edges[2:], aspect=aspect)

    return show


def density(figure: Figure, data: xr.Dataset) -> Show:
    """Density and current in 1D; a map in 2D and three projections in 3D, under contours of V."""
    if "density" not in data:
        raise WignerError("these files hold no density: plot w")
    pairs = list(combinations(data["density"].dims[1:], 2))
    if not pairs:
        return _density_line(figure, data)
    if len(pairs) > 1:
        figure.set_size_inches(13, 3.9)
    panels = figure.subplots(1, len(pairs), squeeze=False)[0]
    shows = [
        _density_map(figure, axes, data, pair) for axes, pair in zip(panels, pairs, strict=True)
    ]

    def show(frame: int) -> None:
        for show_panel in shows:
            show_panel(frame)

    return show
