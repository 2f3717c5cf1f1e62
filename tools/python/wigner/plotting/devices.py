"""Pictures of devices: I-V curves, transients and spectra, with their band diagrams."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from wigner.errors import WignerError
from wigner.layers import Layer, read_layers
from wigner.plotting import curves, style
from wigner.plotting.frames import shared_x_range
from wigner.results import Sweep
from wigner.spectra import Spectrum

NM3_PER_CM3 = 1e21
MARK_COLOUR = "C3"


def _contacts(layers: list[Layer]) -> list[Layer]:
    return [layer for layer in layers if layer.role == "contact"]


def _show_layers(axes: Axes, layers: list[Layer], *, named: bool, shaded: bool = True) -> None:
    """Shades every other layer, and names them above the axes where there is room."""
    left, right = axes.get_xlim()
    last_name = -np.inf
    for number, layer in enumerate(layers):
        start, end = max(layer.start, left), min(layer.end, right)
        if start >= end:
            continue
        if shaded and number % 2:
            axes.axvspan(start, end, color="0.93", lw=0, zorder=0)
        middle, name = (start + end) / 2, layer.name or layer.material
        if named and name and middle - last_name > (right - left) / 45:
            last_name = middle
            place: dict[str, Any] = {
                "transform": axes.get_xaxis_transform(),
                "ha": "center",
                "va": "bottom",
            }
            axes.text(
                middle,
                1.02,
                name[:16].replace("$", r"\$"),
                rotation=90,
                fontsize="x-small",
                **place,
            )
    axes.set_xlim(left, right)


def _show_fermi_levels(axes: Axes, layers: list[Layer], edges: Any, colour: Any) -> None:
    """Across each contact, whose band edges far out are given."""
    if not layers:
        return
    (left, right), (first, last) = axes.get_xlim(), _contacts(layers)
    for contact, edge, span in zip(
        (first, last), edges, ((left, first.end), (last.start, right)), strict=True
    ):
        axes.plot(span, [edge + contact.fermi_level] * 2, "--", color=colour, lw=1)


def _profiles(bands: Axes, electrons: Axes, frames: list[xr.Dataset], layers: list[Layer]) -> None:
    densities = [(frame["density"] * NM3_PER_CM3).assign_attrs(units="cm^-3") for frame in frames]
    curves.family(bands, [frame["potential"] for frame in frames], frames, "conduction band")
    curves.family(electrons, densities, frames, "electrons")
    electrons.ticklabel_format(axis="y", useMathText=True)
    for axes in (bands, electrons):
        axes.set_xlim(*shared_x_range(frames))
        _show_layers(axes, layers, named=axes is bands)
    for frame, colour in zip(frames, style.ordered_colours(len(frames)), strict=True):
        _show_fermi_levels(bands, layers, frame["potential"].values[[0, -1]], colour)
    if layers:
        bands.plot([], [], "--", color="0.4", lw=1, label="Fermi level")
    bands.legend(fontsize="x-small", loc="center left", bbox_to_anchor=(1, 0.5))


def transient(
    figure: Figure, snapshots: xr.Dataset, table: xr.Dataset, layers: list[Layer]
) -> None:
    if "current" not in table:
        raise WignerError("this run has no [device], and so no current through it")
    figure.set_size_inches(12, 6)
    (current, bands), (bias, electrons) = figure.subplots(2, 2)
    for axes, name in ((current, "current"), (bias, "bias")):
        axes.plot(table["time"], table[name])
        axes.set(xlabel=style.label(table["time"]), ylabel=style.label(table[name]))
    _profiles(bands, electrons, curves.few(snapshots, "time"), layers)


def _iv_curve(axes: Axes, curve: xr.Dataset) -> None:
    def column(name: str, default: float) -> Any:
        return curve[name].values if name in curve else np.full(curve.sizes["point"], default)

    bias, current = curve["bias"].values, curve["current"].values
    converged = curve["converged"].values
    rough = converged & ~column("within_tolerance", True)
    # A sweep that turns round is drawn leg by leg, so that hysteresis shows.
    moves = np.flatnonzero(np.diff(bias))
    turns = moves[1:][np.diff(np.sign(np.diff(bias)[moves])) != 0]
    for leg, (start, end) in enumerate(zip([0, *turns], [*turns, bias.size - 1], strict=True)):
        part = slice(start, end + 1)
        name = (
            ("rising bias" if bias[end] > bias[start] else "falling bias") if turns.size else None
        )
        line, good = "o--" if leg % 2 else "o-", (converged & ~rough)[part]
        axes.plot(bias[part], current[part], line, label=name, ms=4, markevery=good)
    bars = np.nan_to_num(column("grid_error", 0)) + np.nan_to_num(column("amplitude", 0))
    for marked, sign, name in (
        (~converged, "x", "not converged"),
        (rough, "o", "outside its tolerance"),
    ):
        if marked.any():
            points = bias[marked], current[marked], bars[marked]
            axes.errorbar(*points, fmt=sign, color=MARK_COLOUR, mfc="none", label=name)
    if (
        np.isfinite(second := column("coherent_current", np.nan)).any()
        and (second != current).any()
    ):
        axes.plot(bias, second, "+", color="0.35", label="coherent solver")
    if axes.get_legend_handles_labels()[0]:
        axes.legend(fontsize="small")
    axes.set(xlabel=style.label(curve["bias"]), ylabel=style.label(curve["current"]))
    axes.ticklabel_format(axis="y", scilimits=(-2, 3), useMathText=True)
    axes.grid(alpha=0.3)


def iv(figure: Figure, sweep: Sweep) -> None:
    """The curve, beside band diagrams and densities at a few biases."""
    curve = sweep.curve
    # One leg of the sweep has all the band diagrams that can be told apart.
    points = np.sort(np.unique(curve["bias"].values, return_index=True)[1])
    if not points.size:
        raise WignerError(f"{sweep.path} has no finished bias yet")
    chosen = style.spread(points.size, curves.MOST_CURVES)
    figure.set_size_inches(12.5, 5.5)
    grid = figure.add_gridspec(2, 2, height_ratios=(3, 2))
    _iv_curve(figure.add_subplot(grid[:, 0]), curve)
    bands = figure.add_subplot(grid[0, 1])
    electrons = figure.add_subplot(grid[1, 1], sharex=bands)
    _profiles(
        bands, electrons, [sweep.snapshot(points[i]) for i in chosen], read_layers(sweep.path)
    )


def spectrum(figure: Figure, results: Spectrum, at: float | None) -> None:
    """The states under the band diagram at one bias, beside the transmission and the resonances."""
    biases = results.biases
    if not biases.size:
        raise WignerError(f"{results.path} has no finished bias yet")
    if at is not None and not np.isfinite(at):
        raise WignerError(f"cannot find the bias nearest to {at}")
    point = biases.size - 1 if at is None else int(np.abs(biases - at).argmin())
    states, bands = results.local_density_of_states(point), results.bands(point)
    layers = read_layers(results.path)
    figure.set_size_inches(11.5, 5.8)
    diagram, passage = figure.subplots(1, 2, sharey=True, width_ratios=(5, 2))

    top = style.peak(states)
    image = diagram.imshow(
        np.maximum(states, top / 1e3),
        norm=LogNorm(top / 1e3, top),
        extent=style.extent(states["x"], states["energy"]),
        cmap=style.SEQUENTIAL,
        origin="lower",
        aspect="auto",
    )
    figure.colorbar(image, ax=diagram, location="left", label=style.label(states), pad=0.02)
    diagram.set_autoscale_on(False)
    diagram.plot(bands["x"], bands["band_edge"], color="white", lw=1.3)
    _show_fermi_levels(diagram, layers, bands["band_edge"].values[[0, -1]], "cyan")
    _show_layers(diagram, layers, named=True, shaded=False)
    diagram.set(xlabel=style.label(states["x"]), ylabel=style.label(states["energy"]))

    low, high = diagram.get_ylim()
    curve = results.transmission(point).sel(energy=slice(low, high))
    curve = curve.where(curve > 0)
    passage.semilogx(curve, curve["energy"])
    least = float(np.nanpercentile(curve, 2)) if curve.notnull().any() else 1e-6
    passage.set(
        xlabel="transmission", xlim=(min(least, 0.1), 3), title=f"bias = {biases[point]:g} V"
    )
    passage.grid(alpha=0.3)
    levels, last = results.resonances, -np.inf
    for index in np.flatnonzero(levels["point"].values == point):
        energy, width = (float(levels[name][index]) for name in ("energy", "width"))
        if energy - last > (high - low) / 30 and low < energy < high:
            last = energy
            text = f"{energy:.4f} eV, " + (f"Γ = {1e3 * width:.3g} meV" if width else "bound")
            passage.text(
                1.02,
                energy,
                text,
                transform=passage.get_yaxis_transform(),
                fontsize="x-small",
                va="center",
            )
