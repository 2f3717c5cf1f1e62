"""The tables and the picture of a scaling study."""

import csv
from collections.abc import Mapping, Sequence
from pathlib import Path

from matplotlib.figure import Figure

from wigner.cost_model import Layout, Machine, efficiency, memory_per_rank, network_bytes, step_time
from wigner.scaling import Timing

Row = Mapping[str, float | str]


def _phases(timings: Sequence[Timing]) -> list[str]:
    """Those that took time in any run."""
    names = (name for timing in timings for name, time in timing.phases.items() if time > 0)
    return list(dict.fromkeys(names))


def measured_rows(timings: Sequence[Timing]) -> list[Row]:
    is_spread = any(timing.nodes > 1 or timing.layout != "k" for timing in timings)
    return [
        {
            "ranks": timing.ranks,
            "threads": timing.threads,
            **({"nodes": timing.nodes, "layout": timing.layout} if is_spread else {}),
            "cells": timing.cells,
            "step_ms": 1e3 * timing.seconds_per_step,
            "speed_up": timing.speed_up(timings[0]),
            "efficiency": timing.efficiency(timings[0]),
            **{f"{name}_ms": 1e3 * timing.phases.get(name, 0) for name in _phases(timings)},
        }
        for timing in timings
    ]


def modelled_row(layout: Layout, machine: Machine, fields: float = 2.5) -> Row:
    time = step_time(layout, machine)
    return {
        "ranks": layout.ranks,
        "layout": layout.cuts.name,
        "rank_MB": memory_per_rank(layout, fields) / 1e6,
        "network_GB": network_bytes(layout, machine) / 1e9,
        "exchange_GB": layout.exchange_bytes / 1e9,
        "rounds": layout.rounds,
        "message_bytes": layout.message_bytes,
        "compute_ms": 1e3 * time.compute,
        "transfer_ms": 1e3 * time.transfer,
        "latency_ms": 1e3 * time.latency,
        "efficiency": efficiency(layout, machine),
    }


def markdown(rows: Sequence[Row]) -> str:
    def text(value: float | str) -> str:
        if isinstance(value, str):
            return value
        return f"{value:,.0f}" if isinstance(value, int) or value >= 1000 else f"{value:.3g}"

    lines = [list(rows[0]), *([text(value) for value in row.values()] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * (width - 1) + ":" for width in widths])
    return "\n".join("| " + " | ".join(map(str.rjust, line, widths)) + " |" for line in lines)


def write_csv(rows: Sequence[Row], path: Path) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


def picture(timings: Sequence[Timing]) -> Figure:
    base = timings[0]
    cores = [timing.cores for timing in timings]
    figure = Figure(figsize=(12, 3.8), layout="constrained")
    weak = any(timing.cells != base.cells for timing in timings)
    figure.suptitle(f"Weak scaling from {base.cells:,} cells" if weak else "Strong scaling")
    speed, share, phases = figure.subplots(1, 3)

    speed.loglog(cores, [count / base.cores for count in cores], "--", color="0.6", label="ideal")
    speed.loglog(cores, [timing.speed_up(base) for timing in timings], "o-", label="measured")
    speed.set_ylabel("speed-up in cells per second")
    speed.set_yticks(
        [count / base.cores for count in cores], [f"{n / base.cores:g}" for n in cores]
    )
    speed.legend()
    share.axhline(1, linestyle="--", color="0.6")
    share.semilogx(cores, [timing.efficiency(base) for timing in timings], "o-")
    share.set(ylabel="efficiency", ylim=(0, None))
    for axes in (speed, share):
        axes.set_xticks(cores, [str(count) for count in cores])
        axes.set_xlabel("cores")
        axes.minorticks_off()

    # Per cell and core, so that ideal scaling of either kind gives bars of one height.
    below = [0.0] * len(timings)
    for name in _phases(timings):
        heights = [1e9 * t.phases.get(name, 0) * t.cores / t.cells for t in timings]
        phases.bar(range(len(timings)), heights, bottom=below, label=name)
        below = [low + height for low, height in zip(below, heights, strict=True)]
    phases.set_xticks(range(len(timings)), [f"{t.ranks}×{t.threads}" for t in timings])
    phases.set(xlabel="ranks × threads", ylabel="core-ns per cell and step")
    phases.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return figure
