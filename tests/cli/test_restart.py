"""Stopping and going on changes nothing."""

import numpy as np
import pytest

SMALL = (
    "grid.x.cells=90",
    "grid.kx={min=-4, max=4, cells=40}",
    "time.end=1",
    "initial.center=[-3]",
)

VARIANTS = {
    "adams5": ("method.order=5", "potential.expression=exp(-(x - t)^2)"),
    "corrector": (
        "initial={type='expression', w='exp(-kx^2)*(2 + sin(x/5))'}",
        "potential.expression=sin(x/3)",
        "method.scheme=adams-pc",
        "method.startup=predictor-corrector",
        "boundary.x=inflow",
    ),
    "strang": (
        "method.scheme=strang",
        "collisions={model='relaxation', tau=1}",
        "poisson.background=0",
    ),
    "split4": ("method.scheme=split4", "absorber.width=40", "output.observables_every=0.15"),
    "timed_plans": ("method.planning=measure", "grid.kx.cells=54"),
}


@pytest.mark.parametrize(
    ("variant", "ranks"), [*((name, 1) for name in VARIANTS), ("strang", 2), ("adams5", 3)]
)
def test_restarts_are_bitwise_even_inside_the_start_up(wigner, tmp_path, variant, ranks):
    def run(*arguments, **options):
        cache = {"XDG_CACHE_HOME": str(tmp_path / "cache")}
        return wigner.run(
            "barrier", *SMALL, *VARIANTS[variant], *arguments, ranks=ranks, env=cache, **options
        )

    unbroken = run()
    broken = run("--max-steps", 1)
    assert (broken.summary["status"], broken.summary["steps"]) == ("stopped", 1)
    assert run("--restart", "--max-steps", 7, folder=broken.folder).summary["steps"] == 8
    assert run("--restart", folder=broken.folder).summary["status"] == "finished"
    assert np.array_equal(broken.snapshot()["w"], unbroken.snapshot()["w"])
    assert (broken.folder / "observables.csv").read_text() == (
        unbroken.folder / "observables.csv"
    ).read_text()
    assert len(broken.files("checkpoint")) == 2


def test_a_finished_run_goes_on_to_a_later_end_on_other_ranks(wigner):
    unbroken = wigner.run("barrier", *SMALL, "time.end=2")
    extended = wigner.run("barrier", *SMALL, ranks=2)
    wigner.run("barrier", *SMALL, "time.end=2", "--restart", folder=extended.folder, ranks=3)
    assert np.abs(extended.snapshot()["w"] - unbroken.snapshot()["w"]).max() < 1e-12
    assert list(extended.observables["step"]) == list(range(41))


def test_a_damaged_checkpoint_is_set_aside(wigner):
    stopped = wigner.run("barrier", *SMALL, "checkpoint.every=0.25", "--max-steps", 10)
    stopped.files("checkpoint")[-1].write_bytes(b"")
    wigner.run("barrier", *SMALL, "--restart", folder=stopped.folder)
    assert [int(path.stem[-8:]) for path in stopped.files("checkpoint")] == [5, 20]


def test_a_changed_deck_is_refused_by_its_key(wigner):
    stopped = wigner.run("barrier", *SMALL, "--max-steps", 5)
    before = {path: path.read_bytes() for path in stopped.folder.iterdir()}
    for change in (
        "grid.x.cells=92",
        "parameters.H=1.2",
        "method.order=2",
        "time.step=0.025",
        "time.end=0.1",
        "time.end=1.01",
        "poisson.background=1",
    ):
        result = wigner.run("barrier", *SMALL, change, "--restart", folder=stopped.folder, status=2)
        assert change.split("=")[0] in result.err
    assert {path: path.read_bytes() for path in stopped.folder.iterdir()} == before


def test_timed_plans_come_back_when_the_ranks_transpose(wigner, tmp_path):
    def run(cache, *arguments, **options):
        env = {"XDG_CACHE_HOME": str(tmp_path / cache), "WIGNER_EXCHANGE": "transpose"}
        grid = ("grid.x.cells=480", "grid.kx.cells=420", "time.end=0.5", "method.planning=measure")
        return wigner.run("barrier", *grid, *arguments, ranks=2, env=env, **options)

    unbroken, broken = run("first"), run("first", "--max-steps", 4)
    assert "plans" not in run("empty", "--restart", folder=broken.folder).err
    assert np.array_equal(broken.snapshot()["w"], unbroken.snapshot()["w"])
