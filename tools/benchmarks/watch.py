"""Prints the share of the stepping time that goes into a run's checks, by its own phase clock."""

import json
import tempfile
from pathlib import Path

from speed import Case

DRIVE = "potential.expression=height*exp(-x^2/2)*(1 + 0.1*sin(t))"
CASES = {
    "barrier, closed": Case("barrier"),
    "packet, with absorbing layers": Case("starters/packet"),
    "packet, driven, rare observables": Case(
        "starters/packet", (DRIVE, "output.observables_every=60")
    ),
    "plasma": Case("starters/plasma"),
    "plane, 400 steps": Case("starters/plane", ("time.step=0.015",)),
}


def share_of_checks(case: Case) -> float:
    settings = (*case.settings, "checkpoint.at_end=false")
    with tempfile.TemporaryDirectory() as folder:
        words = [word for setting in settings for word in ("--set", setting)]
        case.launch("wigner", "run", case.path, "--output", folder, *words)
        summary = json.loads((Path(folder) / "summary.json").read_text())
    seconds = summary["phases"]["checks"]
    if any("observables_every" in setting for setting in settings):
        seconds += summary["phases"]["observables"]  # only the watch then needs V at each step
    return float(seconds / summary["stepping_seconds"])


if __name__ == "__main__":
    print("| Run | Checks |\n|---|---|")
    for name, chosen in CASES.items():
        print(f"| {name} | {share_of_checks(chosen):.1%} |")
