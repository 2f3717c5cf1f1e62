#!/usr/bin/env python3
"""Measures `wigner iv`: its errors against the Schrödinger equation, and the time of a sweep.

    devices.py accuracy [STACK...]   linear-drop currents against Tsu–Esaki
    devices.py bands                 self-consistent bands against Schrödinger–Poisson
    devices.py speed [CASE...]       self-consistent diodes, beside another build with --baseline
    devices.py ranks [SWEEP...]      sweeps on 1, 2 and 8 ranks, or on each count of --on

Each prints a table of docs/device-solver.md. It needs numpy, scipy and h5py.
"""

import argparse
import json
import os
import re
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import h5py
import numpy as np

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "tests" / "cli"))

from device_reference import Array, Diode, Layer  # noqa: E402
from stack_reference import TWO_MASS  # noqa: E402


def stack(
    *inner: tuple[float, float],
    doping: tuple[float, float] = (2e18, 2e18),
    mass: float = 0.067,
    temperature: float = 300,
) -> Diode:
    layers = [Layer(35, 0, doping[0]), *(Layer(*layer) for layer in inner), Layer(35, 0, doping[1])]
    return Diode(layers, mass, temperature)


def biases(first: float, last: float, count: int) -> list[float]:
    return [round(float(bias), 6) for bias in np.linspace(first, last, count)]


RTD = ((2.8, 0.3), (4.5, 0), (2.8, 0.3))
STACKS = {
    "rtd": (stack(*RTD), biases(0, 0.4, 21)),
    "lopsided": (stack((2, 0.3), (5, 0), (4, 0.25)), biases(-0.3, 0.3, 11)),
    "77K": (stack(*RTD, temperature=77), biases(0, 0.32, 9)),
    "single": (stack((5, 0.3)), biases(0, 0.4, 9)),
    "triple": (stack((2, 0.3), (5, 0), (2, 0.3), (4, 0), (2, 0.3)), biases(0, 0.4, 9)),
    "thick": (stack((5, 0.3), (5, 0), (5, 0.3)), biases(0, 0.32, 9)),
    "unequal": (stack(*RTD, doping=(2e18, 2e17)), biases(-0.2, 0.3, 6)),
    "high": (stack((1.5, 1.0), (4.5, 0), (1.5, 1.0), mass=0.043), biases(0, 0.6, 5)),
    "deep-well": (stack((3, 0.25), (4, -0.1), (3, 0.25), doping=(5e17, 5e17)), biases(0, 0.3, 6)),
}


def self_consistent(
    *layers: tuple[float, ...], bias: list[float], mass: float = 0.067, temperature: float = 300
) -> str:
    return Diode([Layer(*layer) for layer in layers], mass, temperature).deck(bias, True)


GAAS_RTD = ((2.8, 0.3), (4.5,), (2.8, 0.3))
ALAS, INGAAS = (1.2, 1.2, 0, 10.1), (25, 0, 2e19, 13.9)
CASES = {
    "rtd": self_consistent((35, 0, 2e18), *GAAS_RTD, (35, 0, 2e18), bias=[0.1, 0.2, 0.3]),
    "cold": self_consistent(
        *((19, 0, 2e18), (3,), (3, 0.3), (5,), (3, 0.3), (3,), (19, 0, 2e18)),
        bias=[0.2],
        mass=0.0667,
        temperature=77,
    )
    + '[collisions]\nmodel = "relaxation"\ntau = 525\n',
    "terahertz": self_consistent(
        *(INGAAS, (2, 0, 0, 13.9), ALAS, (4.5, 0, 0, 13.9), ALAS, (20, 0, 0, 13.9), INGAAS),
        bias=[0.3],
        mass=0.043,
    ),
    "growth-sheet": self_consistent(
        *((500, 0, 2e18), (50, 0, 1e17), (5,), *GAAS_RTD, (5,), (50, 0, 1e17), (500, 0, 2e18)),
        bias=[0.3],
    ),
}

SWEEPS = {
    # Its upper branch ends at 0.33 V.
    "across": STACKS["rtd"][0].deck(biases(0.02, 0.4, 20), self_consistent=True),
    # One bias that climbs three grids in turn, so only its channels keep other ranks busy.
    "channels": TWO_MASS.deck([0.14]),
}


def sweep(deck: str, folder: Path, options: argparse.Namespace) -> Array:
    folder.mkdir()
    (folder / "input.toml").write_text(deck)
    words = [ROOT / "tools" / "mpi-launch", options.ranks, options.program, "iv"]
    words += [folder / "input.toml", "--output", folder]
    with (folder / "log").open("w") as log:
        subprocess.run(list(map(str, words)), check=True, stdout=log)
    return np.genfromtxt(folder / "iv.csv", delimiter=",", names=True, ndmin=1)


def relative_errors(diode: Diode, curve: Array) -> dict[float, float]:
    rows = zip(curve["bias_V"], curve["current_A_per_cm2"], strict=True)
    return {bias: current / diode.tsu_esaki(bias) - 1 for bias, current in rows if bias != 0}


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def accuracy(scratch: Path, options: argparse.Namespace) -> None:
    print("| Stack | Biases (V) | k cells | Worst error | Median | At 0 V / peak | CPU s a bias |")
    print("|---|---|---|---|---|---|---|")
    for name in options.stacks or STACKS:
        diode, points = STACKS[name]
        before = cpu_seconds()
        curve = sweep(diode.deck(points), scratch / name, options)
        seconds = (cpu_seconds() - before) / len(points)
        errors = relative_errors(diode, curve)
        worst = max(errors, key=lambda bias: abs(errors[bias]))
        currents = np.abs(curve["current_A_per_cm2"])
        print(
            f"| {name} | {len(points)} from {points[0]:g} to {points[-1]:g} "
            f"| {curve['k_cells'].min():.0f}–{curve['k_cells'].max():.0f} "
            f"| {errors[worst]:+.2%} at {worst:g} V "
            f"| {np.median(np.abs(list(errors.values()))):.2%} "
            f"| {currents[points.index(0)] / currents.max():.0e} | {seconds:.1f} |",
            flush=True,
        )


def bands(scratch: Path, options: argparse.Namespace) -> None:
    spaced = stack((5, 0), (3.5, 0.3), (4.5, 0), (3.5, 0.3), (5, 0))
    single = stack((5, 0), (5, 0.3), (5, 0))
    cases = {
        "rtd": (stack(*RTD), [0.0], "", None),
        "spacers, ballistic": (spaced, [0.0, 0.03], "relax_leads = false\n", None),
        "one barrier": (single, [0.0, 0.1, 0.25], "", single.faces[-1] / 2),
    }
    print("| Device | Bias (V) | Largest band error (meV) | Current / Tsu–Esaki |")
    print("|---|---|---|---|")
    for name, (diode, points, extra, divide) in cases.items():
        curve = sweep(diode.deck(points, self_consistent=True) + extra, scratch / name, options)
        for row, bias in enumerate(points):
            with h5py.File(next((scratch / name / f"bias_{row:03d}").glob("*.h5"))) as file:
                x, potential = file["x"][...], file["potential"][...]
            error, current = diode.band_error(bias, x, potential, divide)
            ratio = f"{curve['current_A_per_cm2'][row] / current:.3f}" if bias else ""
            print(f"| {name} | {bias:g} | {1e3 * error:.2f} | {ratio} |", flush=True)


def speed(scratch: Path, options: argparse.Namespace) -> None:
    print("| Case | Program | A/cm² | Its error estimate | CPU s |\n|---|---|---|---|---|")
    programs = {"this": options.program, "baseline": options.baseline}
    for name in options.stacks or CASES:
        # The first release never finishes the growth sheet.
        for label in ["this"] if name == "growth-sheet" or not options.baseline else programs:
            choice = argparse.Namespace(ranks=1, program=programs[label])
            before = cpu_seconds()
            curve = sweep(CASES[name], scratch / f"{name}-{label}", choice)
            currents = curve["current_A_per_cm2"]
            error = np.max(curve["grid_error_A_per_cm2"] / currents)
            listed = ", ".join(f"{current:.4g}" for current in currents)
            print(
                f"| {name} | {label} | {listed} | {error:.1%} | {cpu_seconds() - before:.1f} |",
                flush=True,
            )


def ranks(scratch: Path, options: argparse.Namespace) -> None:
    """With more ranks than cores, only the last two columns mean anything."""
    print("| Sweep | Ranks | Wall s | Speed-up | Mean work / busiest | Modelled speed-up |")
    print("|---|---|---|---|---|---|")
    for name in options.stacks or SWEEPS:
        seconds = []
        for count in options.on:
            folder = scratch / f"{name}-{count}"
            sweep(SWEEPS[name], folder, argparse.Namespace(ranks=count, program=options.program))
            seconds.append(json.loads((folder / "summary.json").read_text())["wall_seconds"])
            line = r"for (\S+) s on average.* for (\S+) s;.* takes (\S+) s"
            load = re.search(line, (folder / "log").read_text())
            mean, busiest, span = map(float, load.groups()) if load else (1, 1, 1)
            # What the members of a crew all do would count as work that had been shared.
            modelled = "" if name == "channels" else f"{count * mean / span:.2f}"
            print(
                f"| {name} | {count} | {seconds[-1]:.1f} | {seconds[0] / seconds[-1]:.2f} "
                f"| {mean / busiest:.0%} | {modelled} |",
                flush=True,
            )


def main() -> None:
    tasks = {"accuracy": accuracy, "bands": bands, "speed": speed, "ranks": ranks}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("task", choices=tasks)
    parser.add_argument(
        "stacks", nargs="*", metavar="STACK", help=", ".join(STACKS | CASES | SWEEPS)
    )
    parser.add_argument("--ranks", type=int, default=2)
    parser.add_argument("--on", type=int, nargs="+", default=[1, 2, 8], metavar="RANKS")
    parser.add_argument("--program", default=os.environ.get("WIGNER", ROOT / "build" / "wigner"))
    parser.add_argument("--baseline", metavar="PROGRAM", help="another build, for speed")
    options = parser.parse_intermixed_args()
    known = {"speed": CASES, "ranks": SWEEPS}.get(options.task, STACKS)
    if unknown := set(options.stacks) - set(known):
        parser.error(f"no such stack: {', '.join(sorted(unknown))}")
    with tempfile.TemporaryDirectory() as scratch:
        tasks[options.task](Path(scratch), options)


if __name__ == "__main__":
    main()
