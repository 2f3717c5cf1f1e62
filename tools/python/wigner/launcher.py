"""Finds the `wigner` program and runs it."""

import json
import os
import shlex
import shutil
import subprocess
import sysconfig
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from wigner import slurm
from wigner.errors import HOW_TO_GET_THE_SOLVER, RunError, WignerError
from wigner.solver.decks import assignments

BAD_INPUT_STATUS = 2


def find_program() -> Path:
    """$WIGNER, else `wigner` on the PATH or this Python's, else build/wigner of a checkout."""
    if named := os.environ.get("WIGNER"):
        if found := shutil.which(named):
            return Path(found).absolute()
        raise WignerError(f"WIGNER is set to {named}, which is not a program")
    folders = [Path.cwd(), *Path(__file__).resolve().parents[3:4]]
    places = [Path(sysconfig.get_path("scripts")), *(folder / "build" for folder in folders)]
    for candidate in ["wigner", *(str(place / "wigner") for place in places)]:
        if found := shutil.which(candidate):
            return Path(found).absolute()
    raise WignerError(
        "cannot find the wigner program: put it on the PATH or set WIGNER to its path. "
        + HOW_TO_GET_THE_SOLVER
    )


def mpi_prefix(ranks: int) -> list[str]:
    """What stands before the program: $WIGNER_LAUNCHER with {ranks} filled in, else mpirun."""
    if ranks < 1:
        raise WignerError(f"the number of ranks must be at least 1, not {ranks}")
    template = os.environ.get("WIGNER_LAUNCHER") or ("mpirun -n {ranks}" if ranks > 1 else "")
    if ranks > 1 and "{ranks}" not in template:
        raise WignerError("WIGNER_LAUNCHER must hold {ranks}, as in 'srun -n {ranks}'")
    words = [word.replace("{ranks}", str(ranks)) for word in shlex.split(template)]
    return slurm.packed(words, ranks)


def mpi_environment() -> dict[str, str]:
    environment = dict(os.environ)
    if os.geteuid() == 0:
        environment.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
    return environment


def run_arguments(
    deck: Path, output: Path, settings: Mapping[str, object] | None = None
) -> list[str]:
    """The words after the program's name. A setting's text is passed on as `--set` takes it."""
    words = ["run", str(deck.absolute()), "--output", str(output.absolute())]
    for assignment in assignments(settings):
        words += ["--set", assignment]
    return words


def run(
    deck: Path,
    output: Path,
    settings: Mapping[str, object] | None = None,
    *,
    ranks: int = 1,
    options: Sequence[str] = (),
) -> dict[str, Any]:
    """Runs a deck to its end, silently, and returns its summary.json."""
    command = [*mpi_prefix(ranks), str(find_program()), *run_arguments(deck, output, settings)]
    try:
        result = subprocess.run(
            [*command, "--quiet", *options],
            env=mpi_environment(),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            check=False,
        )
    except FileNotFoundError:
        raise WignerError(f"cannot find {command[0]}: set WIGNER_LAUNCHER") from None
    if result.returncode != 0:
        error = WignerError if result.returncode == BAD_INPUT_STATUS else RunError
        raise error(
            f"{shlex.join(command)} ended with status {result.returncode}:\n"
            f"{(result.stderr or result.stdout).strip()}"
        )
    summary: dict[str, Any] = json.loads((output / "summary.json").read_text(encoding="utf-8"))
    if summary["status"] != "finished":
        raise RunError(f"the run in {output} was {summary['status']} before its end")
    return summary
