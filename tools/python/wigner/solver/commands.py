"""The program's commands as functions. Each writes an output folder, and returns its reader."""

import os
from pathlib import Path
from typing import Any

from wigner.admittance import Admittance
from wigner.errors import WignerError
from wigner.results import PathLike, Run, Sweep
from wigner.solver import native
from wigner.solver.calls import Host, agreed, call
from wigner.solver.decks import Deck, Settings, assignments, source_of
from wigner.solver.supplied import Given, values_of
from wigner.spectra import Spectrum


def _default_folder(name: str, may_exist: bool) -> Path:
    """output/<name of the deck>, with a number if it is taken: no call loses another's results.

    If it may exist, it is the last one that is taken.
    """
    base = Path("output", Path(name).stem)
    base.parent.mkdir(exist_ok=True)
    number, folder = 1, base
    while True:
        number += 1
        following = Path(f"{base}-{number}")
        if not (may_exist and following.exists()):
            try:
                folder.mkdir(exist_ok=may_exist)
                return folder
            except FileExistsError:
                if may_exist:
                    raise
        folder = following


def _execute(
    command: str,
    deck: Deck,
    output: PathLike | None,
    settings: Settings,
    comm: Any,
    progress: bool | None,
    verbose: bool,
    given: tuple[Given, Given] = (None, None),
    **flags: object,
) -> Path:
    team = native.new_team(comm)

    def prepare() -> tuple[Host, str, str | None, list[str], bytes]:
        potential, initial = values_of("potential", given[0]), values_of("initial", given[1])
        name, text = source_of(deck)
        if not isinstance(output, str | os.PathLike | None):
            raise WignerError(f"output is a folder, not {output!r:.60}; did you mean settings=?")
        words = [f"--set={word}" for word in assignments(settings)]
        for flag, value in flags.items():
            if value is not None and value is not False:
                words.append("--" + flag.replace("_", "-") + ("" if value is True else f"={value}"))
        folder = b""
        if team.rank() == 0:
            may_exist = bool(flags["overwrite"] or flags.get("restart"))
            folder = os.fsencode(Path(output or _default_folder(name, may_exist)))
        return Host(potential, initial, progress, verbose), name, text, words, folder

    host, name, text, words, on_root = agreed(team, prepare)
    with native.alone():
        folder = Path(os.fsdecode(team.first(on_root)))
    # A name that began with a dash would pass for an option.
    name = os.path.join(os.curdir, name) if name.startswith("-") else name
    words = [command, name, f"--output={folder}", *words]
    try:
        call(team, host, lambda: native.extension().execute(team, host, words, text))
    finally:
        if not output and team.rank() == 0 and not any(folder.iterdir()):
            folder.rmdir()
    return folder.absolute()


def run(
    deck: Deck,
    output: PathLike | None = None,
    settings: Settings = None,
    *,
    potential: Given = None,
    initial: Given = None,
    comm: Any = None,
    layout: str = "k",
    overwrite: bool = False,
    restart: bool = False,
    max_steps: int | None = None,
    wall_time: float | str | None = None,
    progress: bool | None = None,
    verbose: bool = False,
) -> Run:
    """`wigner run`: advances a deck to its end, and writes snapshots and observables.

    The default `output` is a new folder under output/, or with `restart` or `overwrite` the last
    such. `verbose` prints what the program would.
    The other arguments are those of Simulation and the program's flags. Ctrl-C leaves a
    checkpoint, from which `restart=True` goes on, given the same potential and initial state.
    """
    flags = {"overwrite": overwrite, "restart": restart, "layout": layout}
    limits = {"max_steps": max_steps, "wall_time": wall_time}
    given = (potential, initial)
    return Run(
        _execute("run", deck, output, settings, comm, progress, verbose, given, **flags, **limits)
    )


def iv(
    deck: Deck,
    output: PathLike | None = None,
    settings: Settings = None,
    *,
    comm: Any = None,
    overwrite: bool = False,
    restart: bool = False,
    max_steps: int | None = None,
    wall_time: float | str | None = None,
    progress: bool | None = None,
    verbose: bool = False,
) -> Sweep:
    """`wigner iv`: the steady current of a [device] at each bias. See `run` for the arguments."""
    flags: dict[str, Any] = {"overwrite": overwrite, "restart": restart}
    flags |= {"max_steps": max_steps, "wall_time": wall_time}
    return Sweep(_execute("iv", deck, output, settings, comm, progress, verbose, **flags))


def spectrum(
    deck: Deck,
    output: PathLike | None = None,
    settings: Settings = None,
    *,
    comm: Any = None,
    overwrite: bool = False,
    progress: bool | None = None,
    verbose: bool = False,
) -> Spectrum:
    """`wigner spectrum`: a [device]'s transmission and resonances. See `run` for the arguments."""
    return Spectrum(
        _execute("spectrum", deck, output, settings, comm, progress, verbose, overwrite=overwrite)
    )


def ac(
    deck: Deck,
    output: PathLike | None = None,
    settings: Settings = None,
    *,
    comm: Any = None,
    overwrite: bool = False,
    progress: bool | None = None,
    verbose: bool = False,
) -> Admittance:
    """`wigner ac`: a [device]'s small-signal admittance. See `run` for the arguments."""
    return Admittance(
        _execute("ac", deck, output, settings, comm, progress, verbose, overwrite=overwrite)
    )
