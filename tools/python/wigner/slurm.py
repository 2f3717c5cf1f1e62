"""Keeps a run that needs part of a SLURM allocation on the fewest of its nodes.

Left alone, srun spreads even two tasks over two nodes.
"""

import argparse
import itertools
import os
import re
from collections.abc import Sequence
from pathlib import Path


def _cpus_of_nodes() -> list[int]:
    """SLURM writes 72, 72 and 36 as 72(x2),36."""
    groups = re.findall(r"(\d+)(?:\(x(\d+)\))?", os.environ.get("SLURM_JOB_CPUS_PER_NODE", ""))
    return [int(cpus) for cpus, nodes in groups for _ in range(int(nodes or 1))]


def _placement(srun_options: Sequence[str]) -> argparse.Namespace:
    """What the launcher's own options, or else the job's, say of where tasks go."""
    given = os.environ.get
    cpus = given("SRUN_CPUS_PER_TASK") or given("SLURM_CPUS_PER_TASK") or 1
    parser = argparse.ArgumentParser(prog="WIGNER_LAUNCHER", add_help=False, allow_abbrev=False)
    parser.add_argument("-N", "--nodes", "-w", "--nodelist")
    parser.add_argument("-c", "--cpus-per-task", type=int, default=cpus)
    parser.add_argument("--ntasks-per-node", type=int, default=given("SLURM_NTASKS_PER_NODE"))
    return parser.parse_known_args(srun_options)[0]


def packed(launcher: Sequence[str], ranks: int) -> list[str]:
    """The launcher with a count of nodes, if it is srun and has none. mpirun packs by itself."""
    names = [Path(word).name for word in launcher]
    if "srun" not in names:
        return list(launcher)
    options = names.index("srun") + 1
    asked = _placement(launcher[options:])
    room = [cpus // asked.cpus_per_task for cpus in _cpus_of_nodes()]
    room = [min(tasks, asked.ntasks_per_node or tasks) for tasks in room]
    if asked.nodes or sum(room) < ranks:
        return list(launcher)
    nodes = 1 + sum(held < ranks for held in itertools.accumulate(sorted(room, reverse=True)))
    return [*launcher[:options], f"--nodes={nodes}", *launcher[options:]]
