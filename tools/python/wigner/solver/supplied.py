"""Potentials and initial states from numpy functions and arrays."""

import functools
import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from wigner.errors import WignerError

Given = Callable[..., ArrayLike] | ArrayLike | None

SPACE = ("x", "y", "z")
WAVE = ("kx", "ky", "kz")
COORDINATES = {"potential": (*SPACE, "t"), "initial": (*SPACE, *WAVE, "t")}


@dataclass(frozen=True)
class Values:
    """What the extension module reads as a SuppliedValues."""

    part: str
    dimension: int
    is_wavefunction: bool
    function: Any = None
    in_order: Sequence[str] = ()
    by_name: Sequence[str] = ()
    array: NDArray[Any] | None = None
    nodes: list[list[float]] = field(default_factory=list)

    @property
    def depends_on_time(self) -> bool:
        return self.part == "potential" and "t" in (*self.in_order, *self.by_name)

    def sample(self, lines: Sequence[bytes], time: float) -> NDArray[Any]:
        """On every combination of the lines' coordinates. Those of w are along k, then along x."""
        over_k = self.part == "initial" and not self.is_wavefunction
        dimension = len(lines) // 2 if over_k else len(lines)
        names = (WAVE[:dimension] if over_k else ()) + SPACE[:dimension]
        axes = [np.frombuffer(line).copy() for line in lines]
        shape = tuple(axis.size for axis in axes)
        arguments: dict[str, Any] = {"t": time}
        for place, (name, axis) in enumerate(zip(names, axes, strict=True)):
            arguments[name] = axis.reshape([-1 if i == place else 1 for i in range(len(axes))])
        # The solver checks the result, and searches far from where a formula was meant for.
        with np.errstate(all="ignore"):
            result = self.function(
                *(arguments[name] for name in self.in_order),
                **{name: arguments[name] for name in self.by_name if name in arguments},
            )
        values = _numbers(result, f"what {self.part} returned", self.is_wavefunction)
        if values.shape == shape:
            return values
        # Fewer axes would be matched from the last one, whichever they were computed along.
        fits = values.ndim == len(shape) and all(
            size in (1, wanted) for size, wanted in zip(values.shape, shape, strict=True)
        )
        if not fits and values.size != 1:
            raise WignerError(
                f"{self.part} returned the shape {values.shape} for coordinates that broadcast to "
                f"{shape}; compute it from them, element by element"
            )
        return np.full(shape, values if fits else values.item())


def _numbers(given: Any, what: str, may_be_complex: bool) -> NDArray[Any]:
    values = np.asarray(given)
    if values.dtype.kind not in "biufc":
        raise WignerError(f"{what} must be numbers, not {given!r:.60}")
    if may_be_complex:
        return np.asarray(values, np.complex128, order="C")
    if values.dtype.kind == "c" and abs(values.imag).max() > 1e-12 * abs(values.real).max():
        raise WignerError(f"{what} is complex, and must be real")
    return np.asarray(values.real, np.float64, order="C")


def _dimension_of(names: Sequence[Any]) -> int:
    return max((axis + 1 for axis in range(3) if {SPACE[axis], WAVE[axis]} & {*names}), default=1)


def _from_function(part: str, function: Callable[..., ArrayLike]) -> Values:
    known = COORDINATES[part]
    cure = f"name its parameters from {', '.join(known)}, as in lambda x: f(x)"
    try:
        parameters = list(
            inspect.signature(getattr(function, "pyfunc", function)).parameters.values()
        )
    except (TypeError, ValueError):
        raise WignerError(f"{part} does not tell its parameters; {cure}") from None
    in_order: list[str] = []
    by_name: list[str] = []
    optional = set()
    for parameter in parameters:
        if isinstance(function, functools.partial) and parameter.name in function.keywords:
            continue
        is_variadic = parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
        if parameter.name in known and not is_variadic:
            is_positional = parameter.kind is parameter.POSITIONAL_ONLY
            (in_order if is_positional else by_name).append(parameter.name)
            if parameter.default is not parameter.empty and not is_positional:
                optional.add(parameter.name)
        elif parameter.default is parameter.empty and not (is_variadic and (in_order or by_name)):
            raise WignerError(f"{part} has the parameter {parameter}; {cure}")
    names = in_order + by_name
    is_wavefunction = part == "initial" and not set(names) & set(WAVE)
    dimension = _dimension_of([name for name in names if name not in optional])
    return Values(part, dimension, is_wavefunction, function, in_order, by_name)


def _from_array(part: str, given: ArrayLike) -> Values:
    nodes = []
    if isinstance(given, xr.DataArray):
        dimension = _dimension_of(given.dims)
        over_k = part == "initial" and given.ndim > 1
        axes = (WAVE[:dimension] if over_k else ()) + SPACE[:dimension]
        if set(given.dims) != set(axes):
            raise WignerError(f"{part} must lie along {', '.join(axes)}, not along {given.dims}")
        given = given.transpose(*axes)
        if all(axis in given.coords for axis in axes):
            nodes = [given[axis].values.tolist() for axis in axes]
    is_wavefunction = part == "initial" and np.ndim(given) == 1
    if isinstance(given, str) or np.ndim(given) == 0:
        raise WignerError(f"{part} is a function or an array; put {given!r:.60} in the deck")
    if np.size(given) < 2:
        raise WignerError(f"{part} has {np.size(given)} values, and needs two at least")
    array = _numbers(given, part, is_wavefunction)
    dimension = max(1, array.ndim // 2) if part == "initial" else array.ndim
    if dimension > 3:
        raise WignerError(f"{part} has {array.ndim} axes, and space has three at most")
    return Values(part, dimension, is_wavefunction, array=array, nodes=nodes)


def values_of(part: str, given: Given) -> Values | None:
    """`part` is "potential" or "initial"."""
    if given is None:
        return None
    return _from_function(part, given) if callable(given) else _from_array(part, given)
