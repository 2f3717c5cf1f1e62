"""Prints the time of a step from Python over that of the program's, from runs that alternate."""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "tools/python"))

import wigner  # noqa: E402
from wigner import launcher  # noqa: E402

BARRIER = ROOT / "inputs/barrier.toml"
# With next to no output, which a Simulation does not write either.
SETTINGS = {"checkpoint.at_end": False, "output.every": 1e9, "output.w": False, "time.end": 10}
STRANG = {"method": {"scheme": "strang", "shift": "lagrange"}}
DRIVEN = "H*exp(-x^2/2)*(1 + 0.1*sin(t))"


def driven(x: np.ndarray, t: float) -> np.ndarray:
    return 1.3 * np.exp(-(x**2) / 2) * (1 + 0.1 * np.sin(t))


def of_program(deck: Path, settings: dict[str, Any]) -> float:
    with tempfile.TemporaryDirectory() as folder:
        words = launcher.run_arguments(deck, Path(folder), SETTINGS | settings)
        subprocess.run([launcher.find_program(), *words, "--quiet"], check=True)
        summary = json.loads(Path(folder, "summary.json").read_text())
    aside = sum(summary["phases"][phase] for phase in ("setup", "output"))
    return float(sum(summary["phases"].values()) - aside)


def of_python(deck: Path, settings: dict[str, Any], stride: int, potential: Any = None) -> float:
    sim = wigner.Simulation(deck, SETTINGS | settings, potential)
    began = time.perf_counter()
    while not sim.finished:
        sim.advance(stride)
    return time.perf_counter() - began


CASES: dict[str, tuple[Callable[[], float], Callable[[], float]]] = {
    "all steps in one call": (
        lambda: of_program(BARRIER, {}),
        lambda: of_python(BARRIER, {}, 10**9),
    ),
    "the same, with Strang splitting": (
        lambda: of_program(BARRIER, STRANG),
        lambda: of_python(BARRIER, STRANG, 10**9),
    ),
    "one step a call": (lambda: of_program(BARRIER, {}), lambda: of_python(BARRIER, {}, 1)),
    "V(x, t) in numpy, against a formula": (
        lambda: of_program(BARRIER, {"potential.expression": DRIVEN}),
        lambda: of_python(BARRIER, {"potential": {}}, 10**9, driven),
    ),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pairs", type=int, default=7, help="of runs, for each case")
    pairs = parser.parse_args().pairs
    print("| Case | Median ratio | Least, greatest | Program's step |\n|---|---|---|---|")
    for name, (program, python) in CASES.items():
        seconds = [(program(), python()) for _ in range(pairs)]
        ratios = [ours / theirs for theirs, ours in seconds]
        step = statistics.median(theirs for theirs, _ in seconds) / 200
        print(
            f"| {name} | {statistics.median(ratios):.3f} | {min(ratios):.2f}, {max(ratios):.2f} "
            f"| {1000 * step:.2f} ms |",
            flush=True,
        )
