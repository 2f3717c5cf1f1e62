"""Times both layouts on two one-core hosts, beside one rank and the cost model's prediction.

Prints the table of docs/scaling.md. Use an idle machine on which tools/two-hosts works.
"""

import argparse
import json
import math
import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "tools/python"))

from wigner import launcher  # noqa: E402
from wigner.blocks import Blocks  # noqa: E402
from wigner.cost_model import Layout, Machine, step_time  # noqa: E402
from wigner.scaling import NO_FIELDS_WRITTEN  # noqa: E402
from wigner.scaling_report import Row, markdown  # noqa: E402


@dataclass(frozen=True)
class Case:
    deck: str
    x_nodes: tuple[int, ...]
    k_nodes: int
    settings: dict[str, object]


CASES = {
    "4D": Case("scatter2d", (81, 65), 40 * 32, {}),
    "6D": Case(
        "oscillator3d",
        (41, 13, 13),
        10**3,
        {"method.shift": "lagrange", "time.end": 0.15, "time.step": 0.005}
        | {f"boundary.{axis}": "zero" for axis in "xyz"}
        | {f"grid.k{axis}.cells": 10 for axis in "xyz"}
        | {"grid.x.cells": 40, "grid.y.cells": 12, "grid.z.cells": 12},
    ),
}


def run(case: Case, scheme: str, megabits: int | None, layout: str = "k") -> dict[str, Any]:
    """The summary, with the link's bytes. With no rate, on one rank."""
    hosts = [str(ROOT / "tools/two-hosts"), f"{megabits}mbit", "1"] if megabits else []
    settings = {**NO_FIELDS_WRITTEN, **case.settings, "method.scheme": scheme}
    with tempfile.TemporaryDirectory() as folder:
        words = launcher.run_arguments(ROOT / f"inputs/{case.deck}.toml", Path(folder), settings)
        done = subprocess.run(
            [*hosts, str(ROOT / "build/wigner"), *words, "--layout", layout, "--quiet"],
            env=os.environ | {"OMP_NUM_THREADS": "1"},
            capture_output=True,
            text=True,
            check=False,
        )
        if done.returncode != 0:
            raise SystemExit(done.stderr)
        summary = json.loads((Path(folder) / "summary.json").read_text())
    return {**summary, "link_bytes": int(done.stdout.split()[-1]) if megabits else 0}


def rows(name: str, scheme: str, rates: Sequence[int], tries: int) -> list[Row]:
    case = CASES[name]

    def best(megabits: int | None, layout: str = "k") -> dict[str, Any]:
        # The link alone sets the time of the k layout, so one try will do.
        count = 1 if megabits and layout == "k" else tries
        runs = (run(case, scheme, megabits, layout) for _ in range(count))
        return min(runs, key=lambda summary: float(summary["ns_per_cell_step"]))

    alone = best(None)
    shift_share = alone["phases"]["transport"] / alone["stepping_seconds"]
    table: list[Row] = []
    for megabits in rates:
        machine = Machine(
            alone["ns_per_cell_step"],
            link_gb_per_s=megabits / 8000,
            node_cores=1,
            shift_share=shift_share,
        )
        for layout in ("k", "auto"):
            found = best(megabits, layout)
            blocks = Blocks(case.x_nodes).named(found["layout"])
            modelled = Layout(math.prod(case.x_nodes), case.k_nodes, 2, blocks=blocks)
            table.append(
                {
                    "case": f"{name}, {scheme}",
                    "Mbit/s": megabits,
                    "layout": found["layout"],
                    "link bytes": found["link_bytes"] / found["cells"] / found["steps"],
                    "one rank, ns": alone["ns_per_cell_step"],
                    "two hosts, ns": found["ns_per_cell_step"],
                    "model, ns": 1e9 * step_time(modelled, machine).total / found["cells"],
                    "speed-up": alone["ns_per_cell_step"] / found["ns_per_cell_step"],
                }
            )
    return table


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", nargs="+", choices=CASES, default=list(CASES))
    parser.add_argument("--schemes", nargs="+", default=["adams", "strang"])
    parser.add_argument("--rates", type=int, nargs="+", default=[1600, 800], metavar="MBIT")
    parser.add_argument("--tries", type=int, default=3, help="the best counts")
    arguments = parser.parse_args()
    table: list[Row] = []
    for name in arguments.cases:
        for scheme in arguments.schemes:
            print(f"timing {name}, {scheme}", file=sys.stderr)
            table += rows(name, scheme, arguments.rates, arguments.tries)
    print(markdown(table))


if __name__ == "__main__":
    main()
