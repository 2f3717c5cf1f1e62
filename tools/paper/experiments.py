"""The paper's experiments, in its order. Each yields its figures and its measurements."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from paper import exact, figures
from paper.runner import Runner
from wigner.grids import spacing

STEPS = (0.2, 0.1, 0.05)
STARTUP_STEP = 0.05
REFERENCE_REFINEMENT = 20  # 20001 nodes, so that every shift is a whole number of cells
LATE_TIMES = (7.5, 10, 12.5, 15, 17.5, 20)
PROBED_K = 28 * np.pi / 64  # the node that the paper writes as 1.3744
TAIL_MARGIN = 4.0  # nm


@dataclass(frozen=True)
class Drawing:
    number: int
    title: str
    figure: Figure


@dataclass(frozen=True)
class Measurement:
    case: str
    values: dict[str, float]


Findings = Iterator[Drawing | Measurement]


def _stepping(step: float) -> dict[str, object]:
    return {"time.step": step, "method.startup_substeps": round(step / STARTUP_STEP)}


def _norms(difference: xr.DataArray, suffix: str = "") -> xr.Dataset:
    """Eqs. 34 and 35."""
    cell = spacing(difference["x"]) * spacing(difference["kx"])
    values = np.abs(difference.transpose("time", ...).values)
    l2 = np.sqrt(np.square(values).sum((1, 2), dtype=float) * cell)
    norms = {f"l2{suffix}": ("time", l2), f"max{suffix}": ("time", values.max((1, 2)))}
    return xr.Dataset(norms, {"time": difference["time"]})


def _flight(w: xr.DataArray, k0: float, uniform: bool) -> tuple[xr.DataArray, xr.Dataset]:
    """The exact w0(x − vt, k), and the errors: over all nodes, and where x − vt lay well inside."""
    start = w["x"] - exact.HBAR / exact.MASS * (k0 if uniform else w["kx"]) * w["time"]
    solution = exact.packet(start, w["kx"], k0).transpose(*w.dims)
    inside = start > float(w["x"][0]) + TAIL_MARGIN
    return solution, _norms(w - solution).merge(_norms((w - solution) * inside, "_inside"))


def _at_end(errors: xr.Dataset) -> dict[str, float]:
    return {str(name): float(norm[-1]) for name, norm in errors.items()}


def _probabilities(w: xr.DataArray) -> dict[str, float]:
    """The mass, and its part beyond x = 0."""
    density = w.values.sum(0, dtype=float) * spacing(w["kx"]) / (2 * np.pi) * spacing(w["x"])
    beyond = np.heaviside(w["x"].values.round(9), 0.5)
    return {"P": float(density @ beyond), "mass": float(density.sum())}


def _schroedinger(height: float, like: xr.DataArray) -> xr.DataArray:
    nodes = like["x"].values, like["kx"].values
    return like.copy(data=exact.schroedinger_w(height, float(like["time"]), *nodes))


def free_flight(runner: Runner) -> Findings:
    runs = {
        "upwind": runner.w("free_flight", {"method.shift": "upwind", "boundary.x": "inflow"}),
        "linear": runner.w("free_flight", {"method.shift": "linear"}),
        "spline": runner.w("free_flight", {}),
    }
    errors = {}
    for name, w in runs.items():
        solution, errors[name] = _flight(w, exact.WAVEVECTOR, uniform=False)
        yield Measurement(f"free flight, {name}", _at_end(errors[name]))
    yield Drawing(1, "Free flight: the error of three shifts", figures.histories(errors))

    panels = {
        "w at t = 0": solution[0],
        "exact w at t = 20 fs": solution[-1],
        "error of the spline at t = 20 fs": abs(runs["spline"][-1] - solution[-1]),
    }
    figure = figures.fields(panels, rows=2)
    axes = figure.axes[3]
    for name, w in {**runs, "exact": solution}.items():
        row = w[-1].sel(kx=PROBED_K, method="nearest")
        axes.plot(row["x"], row, "k:" if name == "exact" else "-", label=name)
    axes.set(title="k = 1.3744/nm, t = 20 fs", xlabel=figures.X_LABEL, ylabel="w", xlim=(5, 31))
    axes.legend(fontsize="small")
    yield Drawing(2, "Free flight", figure)


def _step_study(runner: Runner, deck: str, case: str, number: int) -> Findings:
    """Three steps against the paper's reference: the smallest step, on twenty times the nodes."""
    every: dict[str, object] = {"output.every": 2}
    reference = runner.w(deck, {**every, **_stepping(STEPS[-1])}, REFERENCE_REFINEMENT)
    errors = {}
    for step in STEPS:
        # With relaxation, the paper's largest step is past the stable one.
        insist = {"time.allow_unstable": True} if (deck, step) == ("relaxation", 0.2) else {}
        w = runner.w(deck, {**every, **_stepping(step), **insist})
        errors[f"Δt = {step} fs"] = history = _norms(w - reference.values)
        values = {f"worst_{name}": float(norm.max()) for name, norm in history.items()}
        if deck == "tunnelling":
            values["max_to_schroedinger"] = float(abs(w[-1] - _schroedinger(1.3, w[-1])).max())
        yield Measurement(f"{case}, step {step}", values)
    yield Drawing(number, f"{case}: the error against the fine grid", figures.histories(errors))


def tunnelling(runner: Runner) -> Findings:
    yield from _step_study(runner, "tunnelling", "H = 1.3 eV", 3)
    for number, height in enumerate((0.3, 1.3, 2.3), start=4):
        w = runner.w("tunnelling", {"parameters.H": height})
        solution = _schroedinger(height, w[-1])
        values = {
            "P": _probabilities(w[-1])["P"],
            "P_schroedinger": _probabilities(solution)["P"],
            "max_to_schroedinger": float(abs(w[-1] - solution).max()),
            "least_w": float(w[-1].min()),
        }
        yield Measurement(f"H = {height} eV", values)
        figure = figures.evolution(w, (5, 10, 15, 20) if number == 4 else LATE_TIMES, height)
        yield Drawing(number, f"A barrier of H = {height} eV", figure)


def uniform_velocity(runner: Runner) -> Findings:
    w = runner.w("uniform_velocity", {})
    solution, errors = _flight(w, exact.WAVEVECTOR, uniform=True)
    yield Measurement("Eq. 37", _at_end(errors))
    panels = {"exact w at t = 20 fs": solution[-1], "error": abs(w[-1] - solution[-1])}
    yield Drawing(7, "Eq. 37, τ = 1 fs", figures.fields(panels))

    def error_history(step: float, refinement: int = 1) -> xr.Dataset:
        w = runner.w("uniform_velocity", {"parameters.k0": PROBED_K, **_stepping(step)}, refinement)
        return _flight(w, PROBED_K, uniform=True)[1]

    by_step = {step: error_history(step) for step in STEPS}
    # Δx = Nx Δk Δt ħ/m, so at Δt = 0.1 the paper's grid is Nx = 10.
    by_grid = {10: by_step[0.1], 5: error_history(0.1, 2), 2: error_history(0.1, 5)}
    for step, history in by_step.items():
        yield Measurement(f"Eq. 37, step {step}", _at_end(history))
    for resolution, history in by_grid.items():
        yield Measurement(f"Eq. 37, Nx = {resolution}", _at_end(history))
    named = {f"Δt = {step} fs": history for step, history in by_step.items()}
    yield Drawing(8, "Eq. 37: the error by step", figures.histories(named))
    named = {f"Nx = {resolution}": history for resolution, history in by_grid.items()}
    yield Drawing(9, "Eq. 37: the error by grid, Δt = 0.1 fs", figures.histories(named))


def relaxation(runner: Runner) -> Findings:
    yield from _step_study(runner, "relaxation", "H = 2.3 eV, τ = 1 fs", 10)
    for number, tau in enumerate((1, 3, 10), start=11):
        w = runner.w("relaxation", {"collisions.tau": tau})
        yield Measurement(f"τ = {tau} fs, Simpson", _probabilities(w[-1]))
        if not runner.quick:  # No figure needs it.
            changes = {"collisions.tau": tau, "collisions.quadrature": "sum", "output.every": 20}
            summed = runner.w("relaxation", changes)
            yield Measurement(f"τ = {tau} fs, sum", _probabilities(summed[-1]))
        title = f"H = 2.3 eV with relaxation, τ = {tau} fs"
        yield Drawing(number, title, figures.evolution(w, LATE_TIMES, 2.3))


ALL = (free_flight, tunnelling, uniform_velocity, relaxation)
