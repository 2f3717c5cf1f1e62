"""`wigner-tools compare`."""

import argparse
import sys
from typing import Any

from wigner.comparison import compare


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "compare",
        help="the L2 and maximum difference of two runs",
        description="Prints the L2 and maximum difference at each time that both runs have "
        "written. Their grids may differ.",
        epilog="The L2 norm is sqrt(sum(d^2) dx dk). Each axis is compared on the coarser run's "
        "nodes, where both have data. Unless the grids are nested, the finer run is interpolated, "
        "by its Fourier series in k and by 10-point Lagrange in x; a note says so, since that "
        "error is then part of the difference.",
    )
    parser.add_argument("folders", nargs=2, metavar="DIR", help="the two output folders")
    parser.add_argument("--field", help="w, density, current_x... (default: w, else density)")
    parser.add_argument(
        "--series", default="snapshot", metavar="NAME", help="compare an [[output.series]]"
    )
    parser.add_argument(
        "--tolerance", type=float, help="exit with 1 if the maximum difference ever exceeds this"
    )
    parser.set_defaults(handler=run)


def run(arguments: argparse.Namespace) -> int:
    table = compare(*arguments.folders, field=arguments.field, series=arguments.series)
    print(f"# difference in {table.attrs['field']}")
    if table.attrs["notes"]:
        print(f"# {table.attrs['notes']}")
    print(f"{'time':>12} {'L2':>11} {'max':>11}")
    for time, l2, largest in zip(
        *(table[name].values for name in ("time", "l2", "max")), strict=True
    ):
        print(f"{time:12.6g} {l2:11.3e} {largest:11.3e}")
    if arguments.tolerance is None or (table["max"].values <= arguments.tolerance).all():
        return 0
    print(f"wigner-tools: the runs differ by more than {arguments.tolerance:g}", file=sys.stderr)
    return 1
