#!/usr/bin/env python3
"""Reads an output folder's .xmf files with VTK's XDMF readers, which are ParaView's, and checks
every time, point and value against the HDF5 files. Needs h5py and VTK (pip install vtk)."""

import argparse
import importlib
import itertools
import re
import sys
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import h5py
import numpy as np

# ParaView offers both; a build of VTK may have either.
READERS = {"vtkXdmfReader": "vtkmodules.vtkIOXdmf2", "vtkXdmf3Reader": "vtkmodules.vtkIOXdmf3"}
TOLERANCE = 1e-6  # relative: a reader may hold single precision


class MismatchError(Exception):
    pass


def require(condition: Any, message: str) -> None:
    if not condition:
        raise MismatchError(message)


def agree(seen: Any, written: Any) -> bool:
    if np.shape(seen) != np.shape(written):
        return False
    return bool(np.abs(np.subtract(seen, written)).max() <= TOLERANCE * np.abs(written).max())


def available_readers() -> dict[str, Any]:
    readers = {}
    for name, module in READERS.items():
        try:
            readers[name] = getattr(importlib.import_module(module), name)
        except ImportError:
            continue
    return readers


def files_by_time(index: Path) -> dict[float, Path]:
    """series.xmf lists the snapshots, and NAME.xmf the series of that name."""
    series = "snapshot" if index.stem == "series" else index.stem
    files = {}
    for path in index.parent.iterdir():
        if re.fullmatch(re.escape(series) + r"_\d{8,}\.h5", path.name):
            with h5py.File(path, "r", locking=False) as file:
                files[float(file.attrs["time"])] = path
    return dict(sorted(files.items()))


def node_of_each_point(grid: Any, file: h5py.File) -> tuple[Any, ...]:
    """Indices into the file's arrays, from nothing but where VTK places its points."""
    points = np.array([grid.GetPoint(i) for i in range(grid.GetNumberOfPoints())]).reshape(-1, 3)
    shape, indices = file["density"].shape, []
    for column, name in enumerate("xyz"[: len(shape)]):
        nodes = file[name][()]
        index = np.rint(np.interp(points[:, column], nodes, np.arange(nodes.size))).astype(int)
        require(len(points) and agree(points[:, column], nodes[index]), f"{name} is off its nodes")
        indices.append(index)
    distinct = np.unique(np.ravel_multi_index(indices, shape)).size
    require(distinct == np.prod(shape), f"the points cover {distinct} of {np.prod(shape)} nodes")
    return tuple(indices)


def check_frame(grid: Any, file: h5py.File) -> None:
    from vtkmodules.util.numpy_support import vtk_to_numpy

    while grid.IsA("vtkMultiBlockDataSet"):
        grid = grid.GetBlock(0)
    require(grid.GetNumberOfCells() > 0, "the grid has no cells to draw")
    nodes = node_of_each_point(grid, file)
    data = grid.GetPointData()
    for name in ["density", "potential", *(f"current_{axis}" for axis in "xyz"[: len(nodes)])]:
        require(data.HasArray(name), f"{name} is missing")
        require(agree(vtk_to_numpy(data.GetArray(name)), file[name][()][nodes]), f"{name} differs")


def check(reader: Any, index: Path) -> int:
    from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline

    ElementTree.parse(index)  # VTK's readers may crash on broken XML.
    files = files_by_time(index)
    require(files, "its HDF5 files are missing")
    reader.SetFileName(str(index.absolute()))
    reader.UpdateInformation()
    times = reader.GetOutputInformation(0).Get(Pipeline.TIME_STEPS()) or ()
    require(agree(times, list(files)), f"the times are {list(times)}, not {list(files)}")
    for time, path in zip(times, files.values(), strict=True):
        reader.UpdateTimeStep(time)
        with h5py.File(path, "r", locking=False) as file:
            try:
                check_frame(reader.GetOutputDataObject(0), file)
            except MismatchError as error:
                raise MismatchError(f"{path.name}: {error}") from None
    return len(times)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="DIR", help="the output folder of a run")
    folder = parser.parse_args().folder
    if not (indices := sorted(folder.glob("*.xmf"))):
        parser.exit(2, f"{folder} holds no .xmf file\n")
    if not (readers := available_readers()):
        parser.exit(2, "this Python has no XDMF reader: pip install vtk\n")
    status = 0
    for index, (name, reader) in itertools.product(indices, readers.items()):
        try:
            print(f"{index.name}, {name}: all agrees at {check(reader(), index)} times")
        except (MismatchError, ElementTree.ParseError, OSError) as error:
            print(f"{index.name}, {name}: {error}", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
