"""The picture of a small-signal admittance."""

import numpy as np
from matplotlib.figure import Figure

from wigner.admittance import Admittance
from wigner.errors import WignerError
from wigner.plotting import style

MOST_BIASES = 6


def draw_admittance(figure: Figure, results: Admittance) -> None:
    """Conductance and susceptance against frequency, at a few biases."""
    table = results.table
    if not table.sizes["point"]:
        raise WignerError(f"{results.path} has no finished bias yet")
    points = [table.isel(point=i) for i in style.spread(table.sizes["point"], MOST_BIASES)]
    frequency = table["frequency"]
    figure.set_size_inches(11, 4.5)
    panels = figure.subplots(1, 2, sharex=True)
    for axes, name in zip(panels, ("conductance", "susceptance"), strict=True):
        for point, colour in zip(points, style.ordered_colours(len(points)), strict=True):
            label = style.moment(point) + ("" if point["stable"] else ", unstable")
            values, errors = point[name].values, point[f"{name}_error"].values
            axes.errorbar(frequency, values, errors, fmt="o-", ms=4, color=colour, label=label)
            doubtful = ~point["within_tolerance"].values
            axes.plot(frequency[doubtful], values[doubtful], "x", color="C3", ms=9)
            if name == "conductance" and np.isfinite(cutoff := float(point["cutoff"])):
                axes.plot(cutoff, 0, "|", color=colour, ms=14)
                axes.annotate(f"{cutoff:.3g} THz", (cutoff, 0), (0, 9), textcoords="offset points")
        axes.axhline(0, color="0.5", lw=0.8)
        axes.set(xlabel=style.label(frequency), ylabel=style.label(table[name]))
        axes.ticklabel_format(axis="y", scilimits=(-2, 3), useMathText=True)
        axes.grid(alpha=0.3)
    if frequency[0] > 0 and frequency[-1] > 30 * frequency[0]:
        panels[0].set_xscale("log")
    panels[1].legend(fontsize="small")
