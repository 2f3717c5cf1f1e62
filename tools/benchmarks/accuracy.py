"""Runs decks that choose their own grid, and prints the table of docs/accuracy.md.

For each problem and tolerance: the true error, the run's estimate, and the whole job's CPU time
over that of the cheapest settings that a search finds for the same error.
"""

import argparse
import json
import math
import os
import pickle
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

ROOT = Path(__file__).resolve().parents[2]
sys.path[:0] = [str(ROOT / "tools/python"), str(ROOT / "tests")]

from accuracy_problems import PROBLEMS, answer_of, faults_of, true_error  # noqa: E402
from wigner.scaling_report import Row, markdown  # noqa: E402

Settings = dict[str, Any]
FAST_SIZES = sorted(odd << n for odd in (1, 3, 5, 7, 9, 15, 25) for n in range(1, 20))
SWEEPS = {"strang": 1, "split4": 2, "adams": 2.5}
# A trial's error may be this much above the job's.
SLACK = 1.05
SHRINK = 0.9


@dataclass(frozen=True)
class Outcome:
    error: float
    seconds: float
    deck: dict[str, Any]
    summary: dict[str, Any]
    log: str


def cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(name: str, settings: Settings, judges: bool = True) -> Outcome | None:
    """Nothing if the program refuses the settings, or finds them unstable."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch) / "run"
        words = [str(ROOT / "build/wigner"), "run", str(PROBLEMS[name].write(Path(scratch)))]
        words += [f"--set={key}={json.dumps(value)}" for key, value in settings.items()]
        start = cpu_of_children()
        # Jobs of Open MPI that share a session folder can fail to start.
        env = os.environ | {"OMPI_MCA_orte_tmpdir_base": scratch}
        done = subprocess.run(
            [*words, "-o", folder], env=env, capture_output=True, text=True, check=False
        )
        seconds = cpu_of_children() - start
        if done.returncode != 0:
            return None
        deck = tomllib.loads((folder / "deck.toml").read_text())
        summary = json.loads((folder / "summary.json").read_text())
        error = true_error(PROBLEMS[name], folder, deck) if judges else math.nan
        return Outcome(error, seconds, deck, summary, done.stdout)


def chosen_settings(deck: dict[str, Any]) -> Settings:
    settings = {f"grid.{a}.{key}": v for a, axis in deck["grid"].items() for key, v in axis.items()}
    settings |= {
        f"method.barriers_repeat.{a}": v
        for a, v in deck["method"].get("barriers_repeat", {}).items()
    }
    for table in ("boundary", "method", "absorber"):
        settings |= {
            f"{table}.{key}": value
            for key, value in deck.get(table, {}).items()
            if not isinstance(value, dict)
        }
    return settings | {"time.step": deck["time"]["step"]}


def work(settings: Settings) -> float:
    """A model of the cost, which only ranks the trials."""
    cells = math.prod(value for key, value in settings.items() if key.endswith(".cells"))
    return float(cells * SWEEPS[settings["method.scheme"]] / settings["time.step"])


class Search:
    """Shrinks one setting at a time, for as long as the error stays as low as the job's."""

    def __init__(self, name: str, job: Outcome, trials: dict[str, float]) -> None:
        self.name, self.trials = name, trials
        self.limit, self.end = SLACK * job.error, job.summary["time"]
        self.given = tomllib.loads(PROBLEMS[name].deck).get("grid", {})
        passed = [json.loads(text) for text, error in trials.items() if error <= self.limit]
        self.best = min([chosen_settings(job.deck), *passed], key=work)

    def passes(self, settings: Settings) -> bool:
        if work(settings) >= work(self.best):
            return False
        text = json.dumps(settings, sort_keys=True)
        if text not in self.trials:
            found = run(self.name, settings)
            self.trials[text] = found.error if found else math.inf
        return self.trials[text] <= self.limit

    def with_steps(self, factor: float) -> Settings:
        steps = max(1, math.floor(round(self.end / self.best["time.step"]) * factor))
        return self.best | {"time.step": self.end / steps}

    def shrunk(self, axis: str, below: float, above: float) -> Settings:
        """With fewer nodes: these shares come off the ends, and the rest off the spacing."""
        low, high, cells = (self.best[f"grid.{axis}.{key}"] for key in ("min", "max", "cells"))
        extra = int(self.best.get(f"boundary.{axis}", "periodic") != "periodic")
        fewer = max([2, *(n for n in FAST_SIZES if n <= SHRINK * (cells + extra))]) - extra
        cut = (high - low) * (1 - fewer / cells)
        moved = {"min": low + below * cut, "max": high - above * cut, "cells": fewer}
        return self.best | {f"grid.{axis}.{key}": value for key, value in moved.items()}

    def with_strang(self) -> Settings:
        steps = self.with_steps(SHRINK * SWEEPS[self.best["method.scheme"]])
        return steps | {"method.scheme": "strang"}

    def cheapest(self) -> Settings:
        moves: list[Callable[[], Settings]] = [self.with_strang, partial(self.with_steps, SHRINK)]
        for axis in [key.split(".")[1] for key in self.best if key.endswith(".cells")]:
            shares = [(0, 0)] if axis in self.given else [(0, 0), (0.5, 0.5), (1, 0), (0, 1)]
            moves += [partial(self.shrunk, axis, *ends) for ends in shares]
        # Each move takes its turn, so that none uses up the slack, until it fails once.
        while moves:
            move = moves.pop(0)
            if self.passes(trial := move()):
                self.best = trial
                moves.append(move)
        return self.best


def seconds_of(name: str, settings: Settings, first: float = math.inf) -> float:
    """The least of three runs, or of as many as take a second."""
    times = [first] if first < math.inf else []
    while len(times) < 3 and sum(times) < 1:
        found = run(name, settings, judges=False)
        assert found is not None
        times.append(found.seconds)
    return min(times)


@cache
def start_up_seconds() -> float:
    """Of a run with one step on next to no cells."""
    grid = {"min": -20, "max": 20, "cells": 8}
    settings = {f"grid.{axis}.{key}": v for axis in ("x", "kx") for key, v in grid.items()}
    return seconds_of("free", settings | {"time.step": 20, "method.scheme": "strang"})


def row(name: str, tolerance: float, trials: dict[str, float] | None) -> Row:
    asked = {"accuracy.tolerance": tolerance}
    job = run(name, asked)
    if job is None:
        raise SystemExit(f"{name} was refused at {tolerance:g}")
    found: dict[str, float | str] = {
        "problem": name,
        "tolerance": f"{tolerance:.0e}",
        "error": f"{job.error:.1e}",
        "estimate": f"{job.summary['accuracy']['estimated_error']:.1e}",
        "pilots": job.log.count("of at most"),
        "runs": job.log.count("estimated error:"),
        "seconds": round(job.seconds, 2),
    }
    if trials is not None:
        seconds = seconds_of(name, asked, job.seconds)
        # No settings can beat the start-up, so a job this short needs no search.
        bound = seconds / start_up_seconds()
        cheapest = Search(name, job, trials).cheapest() if bound > 3 else None
        found["over the cheapest"] = (
            f"{seconds / seconds_of(name, cheapest):.1f}" if cheapest else f"<{bound:.1f}"
        )
    found["faults"] = "; ".join(faults_of(job.summary, job.error)) or "none"
    print(*found.values(), file=sys.stderr)
    return found


def rows_of(name: str, tolerances: list[float], searches: bool, folder: Path | None) -> list[Row]:
    answer = answer_of(PROBLEMS[name])
    trials: dict[str, float] = {}
    file = folder / f"{name}.pickle" if folder else None
    if file and file.exists():
        answer.known, trials = pickle.loads(file.read_bytes())
    rows = []
    for tolerance in tolerances:
        rows.append(row(name, tolerance, trials if searches else None))
        if file:
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(pickle.dumps((getattr(answer, "known", {}), trials)))
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--problems", nargs="+", choices=PROBLEMS, default=list(PROBLEMS))
    parser.add_argument("--tolerances", type=float, nargs="+", help="all of each problem's")
    parser.add_argument("--no-search", action="store_true", help="which takes most of the time")
    parser.add_argument(
        "--cache", type=Path, help="a folder that keeps the answers and the trials' errors"
    )
    arguments = parser.parse_args()
    rows = []
    for name in arguments.problems:
        own = PROBLEMS[name].tolerances
        tolerances = [each for each in own if each in (arguments.tolerances or own)]
        rows += rows_of(name, tolerances, not arguments.no_search, arguments.cache)
    print(markdown(rows))
    sys.exit(any(row["faults"] != "none" for row in rows))


if __name__ == "__main__":
    main()
