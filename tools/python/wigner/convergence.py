"""Reruns a deck with the step or the grid halved, and reports the order that shows."""

from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np
import xarray as xr

from wigner import launcher
from wigner.comparison import comparable_fields, difference
from wigner.errors import WignerError
from wigner.results import PathLike, Run, open_run

SPACE, WAVE = ("x", "y", "z"), ("kx", "ky", "kz")
REFINED_AXES = {"step": (), "x": SPACE, "k": WAVE, "grid": SPACE + WAVE}
# Differences below this many rounding errors of the field's peak show no order.
ROUND_OFF = 1000
# Single precision would hide the changes that a study is after.
STUDY_SETTINGS = {"checkpoint.at_end": False, "output.precision": "double"}


def _refined_settings(base: Run, refine: str, factor: int) -> dict[str, float]:
    if refine == "step":
        # From the steps taken, since a step that does not divide the end is adjusted.
        summary = base.summary
        return {"time.step": summary["time"] / summary["steps"] / factor}
    grid = base.deck["grid"]
    names = [name for name in REFINED_AXES[refine] if name in grid]
    return {f"grid.{name}.cells": grid[name]["cells"] * factor for name in names}


def observed_orders(runs: list[Run], field: str | None) -> xr.Dataset:
    """From the last snapshots of runs that are each twice as fine as the one before."""
    states = [run.snapshots.isel(time=-1) for run in runs]
    norms = np.full((len(runs), 2), np.nan)
    for level in range(1, len(runs)):
        coarse, fine = comparable_fields(states[level - 1], states[level], field)
        norms[level, 0], norms[level, 1], notes = difference(coarse, fine)
    coarsest = states[0][coarse.name]
    noise = ROUND_OFF * np.finfo(coarsest.dtype).eps * np.abs(coarsest.values).max()
    resolved = np.where(norms[:, 1:] > noise, norms, np.nan)
    orders = np.log2(np.roll(resolved, 1, axis=0) / resolved)
    # Richardson: what all further halvings would add, if the last order holds.
    order = orders[-1, 1]
    remaining = norms[-1, 1] / (2**order - 1) if order > 0 else np.nan
    summaries = [run.summary for run in runs]
    return xr.Dataset(
        {
            "l2": ("level", norms[:, 0]),
            "max": ("level", norms[:, 1]),
            "order_l2": ("level", orders[:, 0]),
            "order_max": ("level", orders[:, 1]),
            "error_estimate": remaining,
        },
        {
            "level": np.arange(len(runs)),
            "step": ("level", [summary["time"] / summary["steps"] for summary in summaries]),
            "cells": ("level", [summary["cells"] for summary in summaries]),
        },
        {"field": coarse.name, "round_off": float(noise), "notes": "; ".join(notes)},
    )


def converge(
    deck: PathLike,
    output: PathLike,
    *,
    refine: str = "step",
    levels: int = 3,
    settings: Mapping[str, object] | None = None,
    field: str | None = None,
    ranks: int = 1,
    overwrite: bool = False,
    on_start: Callable[[Path], None] | None = None,
) -> xr.Dataset:
    """Runs `deck` into output/level_0, level_1..., halving the "step" or the spacing of "x", "k"
    or the whole "grid" each time.

    Along `level`: `l2` and `max`, the change from the level before at the last time, and
    `order_l2` and `order_max`. `error_estimate` is the largest error left in the finest run.
    """
    if refine not in REFINED_AXES:
        raise WignerError(f"cannot refine {refine}: choose from {', '.join(REFINED_AXES)}")
    if levels < 3:
        raise WignerError(f"an order takes at least 3 levels, not {levels}")
    folders = [Path(output) / f"level_{level}" for level in range(levels)]
    if not overwrite and (used := [f for f in folders if f.is_dir() and any(f.iterdir())]):
        raise WignerError(f"{used[0]} holds results: choose another folder, or ask to overwrite")
    options = ["--overwrite"] if overwrite else []
    runs: list[Run] = []
    for level, folder in enumerate(folders):
        if on_start:
            on_start(folder)
        if level == 0:
            source, changes = Path(deck), {**STUDY_SETTINGS, **(settings or {})}
        else:
            # The deck as run also holds the step and the grid that were chosen for a device.
            source, changes = (
                folders[0] / "deck.toml",
                {**_refined_settings(runs[0], refine, 2**level)},
            )
        launcher.run(source, folder, changes, ranks=ranks, options=options)
        runs.append(open_run(folder))
        if level == 0:
            snapshots = runs[0].snapshots
            comparable_fields(
                snapshots, snapshots, field
            )  # A wrong name fails before the long runs.
    return observed_orders(runs, field)
