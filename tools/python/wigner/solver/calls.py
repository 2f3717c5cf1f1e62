"""One call into the solver: what it says, what it asks, and how it ends on all ranks alike."""

import pickle
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from types import FrameType
from typing import Any, TypeVar

from numpy.typing import NDArray

from wigner.errors import RunError, WignerError, WignerWarning
from wigner.solver import native
from wigner.solver.decks import reworded
from wigner.solver.progress import Progress
from wigner.solver.supplied import Values

Result = TypeVar("Result")


def _level_of_user() -> int:
    """The stacklevel, for this function's caller, of the first frame outside the package."""
    frame: FrameType | None = sys._getframe(1)
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith("wigner."):
        frame, level = frame.f_back, level + 1
    return level


class Host:
    """The extension module calls its methods, and leaves any exception of theirs in `failure`.

    Once that is set, the solver stops at a step. Only the root is told news and warnings.
    """

    def __init__(
        self,
        potential: Values | None = None,
        initial: Values | None = None,
        progress: bool | None = False,
        verbose: bool = False,
    ) -> None:
        self.potential = potential
        self.initial = initial
        self.progress = Progress(progress)
        self.verbose = verbose
        self.failure: BaseException | None = None

    def say(self, text: str) -> None:
        if self.verbose:
            self.progress.clear()
            print(reworded(text), flush=True)
        else:
            self.progress.tell(reworded(text))

    def warn(self, text: str) -> None:
        self.progress.clear()
        warnings.warn(reworded(text), WignerWarning, stacklevel=_level_of_user())

    def show_progress(self, done: int, total: int) -> None:
        self.progress.count(done, total)

    def sample(self, part: str, lines: Sequence[bytes], time: float) -> NDArray[Any]:
        values: Values = getattr(self, part)
        return values.sample(lines, time)


@contextmanager
def _interrupt_deferred(host: Host) -> Iterator[None]:
    """Ctrl-C must not raise inside a user's function, halfway through a step. A second one may."""
    handler = signal.getsignal(signal.SIGINT)
    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        yield
        return

    def defer(number: int, frame: FrameType | None) -> None:
        try:
            handler(number, frame)
        except BaseException as error:
            if host.failure is not None:
                raise
            host.failure = error.with_traceback(None)

    signal.signal(signal.SIGINT, defer)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def _packed(error: BaseException | None, team: Any) -> bytes:
    if error is None:
        return b""
    whole = b""
    with suppress(Exception):  # it may hold anything
        whole = pickle.dumps(error)
    return pickle.dumps((team.rank(), f"{type(error).__name__}: {error}", whole))


def _shared(error: BaseException | None, team: Any) -> BaseException | None:
    """The error of the lowest rank that has one, of the same type wherever it can be rebuilt."""
    if team.size() == 1 or not (packed := team.first(_packed(error, team))):
        return error
    rank, text, whole = pickle.loads(packed)
    try:
        copy: BaseException = pickle.loads(whole)
    except Exception:
        copy = RunError(f"rank {rank} raised {text}")
    if type(copy) is type(error):
        return error
    copy.__cause__ = error or RunError(f"it was raised on rank {rank}")
    return copy


def agreed(team: Any, work: Callable[[], Result]) -> Result:
    """For work in Python that may fail on some ranks alone. Collective."""
    failure = None
    try:
        result = work()
    except Exception as error:
        failure = error
    with native.alone():
        shared = _shared(failure, team)
    if shared is not None:
        raise shared
    return result


def translated(error: Exception) -> Exception:
    """The package's exception for one of the extension module's."""
    kinds = {native.extension().InputError: WignerError, native.extension().RunError: RunError}
    return kinds[type(error)](reworded(str(error))) if type(error) in kinds else error


def call(team: Any, host: Host, work: Callable[[], Result]) -> Result:
    """Does work in the extension module, and raises what it or the host has met. Collective."""
    refusal = None
    # With no function to tear and no rank to leave behind, it is not worth its 30 µs a call.
    is_delicate = host.potential or host.initial or team.size() > 1
    with native.alone(), _interrupt_deferred(host) if is_delicate else nullcontext():
        try:
            result = work()
        except Exception as error:
            refusal = translated(error)
        finally:
            host.progress.close()
        failure = _shared(host.failure, team)
    for raised in (failure, host.failure, refusal):
        if raised is not None:
            raise raised
    return result
