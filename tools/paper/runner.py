"""Runs an experiment once, and keeps its w on the nodes of the paper's grid."""

import hashlib
import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import xarray as xr

import wigner
from wigner import launcher

DECKS = Path(__file__).resolve().parents[2] / "inputs" / "paper"
PAPER_CELLS = 1000
# Enough for the packets and their probabilities, not for the fringes between them.
QUICK_CELLS = 128
QUICK_SETTINGS = {"grid.kx.min": '"-pi"', "grid.kx.max": '"pi"', "grid.kx.cells": 64}
QUICK_MOST_REFINEMENT = 2


class Runner:
    def __init__(self, folder: Path, ranks: int, quick: bool) -> None:
        self.folder, self.ranks, self.quick = folder, ranks, quick
        command = [str(launcher.find_program()), "--version"]
        self.version = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        folder.mkdir(parents=True, exist_ok=True)

    def w(self, deck: str, changes: dict[str, object], refinement: int = 1) -> xr.DataArray:
        """w(time, kx, x) from a deck of inputs/paper, run on `refinement` times the cells in x."""
        path = DECKS / f"{deck}.toml"
        if self.quick:
            refinement = min(refinement, QUICK_MOST_REFINEMENT)
        cells = refinement * (QUICK_CELLS if self.quick else PAPER_CELLS)
        settings = {**changes, "grid.x.cells": cells, **(QUICK_SETTINGS if self.quick else {})}
        inputs = json.dumps([self.version, path.read_text("utf-8"), settings], sort_keys=True)
        kept = self.folder / f"{deck}-{hashlib.sha256(inputs.encode()).hexdigest()[:12]}.npz"
        if not kept.exists():
            print(f"running {path.name}", *(f"{k}={v}" for k, v in settings.items()), flush=True)
            self._run(path, settings, refinement, kept)
        with np.load(kept) as arrays:
            axes = ("time", "kx", "x")
            return xr.DataArray(arrays["w"], {name: arrays[name] for name in axes}, axes)

    def _run(self, deck: Path, settings: dict[str, object], stride: int, kept: Path) -> None:
        with tempfile.TemporaryDirectory(dir=self.folder) as scratch:
            output = Path(scratch) / "run"
            launcher.run(deck, output, {**settings, "checkpoint.at_end": False}, ranks=self.ranks)
            w = wigner.open_run(output).snapshots["w"]
            values = np.array([frame.values[:, ::stride].copy() for frame in w])
            whole = Path(scratch) / kept.name
            np.savez(whole, w=values, time=w["time"].round(9), kx=w["kx"], x=w["x"][::stride])
            whole.replace(kept)
