#!/usr/bin/env python3
"""Error against stepping time on inputs/barrier_precise.toml, by scheme, shift and grid.

The error is the largest in w at the last step, against a solution of the Schrödinger equation.
"""

import argparse
import os
import re
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

ROOT = Path(__file__).resolve().parents[2]
sys.path[:0] = [str(ROOT / "tools"), str(ROOT / "tools" / "python")]

import wigner  # noqa: E402
from paper import exact  # noqa: E402
from wigner import launcher  # noqa: E402

HEIGHT, END = 1.3, 20
SHORT_RUN = 0.3  # seconds: shorter runs are repeated


@dataclass(frozen=True)
class Choice:
    scheme: str = "split4"
    order: int = 0
    shift: str = "fourier"
    points: int = 0
    steps: int = 200
    x_cells: int = 384
    k_cells: int = 192

    def settings(self) -> dict[str, object]:
        optional = {"method.order": self.order, "method.points": self.points}
        return {
            "method.scheme": self.scheme,
            "method.shift": self.shift,
            "time.step": END / self.steps,
            "grid.x.cells": self.x_cells,
            "grid.kx.cells": self.k_cells,
            "checkpoint.at_end": False,
            **{key: value for key, value in optional.items() if value},
        }


@dataclass(frozen=True)
class Result:
    choice: Choice
    error: float
    seconds: float


def by_steps(base: Choice, *counts: int) -> list[Choice]:
    return [replace(base, steps=count) for count in counts]


def by_x_cells(base: Choice, *counts: int) -> list[Choice]:
    return [replace(base, x_cells=count) for count in counts]


# Each panel varies one thing from the deck, and marks its points with that thing's value.
PANELS = {
    ("Scheme and number of steps", "steps"): {
        "adams 3": by_steps(Choice("adams", 3), 200, 400, 800),
        "adams 4": by_steps(Choice("adams", 4), 400, 800),
        "adams 5": by_steps(Choice("adams", 5), 400, 800),
        "adams-pc 4": by_steps(Choice("adams-pc", 4), 200, 400),
        "strang": by_steps(Choice("strang"), 100, 200, 400, 800),
        "split4": by_steps(Choice(), 50, 100, 200, 400),
    },
    ("Shift and cells in x", "x_cells"): {
        "linear": by_x_cells(Choice(shift="linear"), 384, 768),
        "spline": by_x_cells(Choice(shift="spline"), 384, 768, 1536),
        "lagrange 8": by_x_cells(Choice(shift="lagrange", points=8), 384, 768, 1536),
        "lagrange 12": by_x_cells(Choice(shift="lagrange", points=12), 384, 768),
        "fourier": by_x_cells(Choice(), 192, 256, 320, 384),
    },
    ("Cells in k", "k_cells"): {
        "cells in k": [Choice(k_cells=count) for count in (96, 128, 160, 192, 256)],
    },
}


def _children_cpu_seconds() -> float:
    times = os.times()
    return times.children_user + times.children_system


def measure(choice: Choice, repeats: int) -> Result:
    with tempfile.TemporaryDirectory() as scratch:
        seconds = np.inf
        for repeat in range(repeats):
            output, before = Path(scratch) / str(repeat), _children_cpu_seconds()
            summary = launcher.run(ROOT / "inputs/barrier_precise.toml", output, choice.settings())
            # Both bound the cost of stepping from above; CPU time is the closer on a busy machine.
            seconds = min(seconds, summary["stepping_seconds"], _children_cpu_seconds() - before)
            if seconds > SHORT_RUN:
                break
        w = wigner.open_run(output).snapshots["w"][-1]
        solution = exact.schroedinger_w(HEIGHT, END, w["x"].values, w["kx"].values)
        return Result(choice, float(np.abs(w.values - solution).max()), seconds)


def draw(results: dict[Choice, Result], file: Path) -> None:
    figure = Figure(figsize=(11, 5), layout="constrained")
    panels = figure.subplots(1, len(PANELS), sharey=True, width_ratios=(5, 5, 2.6))
    for axes, ((title, varied), curves) in zip(panels, PANELS.items(), strict=True):
        for name, choices in curves.items():
            points = [(results[choice].seconds, results[choice].error) for choice in choices]
            (line,) = axes.loglog(*zip(*points, strict=True), "o-", markersize=4, label=name)
            for choice, point in zip(choices, points, strict=True):
                style = {"textcoords": "offset points", "fontsize": 7, "color": line.get_color()}
                axes.annotate(str(getattr(choice, varied)), point, (4, 3), **style)
        axes.set(title=title, xlabel="stepping time (s)")
        axes.margins(x=0.12)
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 3, 5, 7)))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.minorticks_off()
        axes.grid(alpha=0.3)
        if len(curves) > 1:
            axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.14), ncol=3, frameon=False)
    panels[0].set_ylabel("largest error in w")
    figure.savefig(file, dpi=90)


def table(results: dict[Choice, Result]) -> str:
    lines = ["| Varied | Method | Error, and stepping time |", "|---|---|---|"]
    for (_, varied), curves in PANELS.items():
        for name, choices in curves.items():
            runs = (
                f"{getattr(result.choice, varied)}: {result.error:.1e} in {result.seconds:.2g} s"
                for result in (results[choice] for choice in choices)
            )
            lines.append(f"| {varied.replace('_', ' ')} | {name} | {'; '.join(runs)} |")
    return "\n".join(lines) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=2, help="of short runs (default: 2)")
    parser.add_argument(
        "--update-docs",
        action="store_true",
        help="replace the picture and the table of docs/choosing.md, not ./error_vs_time.png",
    )
    arguments = parser.parse_args()
    os.environ["OMP_NUM_THREADS"] = "1"
    choices = [each for curves in PANELS.values() for curve in curves.values() for each in curve]
    try:
        results = {
            each: measure(each, max(arguments.repeats, 1)) for each in dict.fromkeys(choices)
        }
    except wigner.WignerError as error:
        sys.exit(str(error))
    print(table(results))
    draw(results, (ROOT / "docs/images" if arguments.update_docs else Path()) / "error_vs_time.png")
    if arguments.update_docs:
        page = ROOT / "docs/choosing.md"
        old_table = re.compile(r"^\| Varied .*\n(\|.*\n)+", re.MULTILINE)
        page.write_text(old_table.sub(table(results), page.read_text("utf-8"), 1), "utf-8")


if __name__ == "__main__":
    main()
