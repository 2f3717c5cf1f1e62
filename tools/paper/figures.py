"""The three layouts of the paper's figures."""

from collections.abc import Mapping, Sequence
from typing import Any

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from paper.exact import barrier
from wigner.plotting import style

K_RANGE = (-2.6, 2.6)
X_LABEL, K_LABEL = "x (nm)", "k (1/nm)"


def new_panels(rows: int, columns: int, width: float = 4.4, height: float = 3.2) -> Any:
    figure = Figure(figsize=(width * columns + 0.4, height * rows + 0.4))
    # Everything has a fixed place, since finding one takes matplotlib longer than drawing.
    across, down = figure.get_size_inches()
    margins = {"left": 0.8 / across, "right": 1 - 0.5 / across, "bottom": 0.55 / down}
    figure.subplots_adjust(top=1 - 0.75 / down, wspace=0.3, hspace=0.42, **margins)
    grid = figure.subplots(rows, columns, squeeze=False).ravel()
    for axes in grid:
        axes.xaxis.set_label_coords(0.5, -0.42 / height)
        axes.yaxis.set_label_coords(-0.55 / width, 0.5)
    return figure, grid


def image(axes: Axes, w: xr.DataArray, title: str, limit: float | None = None) -> Any:
    limit = limit or style.peak(w)
    axes.set_title(title, y=1)
    axes.set(xlabel=X_LABEL, ylabel=K_LABEL, ylim=K_RANGE, xticks=(-30, 0, 30), yticks=(-2, 0, 2))
    return axes.imshow(
        w.transpose("kx", "x").values,
        origin="lower",
        extent=style.extent(w["x"], w["kx"]),
        aspect="auto",
        cmap=style.DIVERGING,
        vmin=-limit,
        vmax=limit,
    )


def fields(panels: Mapping[str, xr.DataArray], rows: int = 1) -> Figure:
    """A picture for each title, with its own colour bar, on a grid two panels wide."""
    figure, grid = new_panels(rows, 2, width=5)
    for axes, (title, w) in zip(grid, panels.items(), strict=False):
        figure.colorbar(image(axes, w, title), ax=axes).formatter.set_powerlimits((-2, 2))
    return figure


def evolution(w: xr.DataArray, times: Sequence[float], height: float) -> Figure:
    """w at several times on one scale. The barrier stands on the lower edge, 1 eV to 1/nm."""
    figure, grid = new_panels(2, len(times) // 2, width=3.7, height=2.7)
    frames = w.sel(time=list(times))
    for axes, frame, time in zip(grid, frames, times, strict=True):
        picture = image(axes, frame, f"t = {time:g} fs", style.peak(frames))
        axes.plot(w["x"], K_RANGE[0] + barrier(w["x"], height), color="0.3", linewidth=0.8)
        axes.label_outer()
    figure.subplots_adjust(wspace=0.06, hspace=0.2, right=0.87)
    figure.colorbar(picture, cax=figure.add_axes((0.885, 0.1, 0.015, 0.77)), label="w")
    return figure


def histories(errors: Mapping[str, xr.Dataset]) -> Figure:
    """Both norms against time. Dashed curves leave out where the domain cut the packet's tail."""
    figure, grid = new_panels(1, 2, height=3.5)
    for axes, norm, title in zip(grid, ("l2", "max"), ("L² error", "maximum error"), strict=True):
        for name, history in errors.items():
            later = history.isel(time=slice(1, None))  # The error starts at zero.
            (line,) = axes.semilogy(later["time"], later[norm], "o-", markersize=3, label=name)
            if f"{norm}_inside" in later:
                axes.semilogy(later["time"], later[f"{norm}_inside"], "--", color=line.get_color())
        axes.set_title(title, y=1)
        axes.set(xlabel="t (fs)", xlim=(0, None))
        axes.yaxis.set_major_formatter("{x:.0e}")
        axes.minorticks_off()
        axes.grid(alpha=0.3)
    if any("max_inside" in history for history in errors.values()):
        grid[0].plot([], [], "--", color="0.4", label="without the cut tail")
    figure.subplots_adjust(top=0.76)
    figure.legend(
        *grid[0].get_legend_handles_labels(),
        loc="center",
        bbox_to_anchor=(0.5, 0.88),
        ncol=4,
        frameon=False,
    )
    return figure
