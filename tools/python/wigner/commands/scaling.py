"""`wigner-tools scaling`."""

import argparse
import itertools
import math
import re
import shlex
import sys
from pathlib import Path
from typing import Any

from wigner import launcher, scaling, scaling_report
from wigner.blocks import Blocks
from wigner.commands.options import add_set_option
from wigner.cost_model import Layout, Machine, automatic_layout
from wigner.errors import WignerError


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text} is not a positive whole number")
    return int(text)


def _positive(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise argparse.ArgumentTypeError(f"{text} is not a positive number")
    return float(text)


def _growing_axes(text: str) -> dict[str, int]:
    matches = [re.fullmatch(r"(k?[xyz])=(.*)", part) for part in text.split(",")]
    if not all(matches):
        raise argparse.ArgumentTypeError(f"{text} is not like x=80,y=64")
    return {match[1]: _count(match[2]) for match in matches if match}


def _layout(text: str) -> str:
    if not re.fullmatch(r"k|auto|[1-9][0-9]*(x[1-9][0-9]*){0,2}", text):
        raise argparse.ArgumentTypeError(f"{text} is not k, auto, or blocks such as 4 or 4x2")
    return text


def _add_run(actions: Any) -> None:
    parser = actions.add_parser("run", help="run a deck on several rank counts")
    parser.add_argument("deck", type=Path, metavar="DECK")
    parser.add_argument("--ranks", type=_count, nargs="+", metavar="N")
    parser.add_argument(
        "--up-to", type=_count, metavar="N", help="without --ranks: 1, 2, 4, ... ranks, and N"
    )
    parser.add_argument(
        "--layout", type=_layout, default="k", help="as for wigner run: k, auto, or such as 4x2"
    )
    parser.add_argument(
        "--weak",
        type=_growing_axes,
        default={},
        metavar="AXIS=CELLS,...",
        help="grow these axes with the ranks, from these sizes (default: strong scaling)",
    )
    add_set_option(parser)
    parser.add_argument(
        "-o", "--output", type=Path, metavar="DIR", help="default: output/<deck>-scaling"
    )
    parser.add_argument(
        "--sbatch",
        nargs="?",
        const="",
        metavar="OPTIONS",
        help="submit one job per rank count, as in --sbatch='--time=10 --cpus-per-task=4'",
    )
    parser.set_defaults(handler=run)


def _add_model(actions: Any) -> None:
    parser = actions.add_parser("model", help="predict the traffic and the time of a step")
    for axes in ("x", "k"):
        parser.add_argument(
            f"--{axes}", type=_count, nargs="+", required=True, metavar="N", help="nodes per axis"
        )
    powers_of_four = [4**power for power in range(2, 8)]
    parser.add_argument("--ranks", type=_count, nargs="+", default=powers_of_four, metavar="N")
    parser.add_argument("--threads", type=_count, default=1, metavar="N", help="per rank")
    parser.add_argument("--node-cores", type=_count, default=Machine.node_cores, metavar="N")
    parser.add_argument(
        "--layout", type=_layout, nargs="+", default=["k"], help="k, auto, or such as 4x2"
    )
    parser.add_argument("--periodic", action="store_true", help="x is periodic along every axis")
    for option, default, meaning in [
        ("--planes", Blocks.planes, "planes that cross a cut; splines take 67"),
        ("--fields", 2.5, "fields held: 1.5 if Strang writes w only at its end, 4.5 for Adams 3"),
        ("--shift-share", Machine.shift_share, "the shift's part of a step on one core"),
        ("--ns-per-cell", Machine.ns_per_cell, "one core's time per cell and step"),
        ("--latency", Machine.latency_us, "microseconds per message"),
        ("--link", Machine.link_gb_per_s, "GB/s from one node to others"),
        ("--copy", Machine.copy_gb_per_s, "GB/s from one core within its node"),
    ]:
        parser.add_argument(
            option, type=_positive, default=default, help=f"{meaning} (default: {default})"
        )
    parser.set_defaults(handler=model)


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser("scaling", help="strong and weak scaling, measured or modelled")
    actions = parser.add_subparsers(metavar="ACTION", required=True)
    _add_run(actions)
    reporter = actions.add_parser("report", help="the table and the plot of a study")
    reporter.add_argument("output", type=Path, metavar="DIR", help="holds one folder per run")
    reporter.set_defaults(handler=lambda arguments: report(arguments.output))
    _add_model(actions)


def run(arguments: argparse.Namespace) -> None:
    if not arguments.ranks and not arguments.up_to:
        raise WignerError("give the rank counts, with --ranks 1 2 4 or --up-to 4")
    if not arguments.deck.is_file():
        raise WignerError(f"there is no deck {arguments.deck}")
    output = arguments.output or Path("output") / f"{arguments.deck.stem}-scaling"
    ranks = arguments.ranks or scaling.doubling_ranks(arguments.up_to, arguments.layout)
    cases = scaling.plan(output, ranks, dict(arguments.set), arguments.weak, arguments.layout)
    if arguments.sbatch is not None:
        for case in cases:
            job = scaling.submit(arguments.deck, case, shlex.split(arguments.sbatch))
            print(f"job {job}: {case.folder}")
        print(f"When they have ended: wigner-tools scaling report {shlex.quote(str(output))}")
        return
    for case in cases:
        print(f"running {case.folder}", file=sys.stderr)
        launcher.run(
            arguments.deck, case.folder, case.settings, ranks=case.ranks, options=case.options
        )
    report(output)


def report(output: Path) -> None:
    timings, left_out = scaling.read_study(output)
    for reason in left_out:
        print(f"left out: {reason}", file=sys.stderr)
    rows = scaling_report.measured_rows(timings)
    print(scaling_report.markdown(rows))
    scaling_report.write_csv(rows, output / "scaling.csv")
    scaling_report.picture(timings).savefig(output / "scaling.png", dpi=130)
    print(f"wrote {output / 'scaling.csv'} and {output / 'scaling.png'}", file=sys.stderr)


def model(arguments: argparse.Namespace) -> None:
    machine = Machine(
        arguments.ns_per_cell,
        arguments.latency,
        arguments.link,
        arguments.copy,
        arguments.node_cores,
        arguments.shift_share,
    )
    if machine.shift_share > 1:
        raise WignerError("--shift-share is a part of the step: give it from 0 to 1")
    x_nodes, k_nodes = math.prod(arguments.x), math.prod(arguments.k)
    uncut = Blocks(tuple(arguments.x), periodic=arguments.periodic, planes=arguments.planes)
    rows = []
    for name, ranks in itertools.product(arguments.layout, arguments.ranks):
        blocks = uncut if name == "auto" else uncut.named(name)
        layout = Layout(x_nodes, k_nodes, ranks, arguments.threads, blocks)
        chosen = automatic_layout(layout, machine) if name == "auto" else layout
        rows.append(scaling_report.modelled_row(chosen, machine, arguments.fields))
    print(f"A model, not a measurement: {x_nodes * k_nodes:,} cells\n")
    print(scaling_report.markdown(rows))
