"""Reruns the figures of docs/speed.md, and prints them as its tables. Use an idle machine."""

import argparse
import json
import os
import re
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parents[2]
Figures = dict[str, Any]


@dataclass(frozen=True)
class Case:
    deck: str
    settings: tuple[str, ...] = ()
    ranks: int = 1
    threads: int = 1
    steps_only: bool = False

    def with_settings(self, *settings: str) -> "Case":
        return replace(self, settings=self.settings + settings)

    def launch(self, program: str, *words: str) -> str:
        launcher = [str(ROOT / "tools" / "mpi-launch"), str(self.ranks)] if self.ranks > 1 else []
        environment = os.environ | {
            "OMP_NUM_THREADS": str(self.threads),
            "OMPI_MCA_mpi_yield_when_idle": "0",
            "OMPI_MCA_hwloc_base_binding_policy": "core" if self.ranks > 1 else "none",
        }
        if self.steps_only:
            environment["WIGNER_STEPS_ONLY"] = "1"
        command = [*launcher, str(ROOT / "build" / program), *words]
        done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
        if done.returncode != 0:
            raise SystemExit(done.stderr)
        return done.stdout

    @property
    def path(self) -> str:
        return str(ROOT / "inputs" / f"{self.deck}.toml")

    def time_steps(self, seconds: float) -> Figures:
        words = (str(seconds), self.path, *self.settings, "time.end=1e4")
        return dict(json.loads(self.launch("wigner_benchmark", *words)))

    def run(self) -> Figures:
        """The summary of a whole run, and the memory that `wigner check` predicts for it."""
        words = [self.path, *(f"--set={setting}" for setting in self.settings)]
        plan = replace(self, ranks=1).launch("wigner", "check", *words, f"--ranks={self.ranks}")
        with tempfile.TemporaryDirectory() as folder:
            self.launch("wigner", "run", *words, "--output", folder)
            summary = json.loads((Path(folder) / "summary.json").read_text())
        return {**summary, "predicted": self.ranks * int(re.findall(r"\((\d+) bytes\)", plan)[0])}


def cells(names: str, count: int) -> tuple[str, ...]:
    return tuple(f"grid.{name}.cells={count}" for name in names.split())


STRANG = "method.scheme=strang"
SINGLE = "method.precision=single"
RELAXATION = "collisions={model='relaxation', tau=100}"
POISSON = "poisson.permittivity=1e6"  # too weak to limit the step, and no cheaper for that
PAPER = Case("barrier", ("method.shift=lagrange",))
FOUR = Case("scatter2d", (*cells("x y", 63), *cells("kx ky", 64)))
SIX = Case("oscillator3d", ("method.shift=lagrange", "time.step=0.004"))
LARGE_SIX = SIX.with_settings(*cells("x y z", 32), "grid.z.cells=40")

STEP_CASES = {
    "1001 × 256, Lagrange": PAPER,
    "1001 × 256, spline": Case("barrier"),
    "1001 × 256, Strang and Lagrange": PAPER.with_settings(STRANG),
    "1024 × 256 periodic, Strang and Fourier": Case(
        "barrier_precise", ("grid.x.cells=1024", "grid.kx.cells=256", "method.scheme=strang")
    ),
    "`scatter2d`, 81 × 65 × 40 × 32": Case("scatter2d"),
    "64⁴, Lagrange": FOUR,
    "64⁴, Strang and Lagrange": FOUR.with_settings(STRANG),
    "64⁴, spline": FOUR.with_settings("method.shift=spline"),
    "16⁶, Lagrange": SIX,
    "16⁶, Fourier": SIX.with_settings("method.shift=fourier"),
    "32 × 32 × 40 × 16³, Lagrange": LARGE_SIX,
}
VARIANTS = {
    "1001 × 256 with relaxation": (PAPER, PAPER.with_settings(RELAXATION)),
    "1001 × 256 with Poisson": (PAPER, PAPER.with_settings(POISSON)),
    "64⁴ with relaxation": (FOUR, FOUR.with_settings(RELAXATION)),
    "64⁴ with Poisson": (FOUR, FOUR.with_settings(POISSON)),
    "64⁴ on 2 ranks": (FOUR, replace(FOUR, ranks=2)),
    "64⁴ on 2 threads": (FOUR, replace(FOUR, threads=2)),
}
BATH = "environment={friction_k=1e-4, friction_x=1e-4, diffusion_k=1e-4, diffusion_x=1e-4}"
TERMS = {
    "dephasing in x and η (limit 1.2)": ("environment.dephasing=1e-4*eta^2*exp(-x^2)",),
    "classical (1.2)": ("physics.classical=true",),
    "contact (1.2)": ("interaction.contact=1e-3",),
    "bath without D_xk (2)": (BATH,),
    "bath with a weak D_xk (2)": (BATH, "environment.diffusion_xk=1e-5"),
    "bath with a strong D_xk (2)": (
        BATH.replace("1e-4", "1e-2"),
        "environment.diffusion_xk=8e-3",
        "time.step=1e-3",
    ),
    "magnetic field (2)": ("physics.magnetic_field=0.01",),
}
TERM_CASES = {
    "`barrier`": Case("barrier"),
    "`barrier`, Strang": Case("barrier", ("method.scheme=strang",)),
    "`scatter2d`": Case("scatter2d"),
    "`scatter2d`, Strang": Case("scatter2d", ("method.scheme=strang",)),
}
PRECISION_CASES = {
    "64⁴, Adams and Lagrange": (FOUR, 0.05),
    "64⁴, Strang and Lagrange": (FOUR.with_settings(STRANG), 0.05),
    "16⁶, Adams and Lagrange": (SIX, 0.004),
    "16⁶, Strang and Fourier": (SIX.with_settings(STRANG, "method.shift=fourier"), 0.004),
}
BRIEF = ("time.end=4*0.004", "time.step=0.004", "output.w=false", "checkpoint.at_end=false")
MEMORY_CASES = {
    "64⁴, 1 rank": FOUR.with_settings(*BRIEF),
    "64⁴, 2 ranks": replace(FOUR, ranks=2).with_settings(*BRIEF),
    "64⁴, Strang, 1 rank": FOUR.with_settings(*BRIEF, STRANG),
    "32 × 32 × 40 × 16³, 2 ranks": replace(LARGE_SIX, ranks=2).with_settings(*BRIEF),
}


def table(*headings: str) -> None:
    print()
    row(*headings)
    print("|---" * len(headings) + "|")


def row(*entries: str) -> None:
    print("| " + " | ".join(entries) + " |", flush=True)


def steps(seconds: float) -> None:
    import pyfftw_strang  # the other parts run without pyFFTW

    table("Grid", "Step, ns per cell", "F", "Step / F", "Copy", "Shifts' share", "Set-up, in steps")
    for name, case in STEP_CASES.items():
        found = case.time_steps(seconds)
        row(
            name,
            f"{found['step']:.1f}",
            f"{found['F']:.1f}",
            f"{found['step'] / found['F']:.2f}",
            f"{found['copy']:.1f}",
            f"{found['transport'] / found['step']:.0%}",
            f"{1e9 * found['setup_seconds'] / found['cells'] / found['step']:.0f}",
        )
    baseline = pyfftw_strang.nanoseconds_per_cell(seconds)
    print(f"\npyFFTW Strang step on 1024 × 256: {baseline:.1f} ns per cell")


def variants(seconds: float) -> None:
    """In two turns, so that a slow spell of the machine does not fall on one case alone."""
    best: dict[Case, float] = {}
    for _ in range(2):
        for case in dict.fromkeys(case for pair in VARIANTS.values() for case in pair):
            best[case] = min(best.get(case, float("inf")), case.time_steps(seconds)["step"])
    table("Variant", "Step, ns per cell", "Plain", "Time ratio", "Speed-up")
    for name, (plain, variant) in VARIANTS.items():
        ratio = best[variant] / best[plain]
        row(name, f"{best[variant]:.1f}", f"{best[plain]:.1f}", f"{ratio:.2f}", f"{1 / ratio:.2f}")


def terms(seconds: float) -> None:
    """The time of a step with each further term, over that of the plain step."""
    columns = []
    for given in TERM_CASES.values():
        plain = replace(given, steps_only=True)
        cases = {"": plain} | {
            name: plain.with_settings(*settings, "time.allow_unstable=true")
            for name, settings in TERMS.items()
            if not (plain.deck == "barrier" and "magnetic" in name)
        }
        turns = [
            {name: case.time_steps(seconds)["step"] for name, case in cases.items()}
            for _ in range(4)
        ]
        columns.append({name: min(turn[name] for turn in turns) for name in cases})
    table("Term", *TERM_CASES)
    row("none, in ns per cell", *(f"{best['']:.1f}" for best in columns))
    for name in TERMS:
        row(name, *(f"{best[name] / best['']:.2f}" if name in best else "" for best in columns))


def last_w(case: Case) -> tuple[NDArray[np.float64], float]:
    """With the peak memory of the run."""
    words = [case.path, *(f"--set={setting}" for setting in case.settings)]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        case.launch("wigner", "run", *words, "--set=checkpoint.at_end=false", "--output", name)
        peak = json.loads((folder / "summary.json").read_text())["peak_memory_bytes"]
        with h5py.File(max(folder.glob("snapshot_*.h5"))) as file:
            return file["w"][...], peak


def precision(seconds: float) -> None:
    """Single against double: the time of a step, and the memory and w of 100 steps."""
    table("Grid", "Double, ns per cell", "Single", "Speed-up", "Memory", "Gap in w")
    for name, (case, step) in PRECISION_CASES.items():
        both = [replace(case, steps_only=True).with_settings(*more) for more in ((), (SINGLE,))]
        turns = [[one.time_steps(seconds)["step"] for one in both] for _ in range(2)]
        double, single = map(min, zip(*turns, strict=True))
        span = (f"time.step={step}", f"time.end=100*{step}")
        (w, whole), (rounded, part) = (last_w(one.with_settings(*span)) for one in both)
        gap = np.abs(rounded - w).max() / np.abs(w).max()
        figures = (f"{double:.1f}", f"{single:.1f}", f"{double / single:.2f}")
        row(name, *figures, f"{part / whole:.0%}", f"{gap:.1e}")


def memory(_seconds: float) -> None:
    table("Run", "Cells", "Peak, bytes per cell", "`wigner check` predicts")
    for name, case in MEMORY_CASES.items():
        found = case.run()
        per_cell = (
            f"{found[key] / found['cells']:.1f}" for key in ("peak_memory_bytes", "predicted")
        )
        row(name, f"{found['cells']:.2e}", *per_cell)


def small_jobs(_seconds: float) -> None:
    table("Deck", "Whole run, s", "Set-up, s", "Stepping, s")
    for deck in ("barrier", "barrier_precise"):
        found = min(
            (Case(deck).run() for _ in range(3)), key=lambda run: float(run["wall_seconds"])
        )
        times = (found["wall_seconds"], found["phases"]["setup"], found["stepping_seconds"])
        row(f"`{deck}`", *(f"{time:.2f}" for time in times))


def main(words: Sequence[str] | None = None) -> None:
    tables = (steps, precision, variants, terms, memory, small_jobs)
    parts = {table.__name__: table for table in tables}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts, action="append", help="run this part alone")
    parser.add_argument("--seconds", type=float, default=3, help="to spend timing each case")
    arguments = parser.parse_args(words)
    for name in arguments.only or parts:
        parts[name](arguments.seconds)


if __name__ == "__main__":
    main()
