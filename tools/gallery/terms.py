"""Baths, a magnetic field, a band and the classical limit. Each function draws one picture."""

from collections.abc import Sequence

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import wigner
from gallery.runner import Runner
from wigner.plotting import fields, style


def new_row(count: int) -> tuple[Figure, Sequence[Axes]]:
    figure, panels = pyplot.subplots(1, count, figsize=(3.8 * count, 3.4), layout="constrained")
    return figure, panels


def draw_w(axes: Axes, run: wigner.Run, time: float) -> None:
    """On the scale of a pure state's peak."""
    frame = run.snapshots.sel(time=[time], method="nearest")[["w"]]
    fields.draw_w(axes, frame)[0].set_clim(-2, 2)
    axes.set_title(style.moment(frame.isel(time=0)))


def damped_cat(runner: Runner) -> Figure:
    run = runner.run("damped_cat")
    figure, panels = new_row(3)
    for axes, time in zip(panels, (0, np.pi / 4, np.pi), strict=True):
        draw_w(axes, run, time)
        axes.set(xlim=(-5.5, 5.5), ylim=(-5.5, 5.5))
    figure.colorbar(panels[-1].images[0], label="w")
    return figure


def dephased_well(runner: Runner) -> Figure:
    figure, panels = new_row(2)
    for rate in (0, 0.05, 0.5):
        table = runner.run("dephased_well", f"parameters.rate={rate}").observables
        for axes, name in zip(panels, ("mean_x", "purity"), strict=True):
            axes.plot(table["time"], table[name], label=f"rate = {rate}")
            axes.set(xlabel="t", ylabel=name.replace("_", " "))
    panels[0].legend()
    return figure


def magnetic_bump(runner: Runner) -> Figure:
    run = runner.run("magnetic_bump")
    figure, panels = new_row(3)
    for axes, index in zip(panels, (0, 1, 3), strict=True):
        frame = run.snapshots.isel(time=[index])
        fields.draw_density(axes, frame, ("x", "y")).set_clim(0, 1 / (2 * np.pi))
        axes.contour(
            frame["x"], frame["y"], frame["potential"][0].T, [0.3, 0.6], colors="w", linewidths=0.7
        )
        path = run.observables.sel(time=slice(0, float(frame["time"][0]) + 1e-9))
        axes.plot(path["mean_x"], path["mean_y"], "c")
        axes.set(xlim=(-6, 6), ylim=(-6, 6), title=style.moment(frame.isel(time=0)))
    figure.colorbar(panels[-1].images[0], label="density")
    return figure


def relativistic(runner: Runner) -> Figure:
    classical = (
        "physics.classical=true",
        "method.shift=fourier",
        "grid.x.cells=384",
        "grid.kx.cells=512",
    )
    figure = wigner.side_by_side(
        [runner.run("relativistic"), runner.run("relativistic", *classical)]
    )
    for axes in figure.axes[:3]:
        axes.set_xlim(-5, 5)
    return figure


def pendulum(runner: Runner) -> Figure:
    return wigner.side_by_side(
        [runner.run("pendulum", "physics.classical=false"), runner.run("pendulum")]
    )


PICTURES = [damped_cat, dephased_well, magnetic_bump, relativistic, pendulum]
