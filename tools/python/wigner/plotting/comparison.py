"""Several runs side by side, such as a deck's quantum and classical answers."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from wigner.errors import WignerError
from wigner.plotting import fields, style
from wigner.plotting.frames import frames_of
from wigner.plotting.pictures import FIELD_KINDS, check_kind, field_kind, new_figure
from wigner.results import PathLike, Run, open_run


def _titles(runs: Sequence[Run]) -> list[str]:
    """Quantum and classical, if that tells the runs apart; else the folders' names."""
    limits = [
        "classical" if run.deck.get("physics", {}).get("classical") else "quantum" for run in runs
    ]
    return limits if len(set(limits)) == len(runs) else [run.path.name for run in runs]


def side_by_side(
    folders: Sequence[PathLike | Run],
    kind: str | None = None,
    *,
    at: float | None = None,
    series: str | None = None,
    axes: Sequence[str] | None = None,
) -> Figure:
    """Draws w or the density of each run on one scale, at the time of the first run's frame.

    The options are those of `plot`. In 1D a last panel lays the densities over each other.
    """
    runs = [open_run(folder) for folder in folders]
    if not runs:
        raise WignerError("name at least one run")
    first = frames_of(runs[0], series, at, single=True)
    frames = [frames_of(run, series, float(first["time"][0]), single=True) for run in runs]
    if any(set(frame.dims) != set(first.dims) for frame in frames):
        raise WignerError("runs can be set side by side only if their files have the same axes")
    kind = kind or field_kind(first, axes)
    check_kind(kind, FIELD_KINDS, axes)
    if kind == "density" and any("density" not in frame for frame in frames):
        raise WignerError("these files hold no density: plot w")
    has_curves = all("density" in frame and frame["density"].ndim == 2 for frame in frames)
    maps = 0 if kind == "density" and has_curves else len(runs)

    figure = new_figure()
    figure.set_size_inches(max(6, 4.2 * (maps + has_curves) + 0.6), 3.8)
    panels = figure.subplots(1, maps + has_curves, squeeze=False)[0]
    titles = [
        f"{title}, {style.moment(frame.isel(time=0))}"
        for title, frame in zip(_titles(runs), frames, strict=True)
    ]
    images = []
    for panel, frame, title in zip(panels[:maps], frames, titles, strict=False):
        if kind == "w":
            images.append(
                fields.draw_w(panel, frame.drop_vars("potential", errors="ignore"), axes)[0]
            )
        else:
            images.append(fields.draw_density(panel, frame, list(frame["density"].dims[1:3])))
        panel.set_title(title)
    if images:
        ranges = np.array(
            [
                (*image.get_clim(), *image.axes.get_xlim(), *image.axes.get_ylim())
                for image in images
            ]
        )
        colours, across, up = zip(ranges[:, ::2].min(0), ranges[:, 1::2].max(0), strict=True)
        for image in images:
            image.set_clim(*colours)
            image.axes.set(xlim=across, ylim=up)
        figure.colorbar(images[-1], ax=panels[maps - 1], label=images[-1].get_label())
    if has_curves:
        for frame, title in zip(frames, titles, strict=True):
            panels[-1].plot(frame["x"], frame["density"][0], label=title)
        panels[-1].set(xlabel=style.label(first["x"]), ylabel=style.label(first["density"]))
        panels[-1].margins(x=0)
        style.mark_layers(panels[-1], first["x"])
        panels[-1].legend(fontsize="small")
    return figure
