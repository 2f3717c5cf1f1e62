"""wigner.Simulation on one rank, in this process."""

import functools
import gc
import multiprocessing
import os
import signal
import subprocess
import threading
import warnings
import weakref
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from small_decks import DIODE, TRAP, box, coherent, error_in_trap

import wigner
from program import INPUTS, ROOT, command
from wigner import Simulation, WignerError

pytestmark = pytest.mark.filterwarnings("error::wigner.WignerWarning")
X = np.linspace(-8, 8, 64, endpoint=False)
FINE = np.linspace(-20, 20, 801)
ADAMS = {"method.scheme": "adams", "time.step": 0.005, "time.end": 0.2}


def trap(x):
    return x**2 / 2


def psi(x):
    return np.exp(-((x - 2) ** 2) / 2)


def final_centre(start):
    sim = Simulation(
        box(), {"initial": TRAP["initial"] | {"center": [start]}}, lambda x, t: trap(x)
    )
    sim.advance_to()
    return float(sim.observables["mean_x"])


GIVEN = {
    "functions": (trap, coherent),
    "parameters in any order": (lambda t, x, y=0: trap(x) + y, lambda kx, x: coherent(x, kx)),
    "a partial": (functools.partial(lambda x, t: t * x**2, t=0.5), coherent),
    "an array of w": (trap, coherent(X, X[:, None])),
    "labelled arrays": (
        xr.DataArray(trap(FINE), {"x": FINE}),
        xr.DataArray(coherent(X[:, None], X), {"x": X, "kx": X}),
    ),
    "a wave function": (trap, psi),
    "an array of it": (trap, xr.DataArray(1j * psi(FINE), {"x": FINE})),
}


@pytest.mark.parametrize("given", GIVEN)
def test_a_coherent_state_swings_in_a_trap(given):
    potential, initial = GIVEN[given]
    sim = Simulation(box(), potential=potential, initial=initial)
    sim.advance(10)
    assert (sim.step, sim.time, sim.finished) == (10, 0.5, False)
    sim.advance_to()
    assert sim.finished and error_in_trap(sim.w) < 2e-6
    density = np.exp(-((X - 2 * np.cos(2)) ** 2)) / np.sqrt(np.pi)
    np.testing.assert_allclose(sim.density, density, atol=1e-6)
    np.testing.assert_allclose(sim.moments["current_x"], -2 * np.sin(2) * density, atol=2e-6)
    assert float(sim.observables["energy"]) == pytest.approx(2.5, abs=1e-5)


def test_a_wave_function_keeps_its_momentum_and_an_array_adds_to_the_decks_potential():
    sim = Simulation(TRAP, potential=np.sin(X), initial=lambda x: psi(x) * np.exp(1.5j * x))
    assert float(sim.observables["mean_kx"]) == pytest.approx(1.5)
    np.testing.assert_allclose(sim.moments["potential"], trap(X) + np.sin(X), atol=1e-12)


def test_a_dictionary_may_hold_dotted_keys_and_numpy_values():
    deck = TRAP | {"time.end": np.float32(1), "initial.center": np.ones(1), "absorber": None}
    found = Simulation(deck).deck
    assert (found["time"]["end"], found["time"]["step"]) == (1, 0.05)
    assert found["initial"]["center"] == [1] and "absorber" not in found


def test_threads_and_forked_workers_can_each_run_their_own():
    Simulation(TRAP)
    for pool in (
        ThreadPoolExecutor(2),
        ProcessPoolExecutor(2, multiprocessing.get_context("fork")),
    ):
        with pool:
            found = list(pool.map(final_centre, [1, 2, -1], timeout=120))
        assert found == pytest.approx(np.cos(2) * np.array([1, 2, -1]), abs=1e-5)


def test_an_eigenstate_is_that_of_the_function():
    sim = Simulation(box(initial={"type": "eigenstate", "level": 1}), potential=trap)
    assert float(sim.observables["energy"]) == pytest.approx(1.5, abs=1e-6)


def test_a_driven_potential_is_called_for_whole_lattices():
    sizes = []

    def force(x, t):
        sizes.append(x.size)
        return -t * x

    sim = Simulation(box(), {"method.scheme": "strang", "time.end": 1}, force, coherent)
    assert len(sizes) < 50
    sizes.clear()
    sim.advance(19)
    # One lattice for the kick, and the nodes for the energy.
    assert len(sizes) == 2 * 19 and sum(size > X.size for size in sizes) == 19
    assert float(sim.observables["mean_kx"]) == pytest.approx(0.95**2 / 2, abs=1e-8)


@pytest.mark.parametrize("precision", ["double", "single"])
@pytest.mark.parametrize("scheme", [{}, {"method.scheme": "strang", "time.step": 0.01}, ADAMS])
def test_w_is_no_copy_and_never_changes(scheme, precision):
    scheme = scheme | {"method.precision": precision}
    sim, untouched = Simulation(TRAP, scheme), Simulation(TRAP, scheme)
    held = []
    for _ in range(6):
        assert np.shares_memory(sim.w.values, sim.w.values)
        held.append((sim.w.values[3:], sim.w.values[3:].copy()))
        sim.advance()
    held.append((sim.local_w.values, sim.w.values.copy()))
    untouched.advance(6)
    np.testing.assert_array_equal(sim.w, untouched.w)
    assert sim.w.dtype == np.dtype(precision) and error_in_trap(sim.w) < 1e-4
    with pytest.raises(ValueError, match="read-only"):
        sim.w.values[0, 0] = 1
    sim.close()
    Simulation(TRAP, scheme).advance(3)  # takes the memory that is free
    for view, copy in held:
        np.testing.assert_array_equal(view, copy)
    with pytest.raises(WignerError, match="closed"):
        sim.advance()


@pytest.mark.parametrize(
    ("deck", "settings"),
    [
        (ROOT / "tests/decks/packet.toml", {}),
        (ROOT / "tests/decks/plane.toml", {}),
        (INPUTS / "starters/open.toml", {}),
        (DIODE, {"device.bias": "0.1*t", "time.end": 1}),
    ],
    ids=["packet", "plane", "open", "device"],
)
def test_arrays_are_labelled_as_a_snapshot_is(tmp_path, deck, settings):
    sim = Simulation(deck, settings | {"output.precision": "double"})
    sim.advance(2)
    sim.write_snapshot(tmp_path)
    written = wigner.open_run(tmp_path).snapshots.isel(time=0)
    for name, field in (dict(sim.moments) | {"w": sim.w}).items():
        xr.testing.assert_identical(field, written[name])
    assert sim.plot().axes


def test_pictures_mark_the_layers_and_scale_the_potential_to_the_state(tmp_path):
    settings = {"absorber.width": "2 + 0.5", "time.end": 0.02, "time.step": 0.01}
    given = {"potential": lambda x: np.exp(abs(x) ** 2 / 8), "initial": lambda x: psi(x + 2)}
    run = wigner.run(box(), tmp_path, settings, **given)
    for figure in (wigner.plot(run), Simulation(box(), settings, **given).plot("density")):
        layers = [patch.get_window_extent() for patch in figure.axes[0].patches]
        places = [figure.axes[0].transData.inverted().transform(layer)[:, 0] for layer in layers]
        np.testing.assert_allclose(places, [[-8, -5.5], [5.5, 7.75]])
        (twin,) = (axes for axes in figure.axes if axes.get_ylabel() == "potential")
        # It is below 2 where the state is, and 3000 at the ends.
        assert 2 < twin.get_ylim()[1] < 6
    ahead = wigner.plot(wigner.run(INPUTS / "barrier.toml", tmp_path / "ahead", {"time.end": 0.1}))
    assert ahead.axes[1].get_ylim()[1] == pytest.approx(2.5 * 1.3)


def test_a_tolerance_chooses_the_grid_for_functions():
    deck = {"physics": TRAP["physics"], "time.end": 2, "accuracy": {"tolerance": 1e-4}}
    sim = Simulation(deck, potential=trap, initial=coherent)
    assert sim.error is None and sim.deck["grid"]["x"]["cells"] == sim.density.size
    sim.advance_to()
    assert error_in_trap(sim.w) / 2 < 1e-4 and sim.error < 1e-4


def test_a_tolerance_finds_a_state_far_from_the_origin():
    deck = {"physics": TRAP["physics"], "time.end": 0.1, "accuracy.tolerance": 1e-3}
    sim = Simulation(deck, initial=lambda x, kx: coherent(x - 60, kx + 25))
    found = [float(sim.observables[name]) for name in ("mass", "mean_x", "mean_kx")]
    assert found == pytest.approx([1, 62, -25], rel=1e-3)


def test_with_a_tolerance_the_functions_tell_the_dimension():
    deck = {"physics": TRAP["physics"], "time.end": 0.3, "accuracy": {"tolerance": 0.05}}
    sim = Simulation(deck, initial=lambda x, y, kx, ky: coherent(x, kx) * coherent(y, ky))
    assert sim.w.dims == ("kx", "ky", "x", "y")
    assert float(sim.observables["mean_y"]) == pytest.approx(2, abs=0.05)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"deck": TRAP | {"time": {"edn": 1}}}, "^deck: time.edn: unknown key"),
        ({"deck": TRAP | {"potential": {"expression": trap}}}, "expression: .*potential="),
        ({"deck": Path("absent.toml")}, "absent.toml"),
        ({"deck": 3}, "a path or a dictionary"),
        ({"settings": {"time.step": -1}}, "^the setting time.step"),
        ({"settings": ["time.step=1"]}, "dictionary"),
        ({"potential": lambda r: r}, "has the parameter r; name"),
        ({"potential": lambda x, y: x}, "depends on y"),
        ({"potential": lambda x: np.log(x)}, "at x = .*make it finite"),
        ({"potential": lambda x: x[1:]}, "returned the shape"),
        ({"potential": lambda x: None}, "must be numbers"),
        ({"potential": lambda x: 1j * x}, "complex"),
        ({"potential": "x^2"}, "in the deck"),
        ({"potential": X[1:]}, r"shape \(63\).*\(64\)"),
        ({"potential": lambda x: Simulation(TRAP)}, "cannot use the solver"),
        ({"initial": np.ones((64, 65))}, r"shape \(64, 65\)"),
        ({"initial": np.full((64, 64), np.nan)}, "NaN"),
        ({"initial": xr.DataArray(np.ones((64, 64)), {"kx": X, "x": X + 1})}, "other coordinates"),
        ({"initial": lambda x: np.cos(x)}, "does not fall off"),
        ({"deck": DIODE, "potential": trap}, "from its layers"),
        ({"comm": 0}, "mpi4py"),
        ({"layout": "2"}, "layout"),
    ],
)
def test_bad_input_raises(arguments, message):
    with pytest.raises(WignerError, match=message) as caught:
        Simulation(**{"deck": TRAP} | arguments)
    assert not isinstance(caught.value, wigner.RunError)


def test_a_functions_exception_comes_back_with_its_traceback():
    def fails(x, t):
        return 0 * x / (1 if t < 0.5 or sim is None else {}["late"])

    sim = None
    sim = Simulation(TRAP, potential=fails)
    with pytest.raises(KeyError, match="late") as caught:
        sim.advance_to()
    assert caught.traceback[-1].name == "fails" and 0.4 < sim.time <= 0.5
    with pytest.raises(wigner.RunError, match="make a new one"):
        sim.advance()


def test_warnings_are_pythons_and_point_at_the_caller(capfd):
    with pytest.warns(wigner.WignerWarning, match="does not divide time.end") as caught:
        Simulation(TRAP, {"time.step": 0.3})
    assert caught[0].filename == __file__ and capfd.readouterr() == ("", "")
    with pytest.raises(wigner.WignerWarning), warnings.catch_warnings():
        warnings.simplefilter("error")
        Simulation(TRAP, {"time.step": 0.3})


def test_ctrl_c_within_a_function_stops_at_a_step_and_the_run_goes_on():
    presses = []

    def interrupts(x, t):
        if t > 0.5 and presses:
            signal.raise_signal(presses.pop())
        return trap(x)

    sim, unbroken = (Simulation(box(), None, interrupts, coherent) for _ in range(2))
    presses.append(signal.SIGINT)
    with pytest.raises(KeyboardInterrupt):
        sim.advance_to()
    assert 0.5 < sim.time < 0.7 and error_in_trap(sim.w) < 1e-6
    sim.advance_to()
    unbroken.advance_to()
    np.testing.assert_array_equal(sim.w, unbroken.w)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_ctrl_c_stops_a_run_that_calls_no_python():
    sim = Simulation(TRAP, {"time.end": 1e4})
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        sim.advance_to()
    step = sim.step
    sim.advance(3)
    assert sim.step == step + 3 and not sim.finished


def resident_bytes():
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")


def test_many_simulations_leave_nothing_behind():
    def cycle(count):
        for _ in range(count):
            for deck, potential in (
                (TRAP, lambda x, t: t * x),
                (ROOT / "tests/decks/plasma.toml", None),
            ):
                sim = Simulation(deck, potential=potential)
                sim.advance()
                assert sim.w.size
            with pytest.raises(WignerError):
                Simulation(TRAP, initial=lambda x, kx: x / 0 * kx)
        gc.collect()
        return resident_bytes(), len(os.listdir("/proc/self/fd"))

    (before, files), (after, files_after) = cycle(10), cycle(50)
    smallest_field = 8 * X.size**2
    assert (after - before) / 50 < smallest_field / 2 and files_after == files


def test_a_function_that_holds_its_simulation_is_collected():
    class Model:
        def __init__(self):
            self.sim = Simulation(TRAP, potential=self.potential)

        def potential(self, x, t):
            return t * x

    gone = weakref.ref(Model())
    gc.collect()
    assert gone() is None


def test_mpirun_can_still_be_started_from_here():
    Simulation(TRAP)
    subprocess.run(command("check", INPUTS / "barrier.toml", ranks=2), check=True, timeout=120)
