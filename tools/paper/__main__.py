"""Reruns the paper's experiments from inputs/paper, and draws its thirteen figures."""

import argparse
import json
import sys
from pathlib import Path

from paper import experiments
from paper.runner import Runner
from wigner import RunError, WignerError


def reproduce(output: Path, ranks: int, quick: bool) -> None:
    runner = Runner(output / "runs", ranks, quick)
    measured = {}
    for experiment in experiments.ALL:
        for finding in experiment(runner):
            if isinstance(finding, experiments.Measurement):
                measured[finding.case] = finding.values
                continue
            title = f"Figure {finding.number}. {finding.title}" + (" (quick)" if quick else "")
            file = output / f"figure_{finding.number:02d}.png"
            finding.figure.suptitle(title)
            finding.figure.savefig(file, dpi=40 if quick else 100)
    text = json.dumps(measured, indent=2, ensure_ascii=False)
    (output / "measurements.json").write_text(text + "\n", encoding="utf-8")
    for case, values in measured.items():
        print(f"{case:32}", *(f"{name} {value:<12.6g}" for name, value in values.items()))
    print(f"The figures and measurements.json are in {output}")


def main() -> int:
    parser = argparse.ArgumentParser(prog="tools/paper/reproduce", description=__doc__)
    parser.add_argument(
        "--output",
        type=Path,
        metavar="DIR",
        help="default: output/paper, or output/paper-quick; finished runs in it are reused",
    )
    parser.add_argument("--ranks", type=int, default=1, metavar="N", help="MPI ranks (default: 1)")
    parser.add_argument(
        "--quick", action="store_true", help="a coarse grid: the pictures, but not the digits"
    )
    arguments = parser.parse_args()
    output = arguments.output or Path("output/paper-quick" if arguments.quick else "output/paper")
    try:
        reproduce(output, arguments.ranks, arguments.quick)
    except (WignerError, OSError) as error:
        print(f"reproduce: {error}", file=sys.stderr)
        return 1 if isinstance(error, RunError | OSError) else 2
    return 0


sys.exit(main())
