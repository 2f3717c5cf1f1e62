"""Prints the time of a run's checks as a share of its steps', by the run's own phase clock."""

import json
import os
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("WIGNER", ROOT / "build" / "wigner")
DRIVE = "potential.expression=height*exp(-x^2/2)*(1 + 0.1*sin(t))"
CASES = {
    "barrier, closed": ("inputs/barrier",),
    "packet, with absorbing layers": ("tests/decks/packet",),
    "packet, driven, rare observables": (
        "tests/decks/packet",
        DRIVE,
        "output.observables_every=60",
    ),
    "plasma": ("tests/decks/plasma",),
    "plane, 400 steps": ("tests/decks/plane", "time.step=0.015"),
}


def share_of_checks(deck: str, *settings: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        command = [PROGRAM, "run", ROOT / f"{deck}.toml", "--quiet", "--output", folder]
        for setting in (*settings, "checkpoint.at_end=false"):
            command += ["--set", setting]
        subprocess.run(command, env=os.environ | {"OMP_NUM_THREADS": "1"}, check=True)
        summary = json.loads((Path(folder) / "summary.json").read_text())
    seconds = summary["phases"]["checks"]
    if any("observables_every" in setting for setting in settings):
        seconds += summary["phases"]["observables"]  # only the watch then needs V at each step
    return float(seconds / summary["stepping_seconds"])


if __name__ == "__main__":
    print("| Run | Checks |\n|---|---|")
    for name, case in CASES.items():
        print(f"| {name} | {share_of_checks(*case):.1%} |")
