"""Reads one snapshot or series file, without locking it and without keeping it open."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import xarray as xr

from wigner.errors import WignerError

FORMAT_VERSION = 1
# HDF5's and netCDF's own book-keeping of dimension scales.
HIDDEN_ATTRIBUTES = {"CLASS", "NAME", "DIMENSION_LIST", "REFERENCE_LIST", "DIMENSION_LABELS"}


@dataclass(frozen=True)
class Field:
    dims: tuple[str, ...]
    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    attrs: dict[str, Any]


@dataclass(frozen=True)
class Header:
    """All that a file holds but the values of its fields."""

    path: Path
    attrs: dict[str, Any]
    axes: dict[str, xr.Variable]
    fields: dict[str, Field]


@contextmanager
def open_unlocked(path: Path) -> Iterator[h5py.File]:
    try:
        with _open(path) as file:
            yield file
    except OSError as error:
        raise WignerError(f"cannot read {path}: {error}") from None


def _open(path: Path) -> h5py.File:
    try:
        return h5py.File(path, "r", locking=False)
    except OSError as error:
        if "locking" not in str(error):
            raise
        # This process has the file open already, and HDF5 insists on the same flags.
        return h5py.File(path, "r")


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic) and value.size == 1:
        value = value.item()
    return value.decode("utf-8", "replace") if isinstance(value, bytes) else value


def _attributes(node: h5py.HLObject) -> dict[str, Any]:
    names = (name for name in node.attrs if name not in HIDDEN_ATTRIBUTES and name[0] != "_")
    return {name: _plain(node.attrs[name]) for name in names}


def _check_format(path: Path, attrs: dict[str, Any]) -> None:
    version = attrs.get("format_version")
    if not isinstance(version, int):
        raise WignerError(f"{path} was not written by wigner: it has no format_version")
    if version > FORMAT_VERSION:
        raise WignerError(
            f"{path} has format version {version}, and this package reads up to "
            f"{FORMAT_VERSION}: install the wigner-tools that came with the program"
        )


def read_attributes(path: Path) -> dict[str, Any]:
    """Those of the root. Empty for another program's file."""
    with open_unlocked(path) as file:
        return _attributes(file) if "format_version" in file.attrs else {}


def read_header(path: Path) -> Header:
    with open_unlocked(path) as file:
        header = Header(path, _attributes(file), {}, {})
        _check_format(path, header.attrs)
        for name, node in file.items():
            if not isinstance(node, h5py.Dataset):
                continue
            if node.attrs.get("CLASS") == b"DIMENSION_SCALE":
                header.axes[name] = xr.Variable(name, node[()], _attributes(node))
            elif all(len(dim) for dim in node.dims):
                dims = tuple(dim[0].name.lstrip("/") for dim in node.dims)
                header.fields[name] = Field(dims, node.shape, node.dtype, _attributes(node))
        return header
