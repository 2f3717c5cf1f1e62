"""`wigner-tools converge`."""

import argparse
import math
import sys
from pathlib import Path
from typing import Any

import xarray as xr

from wigner.commands.options import add_set_option
from wigner.convergence import REFINED_AXES, converge


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "converge",
        help="the observed order in the step or the grid",
        description="Runs a deck several times, each with half the step or grid spacing of the "
        "one before, and prints how the last snapshot changes and the order that this shows.",
        epilog="The order is log2 of the ratio of successive changes, so no exact solution is "
        "needed. The error left is Richardson's estimate, which covers only what was refined. "
        "Changes at round-off get no order, and a spectral method shows one that grows. Levels are "
        "written in double precision, and each of --refine grid takes 4^d times the memory. On a "
        "device all keep the first's domain and absorber; a sudden bias leaves a kink in w, whose "
        "maximum converges more slowly than its L2 norm. Environment: WIGNER (the program; default "
        "wigner on the PATH, then build/wigner) and WIGNER_LAUNCHER (what starts --ranks N; "
        "default 'mpirun -n {ranks}').",
    )
    parser.add_argument("deck", type=Path, metavar="DECK", help="the coarsest level")
    parser.add_argument(
        "--refine", choices=REFINED_AXES, default="step", help="grid is x and k (default: step)"
    )
    parser.add_argument("--levels", type=int, default=3, metavar="N", help="runs (default: 3)")
    add_set_option(parser)
    parser.add_argument("--field", help="w, density, current_x... (default: w, else density)")
    parser.add_argument("--ranks", type=int, default=1, metavar="N", help="MPI ranks (default: 1)")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="DIR", help="default: output/<deck>-converge-<refine>"
    )
    parser.add_argument("--overwrite", action="store_true", help="replace an earlier study")
    parser.set_defaults(handler=run)


def _cell(value: float, width: int, form: str) -> str:
    return f"{'-' if math.isnan(value) else format(value, form):>{width}}"


def _verdict(study: xr.Dataset) -> str:
    order, error = float(study["order_max"][-1]), float(study["error_estimate"])
    if float(study["max"][-1]) <= study.attrs["round_off"]:
        return "The last two levels agree to round-off, so they show no order."
    if math.isnan(error):
        return "The change does not shrink: start from a finer deck, or look for another error."
    return f"Observed order {order:.2f}. If it holds, the finest run is off by {error:.1e}."


def run(arguments: argparse.Namespace) -> None:
    default = Path("output") / f"{arguments.deck.stem}-converge-{arguments.refine}"
    study = converge(
        arguments.deck,
        arguments.output or default,
        refine=arguments.refine,
        levels=arguments.levels,
        settings=dict(arguments.set),
        field=arguments.field,
        ranks=arguments.ranks,
        overwrite=arguments.overwrite,
        on_start=lambda folder: print(f"running {folder}", file=sys.stderr),
    )
    print(f"# change in {study.attrs['field']} from the level before")
    if study.attrs["notes"]:
        print(f"# {study.attrs['notes']}")
    print(f"{'step':>11}{'cells':>13}{'L2':>11}{'order':>7}{'max':>11}{'order':>7}")
    columns = [("step", 11, ".5g"), ("cells", 13, ".0f")]
    for norm in ("l2", "max"):
        columns += [(norm, 11, ".2e"), (f"order_{norm}", 7, ".2f")]
    for level in study["level"].values:
        cells = (_cell(float(study[name][level]), width, form) for name, width, form in columns)
        print("".join(cells))
    print(_verdict(study))
