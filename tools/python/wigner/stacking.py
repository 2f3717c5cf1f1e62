"""Joins files of one layout into a dataset whose fields are read only when indexed."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray
from xarray.backends import BackendArray
from xarray.core import indexing

from wigner.errors import WignerError
from wigner.hdf5 import Header, open_unlocked

PER_FILE_ATTRIBUTES = {"time", "step", "time_units", "bias_V"}


class StackedField(BackendArray):
    """One field of many files. A file without it (output.w changed at a restart) reads as NaN."""

    def __init__(self, headers: Sequence[Header], name: str) -> None:
        fields = [header.fields[name] for header in headers if name in header.fields]
        self.name = name
        self.paths = [header.path if name in header.fields else None for header in headers]
        self.field = fields[-1]
        self.shape = (len(headers), *self.field.shape)
        self.dtype = np.result_type(*{field.dtype for field in fields})

    def __getitem__(self, key: indexing.ExplicitIndexer) -> Any:
        # Lists of files are cheap; lists of nodes are read as the range that covers them.
        return indexing.explicit_indexing_adapter(
            key, self.shape, indexing.IndexingSupport.OUTER, self._read
        )

    def _read(self, key: tuple[Any, ...]) -> NDArray[Any]:
        files = np.arange(len(self.paths))[key[0]]
        nodes = [
            np.arange(size)[part] for size, part in zip(self.field.shape, key[1:], strict=True)
        ]
        values = np.full([files.size, *(part.size for part in nodes)], np.nan, self.dtype)
        for row, file in enumerate(files.flat):
            if (path := self.paths[file]) and values.size:
                with open_unlocked(path) as opened:
                    values[row] = _read_nodes(opened[self.name], key[1:], nodes)
        return values.reshape([part.size for part in (files, *nodes) if part.ndim])


def _read_nodes(dataset: Any, key: tuple[Any, ...], nodes: list[NDArray[Any]]) -> NDArray[Any]:
    cover = [
        part if isinstance(part, slice) else slice(chosen.min(), chosen.max() + 1)
        for part, chosen in zip(key, nodes, strict=True)
    ]
    values: NDArray[Any] = dataset[tuple(cover)]
    for axis, part in enumerate(key):
        if isinstance(part, np.ndarray):
            values = values.take(part - part.min(), axis)
    return values


def _common_axes(headers: Sequence[Header]) -> dict[str, xr.Variable]:
    axes: dict[str, xr.Variable] = {}
    layouts: dict[str, tuple[str, ...]] = {}
    for header in headers:
        same_axes = all(
            np.array_equal(axes.setdefault(name, axis).values, axis.values)
            for name, axis in header.axes.items()
        )
        same_fields = all(
            layouts.setdefault(name, field.dims) == field.dims
            for name, field in header.fields.items()
        )
        if not (same_axes and same_fields):
            raise WignerError(
                f"{header.path} has other axes than the files before it: "
                "move the files of the other run out of the folder"
            )
    return axes


def stack(headers: Sequence[Header], dim: str) -> xr.Dataset:
    """The files along `dim`, with their times and steps as coordinates."""
    newest = headers[-1].attrs
    times = [header.attrs["time"] for header in headers]
    coords: dict[str, Any] = {
        "time": (dim, times, {"units": newest["time_units"]}),
        "step": (dim, [header.attrs["step"] for header in headers]),
        **_common_axes(headers),
    }
    variables = {}
    for name in dict.fromkeys(name for header in headers for name in header.fields):
        stacked = StackedField(headers, name)
        variables[name] = xr.Variable(
            (dim, *stacked.field.dims), indexing.LazilyIndexedArray(stacked), stacked.field.attrs
        )
        lacking = [header.attrs["step"] for header in headers if name not in header.fields]
        variables[name].encoding["steps_without"] = lacking
    attrs = {name: value for name, value in newest.items() if name not in PER_FILE_ATTRIBUTES}
    return xr.Dataset(variables, coords, attrs)


def is_written(field: xr.DataArray) -> NDArray[np.bool_]:
    """For each frame of a stacked field, whether its file holds it."""
    return ~np.isin(field["step"].values, field.encoding.get("steps_without", []))


def written_fields(frame: xr.Dataset) -> xr.Dataset:
    """Without the fields that none of these frames' files hold."""
    return frame.drop_vars([name for name in frame.data_vars if not is_written(frame[name]).any()])
