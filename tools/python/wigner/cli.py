"""The `wigner-tools` command.

A subcommand is a module listed in COMMANDS. Its `add_parser(subparsers)` adds one parser and
calls `set_defaults(handler=...)` with a function of the parsed arguments.
"""

import argparse
import sys
from collections.abc import Sequence
from types import ModuleType

from wigner import __version__
from wigner.commands import compare, converge, plot, scaling
from wigner.errors import RunError, WignerError

COMMANDS: list[ModuleType] = [
    plot,
    compare,
    converge,
    scaling,
]


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="wigner-tools",
        description="Read, plot and compare the results of the wigner solver.",
        epilog="Exit status: 1 if a run fails or a tolerance is exceeded; 2 for bad input.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    subparsers = parser.add_subparsers(metavar="COMMAND", required=True)
    for command in COMMANDS:
        command.add_parser(subparsers)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    arguments = build_parser().parse_args(argv)
    try:
        return arguments.handler(arguments) or 0
    except (WignerError, OSError) as error:
        print(f"wigner-tools: {error}", file=sys.stderr)
        return 2 if isinstance(error, WignerError) and not isinstance(error, RunError) else 1
    except KeyboardInterrupt:
        return 130
