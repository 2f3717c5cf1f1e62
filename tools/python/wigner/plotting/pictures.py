"""Chooses a picture for an output folder and draws it."""

from collections.abc import Sequence

import xarray as xr
from matplotlib.figure import Figure

from wigner.admittance import Admittance, open_admittance
from wigner.errors import WignerError
from wigner.layers import read_layers
from wigner.plotting import curves, devices, fields, style
from wigner.plotting.admittance import draw_admittance
from wigner.plotting.frames import evenly_spaced, frame_dim, frames_of
from wigner.results import PathLike, Run, Sweep, numbered_files, open_folder
from wigner.spectra import Spectrum, open_spectrum
from wigner.tables import column_names

KINDS = {
    "w": "w(x,k) under the potential; in 2D and 3D its marginal over two axes",
    "density": "density and current in 1D, a map in 2D, three projections in 3D",
    "marginals": "the distribution along each axis, at a few times",
    "observables": "every column of observables.csv against time",
    "plasma": "the wave in w, and the field energy against time",
    "transient": "a device's current and bias against time, with band diagrams",
    "iv": "the I-V curve, with band diagrams and densities",
    "admittance": "conductance and susceptance against frequency",
    "spectrum": "the states under the band diagram, the transmission and the resonances",
}
FIELD_KINDS = ("w", "density")


def field_kind(data: xr.Dataset, axes: Sequence[str] | None) -> str:
    if "w" not in data:
        return "w" if axes else "density"
    if axes or data["w"].ndim == 3:
        return "w"
    return "density" if "density" in data else "w" if data["w"].ndim > 3 else "marginals"


def choose_kind(
    results: Run | Sweep, series: str | None, axes: Sequence[str] | None, at: float | None
) -> str:
    if series or axes:
        return field_kind(frames_of(results, series, at, single=True), axes)
    if isinstance(results, Sweep):
        return "iv"
    if not numbered_files(results.path):
        return "observables"
    columns = column_names(results.path / "observables.csv")
    if "current_A_per_cm2" in columns:
        return "transient"
    has_field = "field_energy" in columns and "poisson" in results.deck
    if has_field and results.deck["boundary"]["x"] == "periodic":
        return "plasma"
    return field_kind(frames_of(results, None, at, single=True), None)


def new_figure() -> Figure:
    # pyplot is slow to import, and of no use to those who only read data.
    from matplotlib import pyplot

    return pyplot.figure(figsize=(8, 4.5), layout="constrained")


def draw_field(
    figure: Figure, kind: str, data: xr.Dataset, axes: Sequence[str] | None
) -> fields.Show:
    if kind == "w":
        draw = fields.phase_space(figure, evenly_spaced(data), axes)
    else:
        draw = fields.density(figure, data)

    def show(frame: int) -> None:
        draw(frame)
        figure.suptitle(style.moment(data.isel({frame_dim(data): frame})))

    show(0)
    return show


def check_kind(kind: str, allowed: Sequence[str], axes: Sequence[str] | None) -> None:
    if kind not in allowed:
        raise WignerError(f"the kind of picture must be one of {', '.join(allowed)}, not {kind}")
    if axes and kind != "w":
        raise WignerError(f"axes can be chosen for a picture of w, not for {kind}")


def plot(
    folder: PathLike | Run | Sweep | Admittance | Spectrum,
    kind: str | None = None,
    *,
    at: float | None = None,
    series: str | None = None,
    axes: Sequence[str] | None = None,
) -> Figure:
    """Draws a run or a sweep on a new pyplot figure. Without `kind`, the picture suits the run.

    `at` picks the frame nearest to a time (in a sweep, a bias) instead of the last; after absorbing
    layers have taken most of the mass, the default is the last frame with half of it.
    `series` takes the frames from an [[output.series]].
    `axes` names the two axes of a picture of w.
    """
    if kind == "admittance" or isinstance(folder, Admittance) or Admittance.lies_in(folder):
        check_kind(kind or "admittance", ["admittance"], axes)
        admittance = open_admittance(folder)
        figure = new_figure()
        draw_admittance(figure, admittance)
        return figure
    if kind == "spectrum" or isinstance(folder, Spectrum) or Spectrum.lies_in(folder):
        check_kind(kind or "spectrum", ["spectrum"], axes)
        spectrum = open_spectrum(folder)
        figure = new_figure()
        devices.spectrum(figure, spectrum, at)
        return figure
    results = open_folder(folder)
    kind = kind or choose_kind(results, series, axes, at)
    if at is not None and kind in ("iv", "transient"):
        kind = "w" if "w" in frames_of(results, series, at, single=True) else "density"
    check_kind(kind, list(KINDS), axes)
    figure = new_figure()
    if kind in FIELD_KINDS:
        draw_field(figure, kind, frames_of(results, series, at, single=True), axes)
    elif kind == "marginals":
        data = frames_of(results, series, at, single=at is not None)
        curves.marginals(figure, data, frame_dim(data))
    elif isinstance(results, Sweep) != (kind == "iv"):
        command = "iv" if kind == "iv" else "run"
        raise WignerError(f"the {kind} picture takes the output of `wigner {command}`")
    elif isinstance(results, Sweep):
        devices.iv(figure, results)
    elif kind == "observables":
        curves.observables(figure, results.observables)
    elif kind == "plasma":
        curves.plasma(figure, frames_of(results, series, at, single=True), results.observables)
    else:
        layers = read_layers(results.path)
        devices.transient(figure, frames_of(results, series), results.observables, layers)
    return figure
