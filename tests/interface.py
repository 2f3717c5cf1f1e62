"""Lists the names and defaults that users' programs can depend on.

At a release, with its program in WIGNER and its package in PYTHONPATH:
    python3 tests/interface.py tests/releases/VERSION
"""

import argparse
import inspect
import json
import re
import sys
import tempfile
from pathlib import Path

import h5py

import wigner as package
from program import ROOT, Wigner
from wigner.cli import build_parser
from wigner.results import Folder


def program_words(wigner):
    """Each flag after its command, as --help lists them."""
    names, command = [], "wigner"
    for line in wigner.call("--help").out.splitlines():
        if re.fullmatch("[a-z]+", line):
            names.append(command := line)
        elif flags := re.match(r" +(-[\w,-]+(?: +--[\w-]+)?)", line):
            names += [f"{command} {flag}" for flag in re.findall(r"-[\w-]+", flags[1])]
    return names


def tool_words(parser, command):
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, inner in action.choices.items():
                yield from tool_words(inner, f"{command} {name}")
        for flag in action.option_strings:
            yield f"{command} {flag}"
            yield from (f"{command} {flag} {choice}" for choice in action.choices or ())


def python_names():
    """A parameter with its default, and its place if it may be given without its name."""
    for name in package.__all__:
        yield name
        if inspect.isfunction(function := getattr(package, name)):
            for place, parameter in enumerate(inspect.signature(function).parameters.values()):
                default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
                yield f"{name}({parameter.name}{default})"
                if parameter.kind is not parameter.KEYWORD_ONLY:
                    yield f"{name}({parameter.name} at {place})"


def settings(table, prefix=""):
    for key, value in table.items():
        if isinstance(value, dict):
            yield from settings(value, f"{prefix}{key}.")
        elif isinstance(value, list):
            for entry in value:
                yield from settings({key: entry}, prefix)
        else:
            yield f"{prefix}{key} = {float(value) if type(value) is int else value}"


def names_in_file(path):
    if path.name == "deck.toml":
        return settings(Folder(path.parent).deck)
    if path.suffix == ".csv":
        return path.read_text().partition("\n")[0].split(",")
    if path.suffix == ".json":
        summary = json.loads(path.read_text())
        return [*summary, *(f"phases.{phase}" for phase in summary["phases"])]
    if path.suffix == ".h5" and not path.name.startswith("checkpoint"):
        with h5py.File(path) as file:
            units = [f"{name} in {file[name].attrs.get('units', b'').decode()}" for name in file]
            return [*units, *file.attrs]
    return []


def output_names(result):
    paths = [path for path in result.folder.rglob("[!.]*") if path.is_file()]
    for path in paths:
        name = re.sub(r"\d{8}", "<step>", str(path.relative_to(result.folder)))
        yield from (name, *(f"{name}: {inner}" for inner in names_in_file(path)))


def interface(wigner, release):
    sweep = ROOT / "tests/formats/1/linear_sweep/deck.toml"
    kinds = {
        "keys": wigner.call("keys").out.split(),
        "commands": program_words(wigner),
        "tools": tool_words(build_parser(), "wigner-tools"),
        "python": python_names(),
        "run": output_names(wigner.run(release / "everything.toml")),
        "plasma": output_names(wigner.run(release / "plasma.toml", "--max-steps", 1)),
        "sweep": output_names(
            wigner.run(sweep, "device.bias=0.02", "device.refine=[0.02]", verb="iv")
        ),
    }
    return {kind: sorted(set(names)) for kind, names in kinds.items()}


if __name__ == "__main__":
    folder = Path(sys.argv[1]).absolute()
    with tempfile.TemporaryDirectory() as scratch:
        found = interface(Wigner(Path(scratch)), folder)
    (folder / "interface.json").write_text(json.dumps(found, indent=1) + "\n")
