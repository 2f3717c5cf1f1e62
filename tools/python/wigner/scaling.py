"""Runs a deck on several rank counts, and reads speed-up and efficiency from the summaries."""

import json
import math
import os
import shutil
import subprocess
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from wigner import launcher
from wigner.errors import RunError, WignerError

# A study times the solver and not the disk.
NO_FIELDS_WRITTEN = {"output.w": False, "checkpoint.at_end": False}


@dataclass(frozen=True)
class Case:
    """One run of a study."""

    ranks: int
    folder: Path
    settings: Mapping[str, object]
    layout: str = "k"

    @property
    def options(self) -> list[str]:
        return [] if self.layout == "k" else ["--layout", self.layout]


@dataclass(frozen=True)
class Timing:
    ranks: int
    threads: int
    cells: int
    seconds_per_step: float
    phases: Mapping[str, float]
    """Seconds per step on the slowest rank."""
    nodes: int = 1
    layout: str = "k"

    @property
    def cores(self) -> int:
        return self.ranks * self.threads

    def speed_up(self, base: "Timing") -> float:
        """In cells per second, which serves a grid that grows as well as one that does not."""
        return (self.cells / self.seconds_per_step) / (base.cells / base.seconds_per_step)

    def efficiency(self, base: "Timing") -> float:
        return self.speed_up(base) * base.cores / self.cores


def grown(cells: Mapping[str, int], factor: float) -> dict[str, int]:
    """About `factor` times the cells. Axes double in turn, and the next takes what is left."""
    sizes = {axis: float(count) for axis, count in cells.items()}
    while sizes and factor > 1:
        for axis in sizes:
            growth = min(2.0, factor)
            sizes[axis] *= growth
            factor /= growth
    return {axis: round(size) for axis, size in sizes.items()}


def named_blocks(layout: str) -> int:
    """What the ranks must be a multiple of."""
    return 1 if layout in ("k", "auto") else math.prod(map(int, layout.split("x")))


def doubling_ranks(most: int, layout: str) -> list[int]:
    """One rank, then 1, 2, 4, ... for each block, and `most`."""
    blocks = named_blocks(layout)
    return sorted({1, most, *(blocks << power for power in range((most // blocks).bit_length()))})


def plan(
    output: Path,
    ranks: Sequence[int],
    settings: Mapping[str, object],
    weak: Mapping[str, int],
    layout: str = "k",
) -> list[Case]:
    """`weak` holds the cells, on the fewest ranks, of the axes that grow with the ranks."""
    if used := sorted(output.glob("ranks_*")):
        raise WignerError(f"{used[0]} belongs to an earlier study: choose another folder")
    blocks = named_blocks(layout)
    if unfit := [count for count in ranks if count > 1 and count % blocks]:
        raise WignerError(
            f"the layout {layout} has {blocks} blocks, which cannot share {unfit[0]} ranks: "
            f"give multiples of {blocks}, or --layout auto"
        )
    cases = []
    for count in sorted(set(ranks)):
        grid = {f"grid.{axis}.cells": n for axis, n in grown(weak, count / min(ranks)).items()}
        folder = output / f"ranks_{count:05d}"
        changes = {**NO_FIELDS_WRITTEN, **settings, **grid}
        # One rank is the yardstick of every layout.
        cases.append(Case(count, folder, changes, layout if count > 1 else "k"))
    return cases


def submit(deck: Path, case: Case, sbatch_options: Sequence[str]) -> str:
    """Queues the case as a job with whole nodes to itself, and returns the job's number."""
    jobscripts = os.environ.get("WIGNER_JOBSCRIPTS")
    if not jobscripts or not shutil.which("sbatch"):
        raise WignerError("--sbatch needs SLURM, and jobscripts/site.sh sourced in this shell")
    case.folder.parent.mkdir(parents=True, exist_ok=True)
    run, deck_path, _, folder, *settings = launcher.run_arguments(deck, case.folder, case.settings)
    log = folder.replace("%", "%%") + ".log"
    result = subprocess.run(
        [
            *["sbatch", "--parsable", "--exclusive", f"--ntasks={case.ranks}", f"--output={log}"],
            *sbatch_options,
            *[str(Path(jobscripts) / "single.sbatch"), run, deck_path, folder, *settings],
            *case.options,
        ],
        capture_output=True,
        text=True,
        check=False,
    )
    if result.returncode != 0:
        raise RunError(f"the job on {case.ranks} ranks failed: {result.stderr.strip() or log}")
    return result.stdout.strip()


def read_timing(folder: Path) -> Timing:
    path = folder / "summary.json"
    try:
        summary = json.loads(path.read_text(encoding="utf-8"))
        steps = summary["steps_this_run"]
        if summary["status"] == "failed" or steps == 0:
            raise WignerError(f"the run in {folder} failed or took no step")
        return Timing(
            summary["ranks"],
            summary["threads"],
            summary["cells"],
            summary["stepping_seconds"] / steps,
            {name: time / steps for name, time in summary["phases"].items() if name != "setup"},
            summary.get("nodes", 1),
            summary.get("layout", "k"),
        )
    except FileNotFoundError:
        raise WignerError(f"the run in {folder} has not ended") from None
    except (KeyError, TypeError, ValueError):
        raise WignerError(f"{path} is not the summary of a run") from None


def read_study(output: Path) -> tuple[list[Timing], list[str]]:
    """The runs in the subfolders of `output`, fewest cores first, and why any were left out."""
    timings, left_out = [], []
    for folder in sorted(filter(Path.is_dir, output.glob("*"))):
        try:
            timings.append(read_timing(folder))
        except WignerError as error:
            left_out.append(str(error))
    if not timings:
        raise WignerError("; ".join([f"{output} holds no finished run", *left_out]))
    return sorted(timings, key=lambda timing: (timing.cores, timing.threads)), left_out
