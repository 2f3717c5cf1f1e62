"""Stationary states, mean fields, units and observables. Each function draws one picture."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import wigner
from gallery.runner import Runner
from gallery.terms import draw_w, new_row
from wigner.plotting import fields, style


def w_at(run: wigner.Run, times: Sequence[float], reach: tuple[float, float]) -> Figure:
    figure, panels = new_row(len(times))
    for axes, time in zip(panels, times, strict=True):
        draw_w(axes, run, time)
        axes.set(xlim=(-reach[0], reach[0]), ylim=(-reach[1], reach[1]))
    figure.colorbar(panels[-1].images[0], label="w")
    return figure


def draw_columns(axes: Axes, run: wigner.Run, *names: str) -> None:
    table = run.observables
    for name in names:
        axes.plot(table["time"], table[name], label=style.label(table[name]))
    axes.set_xlabel(style.label(table["time"]))
    axes.locator_params(axis="x", nbins=5)
    axes.legend(fontsize="small")


def densities_and_energies(run: wigner.Run, frames: Sequence[int]) -> Figure:
    figure, panels = new_row(2)
    for index in frames:
        frame = run.snapshots.isel(time=index)
        panels[0].plot(frame["x"], frame["density"], label=style.moment(frame))
        panels[0].set(xlabel=style.label(frame["x"]), ylabel=style.label(frame["density"]))
    panels[0].legend(fontsize="small")
    draw_columns(panels[1], run, "energy", "kinetic_energy", "field_energy")
    return figure


def quartic_level(runner: Runner) -> Figure:
    return w_at(runner.run("quartic_level"), (0, 2), (4, 5))


def thermal_quench(runner: Runner) -> Figure:
    return w_at(runner.run("thermal_quench"), (0, 3, 6), (6, 4))


def soliton(runner: Runner) -> Figure:
    return w_at(runner.run("soliton"), (0, 4, 8), (11, 4.5))


def charged_cloud(runner: Runner) -> Figure:
    return densities_and_energies(runner.run("charged_cloud"), (0, 4, 7))


def condensate(runner: Runner) -> Figure:
    return densities_and_energies(runner.run("condensate"), (0, 2, 3))


def hydrogen(runner: Runner) -> Figure:
    run = runner.run("hydrogen")
    figure, panels = new_row(2)
    figure.colorbar(fields.draw_w(panels[0], run.series("marginal").isel(time=[-1]))[0], label="w")
    x = np.linspace(-4.5, 4.5, 301)
    panels[1].semilogy(x, np.exp(-2 * np.abs(x)) / np.pi, "k", linewidth=0.8, label="exact")
    for index, marker in ((0, "o"), (-1, "x")):
        frame = run.snapshots.isel(time=index)
        line = frame["density"].sel(y=0, z=0, method="nearest")
        panels[1].plot(line["x"], line, marker, fillstyle="none", label=style.moment(frame))
        panels[1].set(xlabel=style.label(line["x"]), ylabel=style.label(line))
    panels[1].legend(fontsize="small")
    return figure


def orbit(runner: Runner) -> Figure:
    run = runner.run("orbit")
    figure, panels = new_row(3)
    fields.draw_density(panels[0], run.snapshots.isel(time=[-1]), ("x", "y"))
    draw_columns(panels[1], run, "angular_momentum_z", "variance_x", "negative_volume")
    draw_columns(panels[2], run, "right_half", "expansion")
    return figure


PICTURES = [quartic_level, thermal_quench, soliton, charged_cloud, condensate, hydrogen, orbit]
