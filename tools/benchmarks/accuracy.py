"""Runs decks that choose their own grid, and prints the table of docs/accuracy.md.

For each problem and tolerance: the true error, the run's estimate, and the whole job's CPU time
over that of the cheapest settings that a search finds for the same error.
"""

import argparse
import json
import math
import os
import resource
import subprocess
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

ROOT = Path(__file__).resolve().parents[2]
sys.path[:0] = [str(ROOT / "tools/python"), str(ROOT / "tests")]

from accuracy_problems import PROBLEMS, true_error  # noqa: E402
from wigner.scaling_report import Row, markdown  # noqa: E402


@dataclass(frozen=True)
class Outcome:
    error: float
    seconds: float
    deck: dict[str, Any]
    summary: dict[str, Any]
    pilots: int


def cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(name: str, settings: dict[str, Any]) -> Outcome | None:
    """Nothing if the program refuses the settings."""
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
        layers = deck.get("absorber", {}).get("width", [0])[0]
        summary = json.loads((folder / "summary.json").read_text())
        error = true_error(PROBLEMS[name], folder, layers)
        return Outcome(error, seconds, deck, summary, done.stdout.count("of at most"))


def chosen_settings(deck: dict[str, Any]) -> dict[str, Any]:
    settings = {f"grid.{a}.{key}": v for a, axis in deck["grid"].items() for key, v in axis.items()}
    for table in ("boundary", "method", "absorber"):
        settings |= {f"{table}.{key}": value for key, value in deck.get(table, {}).items()}
    return settings | {"time.step": deck["time"]["step"]}


def cheaper(settings: dict[str, Any], key: str, factor: float, end: float) -> dict[str, Any]:
    """Fewer steps, fewer cells, or one end of an axis moved in with its cells."""
    if key == "time.step":
        steps = round(end / settings[key])
        return settings | {key: end / max(1, min(steps - 1, math.ceil(steps * factor)))}
    axis = key.rsplit(".", 1)[0]
    cells = settings[f"{axis}.cells"]
    fewer = max(2, min(cells - 2, 2 * math.ceil(cells * factor / 2)))
    moved = {f"{axis}.cells": fewer}
    if not key.endswith("cells"):
        inwards = (settings[f"{axis}.max"] - settings[f"{axis}.min"]) * (1 - fewer / cells)
        moved[key] = settings[key] + (inwards if key.endswith("min") else -inwards)
    return settings | moved


def search(name: str, job: Outcome) -> Outcome:
    """Shrinks one setting at a time, from the job's own, for as long as the error stays as low."""
    settings = chosen_settings(job.deck)
    given = tomllib.loads(PROBLEMS[name].deck).get("grid", {})
    keys = [key for key in settings if key.startswith("grid.") or key == "time.step"]
    keys = [key for key in keys if key.split(".")[-1] not in given.get(key.split(".")[1], {})]
    best = run(name, settings)
    assert best is not None
    for factor in (0.7, 0.88):
        for key in keys:
            while (trial := cheaper(settings, key, factor, job.summary["time"])) != settings:
                found = run(name, trial)
                if found is None or found.error > 1.05 * job.error:
                    break
                settings, best = trial, found
    again = run(name, settings)
    return replace(best, seconds=min(best.seconds, again.seconds if again else math.inf))


def row(name: str, tolerance: float, searches: bool) -> Row:
    job = run(name, {"accuracy.tolerance": tolerance})
    if job is None:
        raise SystemExit(f"{name} was refused at {tolerance:g}")
    found: dict[str, float | str] = {
        "problem": name,
        "tolerance": f"{tolerance:.0e}",
        "error": f"{job.error:.1e}",
        "estimate": f"{job.summary['accuracy']['estimated_error']:.1e}",
        "pilots": job.pilots,
        "seconds": job.seconds,
    }
    if searches:
        found["over the cheapest"] = job.seconds / search(name, job).seconds
    print(*found.values(), file=sys.stderr)
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--problems", nargs="+", choices=PROBLEMS, default=list(PROBLEMS))
    parser.add_argument("--tolerances", type=float, nargs="+", help="all of each problem's")
    parser.add_argument("--no-search", action="store_true", help="which takes most of the time")
    arguments = parser.parse_args()
    rows = [
        row(name, tolerance, not arguments.no_search)
        for name in arguments.problems
        for tolerance in PROBLEMS[name].tolerances
        if not arguments.tolerances or tolerance in arguments.tolerances
    ]
    print(markdown(rows))


if __name__ == "__main__":
    main()
