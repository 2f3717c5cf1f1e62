"""A problem that is stepped and read from Python."""

import copy
import math
import operator
import os
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from wigner.errors import WignerError
from wigner.plotting import frames, pictures
from wigner.results import PathLike, label_observables
from wigner.run_files import parse_toml
from wigner.solver import native
from wigner.solver.calls import Host, agreed, call
from wigner.solver.decks import Deck, Settings, assignments, source_of
from wigner.solver.supplied import SPACE, WAVE, Given, values_of
from wigner.units import field_units

Result = TypeVar("Result")


class Simulation:
    """A deck's problem at one time. It writes no files unless asked.

    `deck` is a path or a dictionary, and `settings` changes it, as in {"time.step": 0.1}.
    `potential` is added to the deck's, and `initial` replaces its state. Each is an array or a
    numpy function, whose parameters are named from x, y, z, t, kx, ky and kz. An `initial` over x
    alone is a wave function. `comm` is an mpi4py communicator; the default is all ranks.
    `layout` is as for --layout. `progress` forces or forbids a progress bar.

    Under mpirun every rank makes the same calls, reading w and its moments included, and gets the
    same results and the same exceptions: WignerError for bad input, RunError for a failed run, or
    what one of the functions has raised.
    """

    def __init__(
        self,
        deck: Deck,
        settings: Settings = None,
        potential: Given = None,
        initial: Given = None,
        comm: Any = None,
        *,
        layout: str = "k",
        progress: bool | None = None,
    ) -> None:
        self._team = team = native.new_team(comm)
        self._progress = progress
        self._potential, self._initial, arguments = agreed(
            team,
            lambda: (
                values_of("potential", potential),
                values_of("initial", initial),
                (*source_of(deck), assignments(settings), str(layout)),
            ),
        )

        def start(host: Host) -> dict[str, Any]:
            self._handle = native.extension().start(team, host, *arguments)
            native.keep(self._handle, team, self)
            return dict(self._handle.describe())

        found = self._call(start, None if progress else progress)
        if self._initial and self._initial.array is not None:
            self._initial = None  # the solver has its own copy
        self._step = 0
        self._steps: int = found["steps"]
        self._time_step: float = found["time_step"]
        self._deck = parse_toml(found["deck"])
        self._mass_units: str = found["mass_units"]
        dimension = len(found["x"])
        self._space, self._wave = SPACE[:dimension], WAVE[:dimension]
        self._units = field_units(self._deck["physics"]["units"], self._mass_units, dimension)
        lines = zip(self._wave + self._space, found["k"] + found["x"], strict=True)
        self._axes = xr.Dataset(
            coords={
                name: (name, np.frombuffer(line), {"units": self._units[name]})
                for name, line in lines
            }
        )
        for axis, layers in zip(self._space, found["layers"], strict=True):
            self._axes[axis].attrs.update(layers)

    def _call(self, work: Callable[[Host], Result], progress: bool | None = False) -> Result:
        host = Host(self._potential, self._initial, progress)
        return call(self._team, host, lambda: work(host))

    def advance(self, steps: int = 1) -> None:
        """Takes that many steps, or as many as are left before the deck's end.

        Ctrl-C stops it at a step, from which it can go on.
        """
        if not hasattr(steps, "__index__") or steps < 0:
            raise WignerError(f"advance takes a number of steps, not {steps!r}; see advance_to")

        def take(host: Host) -> None:
            try:
                self._handle.advance(host, min(operator.index(steps), self._steps))
            finally:
                self._step = self._handle.step()

        self._call(take, self._progress)

    def advance_to(self, time: float | None = None) -> None:
        """Goes to the step that is nearest to a time, or else to the deck's end."""
        step = self._steps if time is None else time / self._time_step
        if not math.isfinite(step) or not self._step <= round(step) <= self._steps:
            raise WignerError(
                f"cannot advance to t = {time}: the simulation is at {self.time:g}, and time.end "
                f"is {self._steps * self._time_step:g}"
            )
        self.advance(round(step) - self._step)

    @property
    def step(self) -> int:
        """The steps taken so far."""
        return self._step

    @property
    def time(self) -> float:
        """The time reached, in the deck's units."""
        return self._step * self._time_step

    @property
    def finished(self) -> bool:
        """Whether it has reached time.end."""
        return self._step == self._steps

    @property
    def rank(self) -> int:
        """This process's among the simulation's, for a script that prints from one alone."""
        return int(self._team.rank())

    @property
    def deck(self) -> dict[str, Any]:
        """The deck as it is run, with its defaults and any chosen grid filled in."""
        return copy.deepcopy(self._deck)

    @property
    def error(self) -> float | None:
        """With accuracy.tolerance, once finished: the estimated error, as a share of the peaks."""
        return self._call(lambda _: self._handle.error())

    def _labelled(
        self, name: str, values: Any, dims: Sequence[str], coords: dict[str, Any] | None = None
    ) -> xr.DataArray:
        coords = coords or {axis: self._axes.variables[axis] for axis in dims}
        now = {"time": ((), self.time, {"units": self._units["time"]}), "step": self._step}
        return xr.DataArray(values, coords | now, dims, name, {"units": self._units[name]})

    @property
    def w(self) -> xr.DataArray:
        """w along the k axes and then the x axes, in the precision of the run. It is read-only.

        On one rank it is the solver's own memory. It keeps its values for as long as it is held:
        if it still is at the next step, the solver moves to a copy. On several ranks, each gets a
        copy of the whole.
        """
        whole = self._call(lambda host: self._handle.w(host, True))
        dims = self._wave + self._space
        shape = [self._axes.sizes[axis] for axis in dims]
        return self._labelled("w", np.asarray(whole).reshape(shape), dims)

    @property
    def local_w(self) -> xr.DataArray:
        """This rank's part of w, with no copy, along `k` (its nodes of k, in one line) and x."""
        part = self._call(lambda host: self._handle.w(host, False))
        values = np.asarray(part)
        rows = part.first_row + np.arange(len(values))
        places = np.unravel_index(rows, [self._axes.sizes[axis] for axis in self._wave])
        coords = {
            axis: self._axes.variables[axis].to_base_variable()[xr.Variable("k", place)]
            for axis, place in zip(self._wave, places, strict=True)
        }
        for axis, first, count in zip(self._space, part.first_node, part.nodes, strict=False):
            coords[axis] = self._axes.variables[axis][first : first + count]
        shape = (len(values), *part.nodes[: len(self._space)])
        return self._labelled("w", values.reshape(shape), ("k", *self._space), coords)

    def _profiles(self, *wanted: str) -> dict[str, xr.DataArray]:
        names = ["density", "potential", *(f"current_{axis}" for axis in self._space)]
        shape = [self._axes.sizes[axis] for axis in self._space]
        return {
            name: self._labelled(name, np.frombuffer(line).reshape(shape).copy(), self._space)
            for name, line in zip(names, self._call(self._handle.profiles), strict=False)
            if name in wanted or not wanted
        }

    @property
    def density(self) -> xr.DataArray:
        """The integral of w over k, with dk/2π along each axis."""
        return self._profiles("density")["density"]

    @property
    def moments(self) -> xr.Dataset:
        """`density`, `current_x`... and the total `potential`, as a snapshot has them."""
        return xr.Dataset(self._profiles())

    @property
    def observables(self) -> xr.Dataset:
        """The present row of observables.csv: `mass`, `energy`, `mean_x`, `purity`..."""
        row = self._call(lambda _: self._handle.observables())
        columns = {name: np.array([value]) for name, value in row.items()}
        return label_observables(columns, self._deck, self._mass_units).isel(time=0)

    def plot(self, kind: str | None = None, axes: Sequence[str] | None = None) -> Figure:
        """Draws "w" or "density" now, as `wigner.plot` draws a snapshot."""
        kind = kind or ("w" if axes or len(self._space) == 1 else "density")
        pictures.check_kind(kind, pictures.FIELD_KINDS, axes)
        data = self.moments
        if kind == "w":
            data["w"] = self.w
        data = frames.with_kinetic_energy(data.expand_dims("time"), self.observables)
        figure = pictures.new_figure()
        pictures.draw_field(figure, kind, data, axes)
        return figure

    def write_snapshot(self, folder: PathLike) -> None:
        """Adds snapshot_<step>.h5 to a folder, for `open_run` and `plot`. It replaces none."""
        self._call(lambda host: self._handle.write_snapshot(host, os.fsdecode(folder)))

    def close(self) -> None:
        """Frees its memory now. Arrays that were read from it stay as they are."""
        self._call(lambda _: self._handle.close())

    def __enter__(self) -> "Simulation":
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        # An exception may be this rank's alone, and closing would wait for the others.
        if kind is None or self._team.size() == 1:
            self.close()

    def __repr__(self) -> str:
        grid = ", ".join(f"{axis}: {size}" for axis, size in self._axes.sizes.items())
        return f"<wigner.Simulation ({grid}) at step {self._step} of {self._steps}>"
