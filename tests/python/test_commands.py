"""wigner.run, iv, spectrum and ac in this process, and their progress."""

import signal
import sys
from types import SimpleNamespace

import numpy as np
import pytest
from small_decks import DIODE, TRAP, box, coherent, error_in_trap

import wigner as package
from wigner import WignerError

pytestmark = pytest.mark.filterwarnings("error::wigner.WignerWarning")


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def trap(x):
    return x**2 / 2


def last_w(run):
    return run.snapshots["w"].isel(time=-1)


def test_runs_get_folders_of_their_own_and_are_silent(tmp_path, capfd):
    first, second = package.run(TRAP), package.run(box(), potential=trap, initial=coherent)
    assert [run.path for run in (first, second)] == [
        tmp_path / f"output/deck{n}" for n in ("", "-2")
    ]
    assert error_in_trap(last_w(first)) < 2e-6 and error_in_trap(last_w(second)) < 2e-6
    assert capfd.readouterr() == ("", "")
    with pytest.raises(WignerError, match="replace them with overwrite=True"):
        package.run(TRAP, first.path)
    with pytest.raises(WignerError, match="unknown key"):
        package.run(TRAP, settings={"tiem.end": 1})
    assert not (tmp_path / "output/deck-3").exists()
    package.run(TRAP, first.path, {"time.end": 1}, overwrite=True, verbose=True)
    assert "finished at step 20" in capfd.readouterr().out


def test_ctrl_c_leaves_a_checkpoint_that_needs_the_same_functions(tmp_path, wigner):
    presses = [signal.SIGINT]

    def interrupts(x, t):
        if t > 0.5 and presses and (tmp_path / "out/observables.csv").exists():
            signal.raise_signal(presses.pop())
        return trap(x)

    with pytest.raises(KeyboardInterrupt):
        package.run(box(), "out", potential=interrupts, initial=coherent)
    stopped = package.open_run("out").summary
    assert stopped["status"] == "stopped" and 10 < stopped["steps"] < 15

    refused = wigner.run(tmp_path / "out/deck.toml", "--restart", folder="out", status=2)
    assert "potential.supplied: notes that a Python or C++ program" in refused.err
    with pytest.raises(WignerError, match=r"potential\.supplied was a function"):
        package.run(box(), "out", potential=lambda x, t: x**2, initial=coherent, restart=True)
    run = package.run(box(), "out", potential=interrupts, initial=coherent, restart=True)
    assert run.summary["steps_this_run"] == 40 - stopped["steps"]
    assert error_in_trap(last_w(run)) < 2e-6


def test_a_run_with_a_tolerance_takes_functions():
    deck = {"physics": TRAP["physics"], "time.end": 1, "accuracy.tolerance": 1e-3}
    run = package.run(deck, potential=trap, initial=lambda x: np.exp(-((x - 2) ** 2) / 2))
    assert error_in_trap(last_w(run)) / 2 < 1e-3


def test_a_tolerance_finds_a_lobe_of_psi_far_from_the_origin():
    deck = {"physics": TRAP["physics"], "time.end": 0.1, "accuracy.tolerance": 1e-2}
    run = package.run(
        deck | {"output.w": False},
        initial=lambda x: np.exp(-(x**2) / 8) + np.exp(-((x - 150) ** 2) / 8),
    )
    assert float(run.observables["mean_x"][-1]) == pytest.approx(75, abs=0.1)


def test_a_restart_with_no_folder_takes_the_last_default_one(tmp_path):
    first = package.run(TRAP, settings={"time.end": 0.5, "potential.expression": "x"})
    package.run(TRAP, settings={"time.end": 1, "checkpoint.at_end": True})
    rest = package.run(TRAP, restart=True)
    assert (rest.path, rest.summary["steps_this_run"]) == (tmp_path / "output/deck-2", 20)
    assert package.open_run(first.path).summary["time"] == 0.5


def test_arguments_in_the_wrong_place_or_empty_are_named():
    with pytest.raises(WignerError, match="did you mean settings="):
        package.run(TRAP, {"time.end": 1})
    for part in ("potential", "initial"):
        with pytest.raises(WignerError, match=f"{part} has 0 values"):
            package.run(box(), **{part: np.array([])})


def test_a_device_gives_what_the_readers_give():
    sweep = package.iv(DIODE, settings={"device.bias": [0.099, 0.101]})
    admittance = package.ac(DIODE, settings={"device.frequencies_THz": [1e-3]})
    slope = float(sweep.curve["current"].diff("point")[0]) / 0.002
    assert admittance.table["conductance"].item() == pytest.approx(slope, rel=0.02)

    passed = package.spectrum(DIODE, settings={"device.bias": 0}).transmission(0)
    energy = passed["energy"].values + 0j
    kappa = np.sqrt(2 * 0.067 * 5.68562966 * (0.1 - energy)) / 0.658211899
    with np.errstate(all="ignore"):
        exact = 1 / (1 + 0.1**2 * np.sinh(2 * kappa) ** 2 / (4 * energy * (0.1 - energy))).real
    np.testing.assert_allclose(passed[1:], exact[1:], atol=1e-4)


def test_a_notebook_gets_one_bar_that_fills(monkeypatch):
    shown = []

    def display(views, raw, display_id):
        shown.append([views])
        return SimpleNamespace(update=lambda views, raw: shown[-1].append(views))

    shell = SimpleNamespace(kernel=None)
    monkeypatch.setitem(sys.modules, "IPython", SimpleNamespace(get_ipython=lambda: shell))
    monkeypatch.setitem(sys.modules, "IPython.display", SimpleNamespace(display=display))
    package.Simulation(TRAP, progress=False).advance_to()
    assert not shown
    package.Simulation(TRAP, progress=True).advance(30)
    package.iv(
        DIODE, settings={"device.solver": "coherent", "device.bias": [0, 0.1]}, progress=True
    )
    assert '<progress value="30" max="30">' in shown[-2][-1]["text/html"]
    assert '<progress value="2" max="2">' in shown[-1][-1]["text/html"]
