"""What test_ranks.py runs under mpirun. Usage: on_ranks.py CASE..., each a function below."""

import gc
import os
import signal
import sys
import warnings
from pathlib import Path

import numpy as np
from small_decks import DIODE, TRAP, box, coherent, error_in_trap

import wigner
from wigner import Simulation

warnings.simplefilter("error", wigner.WignerWarning)
RANK = int(os.environ.get("OMPI_COMM_WORLD_RANK") or os.environ["PMI_RANK"])
SIZE = int(os.environ.get("OMPI_COMM_WORLD_SIZE") or os.environ["PMI_SIZE"])
IS_LAST = RANK == SIZE - 1


def raised(kind, work):
    try:
        work()
    except kind as error:
        return error
    raise AssertionError(f"rank {RANK} raised no {kind}")


def plane():
    def exact(x, y, kx, ky, t):
        return coherent(x, kx, t) * 2 * np.exp(-(y**2) - ky**2)

    deck = box(2, cells=26, reach=5.5, method={"scheme": "strang", "shift": "lagrange"})
    deck["time"] = {"end": 0.1, "step": 0.05}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the grid is coarse
        for layout in ("k", f"1x{SIZE}"):
            first = Simulation(deck, initial=exact, layout=layout).w
            assert abs(first - exact(*(first[a] for a in ("x", "y", "kx", "ky")), 0)).max() < 1e-14
            sim = Simulation(deck, None, lambda x, y: (x**2 + y**2) / 2, first, layout=layout)
            sim.advance(2)
            part = sim.local_w
            same = sim.w.sel({axis: part[axis] for axis in ("kx", "ky", "x", "y")})
            assert part.size < first.size and (part == same).all()
            assert abs(part - exact(*(part[a] for a in ("x", "y", "kx", "ky")), 0.1)).max() < 0.02


def single():
    sim = Simulation(box(), {"method.precision": "single"}, lambda x: x**2 / 2, coherent)
    sim.advance(5)
    assert sim.w.dtype == sim.local_w.dtype == np.float32 and error_in_trap(sim.w) < 1e-5


def commands():
    run = wigner.run(box(), potential=lambda x, t: x**2 / 2, initial=coherent)
    assert run.summary["ranks"] == SIZE and error_in_trap(run.snapshots["w"][-1]) < 2e-6
    sweep = wigner.iv(DIODE, settings={"device.solver": "coherent", "device.bias": [-0.1, 0.1]})
    assert np.allclose(sweep.curve["current"] / sweep.curve["current"][1], [-1, 1])


def tolerance():
    deck = {"physics": TRAP["physics"], "time.end": 1, "accuracy.tolerance": 1e-2}
    sim = Simulation(deck, potential=lambda x: x**2 / 2, initial=coherent)
    sim.advance_to()
    assert error_in_trap(sim.w) / 2 < 1e-2


def shared_windows():
    """With one simulation alive."""
    gc.collect()
    with Simulation(TRAP):
        return Path("/proc/self/maps").read_text().count("/dev/shm")


def failures():
    """A function fails on one rank alone, at each of its calls in turn."""
    before = shared_windows()
    for fatal in range(1000):
        calls = iter(range(1000))

        def potential(x, t, calls=calls, fatal=fatal):
            return x**2 / 2 + (1 // (next(calls) - fatal) * 0 if IS_LAST else 0)

        try:
            Simulation(box(), {"time.end": 0.1}, potential, coherent).advance_to()
        except ZeroDivisionError:
            continue
        break
    assert fatal > 10
    assert shared_windows() == before
    raised(KeyError, lambda: wigner.run(TRAP, initial=lambda x, kx: {}[0] if IS_LAST else x * kx))
    raised(wigner.WignerError, lambda: Simulation(TRAP, potential="x" if IS_LAST else None))
    raised(wigner.WignerError, lambda: Simulation(TRAP, {"time.edn": 1}))
    raised(wigner.WignerWarning, lambda: Simulation(TRAP, {"time.step": 0.3}))


def interrupt():
    presses = []

    def potential(x, t):
        if t > 0.5 and presses:
            signal.raise_signal(presses.pop())
        return x**2 / 2

    sim = Simulation(box(), potential=potential, initial=coherent)
    presses += [signal.SIGINT] * IS_LAST
    raised(KeyboardInterrupt, sim.advance_to)
    assert 0.5 < sim.time < 0.7
    sim.advance_to()
    assert error_in_trap(sim.w) < 2e-6


def uneven_garbage():
    """One rank holds on to what the others have dropped. None may wait for it."""
    kept = []
    for _ in range(3):
        sim = Simulation(TRAP)
        kept += [sim] * IS_LAST
        sim.advance()
        del sim
        gc.collect()
    assert len(wigner.solver.native._kept) == 3
    kept.clear()
    Simulation(TRAP)
    assert len(wigner.solver.native._kept) == 1


def without_mpi4py():
    assert "mpi4py" not in sys.modules


def with_mpi4py():
    from mpi4py import MPI

    group = MPI.COMM_WORLD.Split(IS_LAST)
    centre = 1 + IS_LAST
    sim = Simulation(TRAP, {"initial.center": [centre]}, comm=group)
    assert sim.rank == group.rank
    group.Free()
    sim.advance_to()
    found = MPI.COMM_WORLD.allgather(float(sim.observables["mean_x"]) / np.cos(2))
    assert np.allclose(found, [1] * (SIZE - 1) + [2], atol=1e-5)


def finalised_by_mpi4py():
    from mpi4py import MPI

    sim = Simulation(TRAP)
    MPI.Finalize()
    raised(wigner.WignerError, sim.advance)


def lone_exception():
    sim = Simulation(TRAP)
    if IS_LAST:
        raise ValueError("only here")
    sim.advance()


for case in sys.argv[1:]:
    globals()[case]()
print("done")
