"""Loads the extension module, and keeps MPI and the simulations from its start to its end."""

import atexit
import functools
import importlib
import importlib.util
import os
import sys
import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import wigner
from wigner.errors import HOW_TO_GET_THE_SOLVER, WignerError

NAME = "wigner._solver"


@dataclass(frozen=True, eq=False)
class _Kept:
    handle: Any
    team: Any
    owner: weakref.ref[Any]


_kept: list[_Kept] = []
_lock = threading.Lock()
_busy_thread: int | None = None


def _build_folders() -> list[Path]:
    """Where a package that is used from a checkout finds the module: by the built program."""
    builds = [folder / "build" for folder in Path(__file__).resolve().parents[4:5]]
    if program := os.environ.get("WIGNER"):
        builds.insert(0, Path(program).absolute().parent)
    return [build / "python" for build in builds if (build / "python").is_dir()]


@functools.cache
def extension() -> Any:
    """The first call starts MPI, unless mpi4py has."""
    if not importlib.util.find_spec(NAME):
        wigner.__path__.extend(map(str, _build_folders()))
    if not importlib.util.find_spec(NAME):
        raise WignerError(
            f"this Python has only the tools, which read and plot. {HOW_TO_GET_THE_SOLVER} "
            "In a checkout, tools/setup and tools/build will do too."
        )
    module = importlib.import_module(NAME)
    if module.version != wigner.__version__:
        raise WignerError(
            f"the tools are of version {wigner.__version__}, and the solver in {module.__file__} "
            f"is of {module.version}. {HOW_TO_GET_THE_SOLVER}"
        )
    module.arrive()
    atexit.register(_leave, os.getpid())
    return module


def _leave(process: int) -> None:
    if os.getpid() != process or not _lock.acquire(blocking=False):
        return  # a forked child, or a daemon thread is still inside the solver
    if hasattr(sys, "last_value"):
        extension().await_others_leaving()
    while _kept:
        _kept.pop(0).handle.close()
    extension().leave()
    _lock.release()


@contextmanager
def alone() -> Iterator[None]:
    """FFTW's planner, HDF5 and MPI take one thread at a time."""
    global _busy_thread
    if _busy_thread == threading.get_ident():
        raise WignerError("a function that the solver is calling cannot use the solver")
    with _lock:
        if extension().mpi_has_ended():
            raise WignerError("MPI has been finalised, and the solver cannot run without it")
        _busy_thread = threading.get_ident()
        try:
            yield
        finally:
            _busy_thread = None


def new_team(comm: Any) -> Any:
    """A private copy of an mpi4py communicator, or of all ranks for None. Collective.

    Ending a simulation is collective, and Python collects garbage at different moments on
    different ranks. So those of several ranks end here, once every rank has dropped them.
    """
    if comm is not None and not (hasattr(comm, "py2f") and comm):
        raise WignerError(f"comm must be an mpi4py communicator that has this rank, not {comm!r}")
    with alone():
        team = extension().Team(None if comm is None else comm.py2f())
        for kept in list(_kept):
            is_concerned = kept.team.size() == 1 or kept.team.has_same_ranks(team)
            if is_concerned and not kept.team.first(b"" if kept.owner() is None else b"in use"):
                kept.handle.close()
                _kept.remove(kept)
    return team


def keep(handle: Any, team: Any, owner: object) -> None:
    """Ends the solver's side of a simulation when its owner has gone, or else at exit."""

    def end_if_idle(_: object) -> None:
        if team.size() == 1 and _lock.acquire(blocking=False):
            handle.close()
            _lock.release()

    _kept.append(_Kept(handle, team, weakref.ref(owner, end_if_idle)))
