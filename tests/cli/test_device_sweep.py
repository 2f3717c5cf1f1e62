"""What `wigner iv` leaves, how it stops and goes on, and what it refuses."""

import re
import shutil
import signal
import subprocess
import time

import numpy as np
import pytest
from device_reference import Diode, Layer
from device_results import iv, rows, snapshot, table

from program import command, wait_until

# A low barrier between hot contacts needs only a small grid.
LAYERS = [Layer(12, 0, 1e18), Layer(1), Layer(3, 0.1), Layer(1), Layer(12, 0, 1e18)]
SMALL = Diode(LAYERS, temperature=400)
LINEAR = SMALL.deck([0.0, 0.02, 0.04, 0.06])
COUPLED = SMALL.deck([0.02, 0.04, 0.06], self_consistent=True) + "[grid.kx]\ncells = 48\n"
COUPLED += "[time]\nstep = 1\n"
# At 20 V no electron of this k grid could keep up with the bands.
HOPELESS = ["grid={kx={max=1.2,cells=32},x={min=-15,max=44,cells=96}}", "device.march=false"]
HOPELESS += ["device.bias=[20,0.02,0.04]", "method.coherence_absorber=0.9"]


def test_each_row_has_its_bands_density_and_w(wigner):
    result = iv(wigner, LINEAR)
    assert table(result).startswith("bias_V,current_A_per_cm2,converged,")
    assert result.summary["status"] == "finished"
    for key in ("grid.x", "grid.kx", "contact_length", "coherence_absorber", "time.step"):
        assert key in result.out
    for index, row in enumerate(rows(result)):
        data = snapshot(result, index)
        x, kx = data["x"], data["kx"]
        assert data["bias_V"] == row["bias_V"]
        band = 0.1 * ((x > 13) & (x < 16)) - row["bias_V"] * np.clip((x - 12) / 5, 0, 1)
        assert data["potential"] == pytest.approx(band, abs=1e-12)
        assert data["density"] == pytest.approx(data["w"].sum(0) * (kx[1] - kx[0]) / (2 * np.pi))
        flux = row["current_A_per_cm2"] / 1.602176634e10
        assert data["current_x"] == pytest.approx(flux, abs=1e-14)
    assert snapshot(result, 0)["density"][0] == pytest.approx(1e-3, rel=0.01)
    assert table(iv(wigner, result.folder / "deck.toml")) == table(result)


def test_every_choice_can_be_overridden(wigner):
    settings = ["grid.x={min=-10,max=40,cells=100}", "grid.kx={min=-1.5,max=1.5,cells=64}"]
    settings += ["method.coherence_absorber=0.7", "time.step=0.4", "device.edge_width=0.9"]
    result = iv(wigner, LINEAR, "device.bias=0.04", *settings)
    data = snapshot(result, 0)
    assert data["w"].shape == (64, 101)
    assert data["x"][[0, -1]] == pytest.approx([-10, 40])
    assert data["kx"][1] - data["kx"][0] == pytest.approx(3 / 64)
    assert all(text in result.out for text in ("0.7 /fs", "0.4 fs", "0.9 nm"))
    (row,) = rows(result)
    assert row["converged"] == 1 and row["marched_fs"] > 0
    assert row["current_A_per_cm2"] == pytest.approx(SMALL.tsu_esaki(0.04), rel=0.02)
    assert "-8 to 37 nm" in wigner.check(LINEAR, "device.contact_length=20").out


def test_a_range_runs_either_way_and_back(wigner):
    settings = ["device.bias={from=0.02,to=-0.03,step=0.02}", "device.sweep_back=true"]
    curve = rows(iv(wigner, LINEAR, *settings, "grid.kx.cells=48"))
    assert list(curve["bias_V"]) == [0.02, 0, -0.02, -0.03, -0.02, 0, 0.02]
    assert curve["current_A_per_cm2"][0] == pytest.approx(-curve["current_A_per_cm2"][2])


def test_refinement_estimates_the_error(wigner):
    coarse = ["grid.kx={max=0.9,cells=32}", "device.bias=[0.02,0.06]", "device.refine=[0.06]"]
    result = iv(wigner, LINEAR, *coarse)
    skipped, row = rows(result)
    error = abs(row["current_A_per_cm2"] - SMALL.tsu_esaki(0.06))
    assert np.isnan(skipped["refined_current_A_per_cm2"])
    assert error / 3 < row["refinement_error_A_per_cm2"] < 3 * error
    assert "is narrow for this device" in result.err


def test_a_march_too_short_to_tell_is_unconverged(wigner):
    result = iv(wigner, COUPLED, "device.bias=0.04", "time.end=20")
    (row,) = rows(result)
    assert (row["converged"], row["marched_fs"]) == (0, 20)
    assert row["amplitude_A_per_cm2"] > 0
    assert "0.04 V is unconverged" in result.err
    assert snapshot(result, 0)["time"] == 20


def test_ranks_agree_and_restart_each_other(wigner):
    whole = iv(wigner, COUPLED)
    part = iv(wigner, COUPLED, "--max-steps", 1, ranks=3)
    assert (part.summary["status"], rows(part).size) == ("stopped", 1)
    iv(wigner, COUPLED, "--max-steps", 1, "--restart", folder=part.folder, ranks=2)
    iv(wigner, COUPLED, "--restart", folder=part.folder)
    assert rows(whole)["converged"].all() and rows(part)["converged"].all()
    assert list(rows(part)["current_A_per_cm2"]) == list(rows(whole)["current_A_per_cm2"])


def test_ranks_share_the_channels_of_a_solve(wigner):
    settings = ["device.layers[2].mass=0.08", "device.channels=3", "device.march=false"]
    alone, *others = (
        iv(wigner, COUPLED, *settings, "device.bias=0.04", ranks=n) for n in (1, 2, 3)
    )
    for other in others:
        assert table(other) == table(alone)
        assert (snapshot(other, 0)["w"] == snapshot(alone, 0)["w"]).all()


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_long_sweep_shows_its_progress(wigner, ranks):
    folder = wigner.fresh_path("run")
    settings = ["device.bias={from=0.02,to=0.1,step=1e-5}", "--wall-time", 100, "--output", folder]
    progress = re.compile(
        r"  (\S+) V on \d+ k cells: iteration \d+, residual (\S+); "
        r"([1-9]\d*) of 8001 biases done, about (\d+):(\d+):(\d+) left"
    )
    words = command("iv", *wigner.words(LINEAR, [*settings, "grid.kx.cells=48"]), ranks=ranks)
    start = time.monotonic()
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as process:
        line = next(filter(None, map(progress.match, process.stdout)))
        spent = time.monotonic() - start
        (folder / "STOP").touch()
        process.communicate(timeout=120)
    bias, residual, done, hours, minutes, seconds = map(float, line.groups())
    assert bias == pytest.approx(0.02 + 1e-5 * done, abs=1e-3) and 0 < residual < 10
    # The line comes no sooner than two seconds after the work began.
    assert 1 < (3600 * hours + 60 * minutes + seconds) * done / (8001 - done) < 1.1 * spent


def test_a_bias_that_cannot_converge_ends_and_says_why(wigner):
    result = iv(wigner, COUPLED, *HOPELESS, timeout=120)
    assert list(rows(result)["converged"]) == [0, 1, 1]
    (warning,) = (text for text in result.summary["warnings"] if "unconverged" in text)
    assert re.match(r"20 V .* after \d+ iterations the bands still moved by \S+ meV", warning)
    # The next bias starts afresh, in a restart too.
    part = iv(wigner, COUPLED, *HOPELESS, "--max-steps", 1, ranks=2)
    iv(wigner, COUPLED, *HOPELESS, "--restart", folder=part.folder)
    assert table(part) == table(result)


def test_a_row_that_finished_before_its_turn_survives_a_stop(wigner):
    result = iv(wigner, COUPLED, "device.march=false")
    whole = table(result)
    (result.folder / "iv.csv").write_text("".join(whole.splitlines(keepends=True)[:2]))
    shutil.rmtree(result.folder / "bias_001")
    iv(wigner, COUPLED, "device.march=false", "--restart", folder=result.folder, ranks=2)
    assert result.summary["steps_this_run"] == 1 and table(result) == whole
    # After other biases, the same one may be on another branch.
    (result.folder / "iv.csv").write_text("".join(whole.splitlines(keepends=True)[:2]))
    settings = ["device.march=false", "device.bias=[0.02,0.09,0.06]", "--restart"]
    assert iv(wigner, COUPLED, *settings, folder=result.folder).summary["steps_this_run"] == 2


def test_the_coherent_solver_sweeps_and_restarts_on_any_ranks(wigner):
    deck = SMALL.deck([0.02, 0.04, 0.06], self_consistent=True)
    whole = iv(wigner, deck, "device.solver=coherent")
    part = iv(wigner, deck, "device.solver=coherent", "--max-steps", 1, ranks=3)
    iv(wigner, deck, "device.solver=coherent", "--restart", folder=part.folder, ranks=2)
    assert table(part) == table(whole) and not whole.summary["warnings"]
    data = snapshot(whole, 2)
    assert "w" not in data and np.interp(-5, data["x"], data["density"]) == pytest.approx(
        1e-3, rel=0.02
    )
    assert data["potential"][[0, -1]] == pytest.approx([0, -0.06])
    flux = rows(whole)["current_A_per_cm2"][2] / 1.602176634e10
    assert data["current_x"] == pytest.approx(flux)


def test_restart_drops_a_torn_row_and_may_add_biases(wigner):
    result = iv(wigner, LINEAR, "grid.kx.cells=48")
    whole = table(result)
    (result.folder / "iv.csv").write_text(whole[:-30])
    again = ["grid.kx.cells=48", "--restart"]
    assert table(iv(wigner, LINEAR, *again, folder=result.folder)) == whole
    for change, named in [
        ("physics.temperature=300", "physics.temperature"),
        ("device.layers[2].thickness=4", "thickness"),
        ("device.bias=[0,0.03,0.04,0.06]", "device.bias"),
    ]:
        assert named in iv(wigner, LINEAR, change, *again, folder=result.folder, status=2).err
    assert "already holds results" in iv(wigner, LINEAR, folder=result.folder, status=2).err
    assert table(result) == whole
    iv(wigner, LINEAR, "device.bias=[0,0.02,0.04,0.06,0.01]", *again, folder=result.folder)
    assert table(result).startswith(whole) and rows(result).size == 5


@pytest.mark.parametrize("reason", ["signal", "stop-file"])
def test_a_stop_keeps_the_finished_rows(wigner, reason):
    folder = wigner.fresh_path("run")
    settings = ["device.bias={from=0,to=0.1,step=2e-5}", "grid.kx.cells=48"]
    words = command("iv", *wigner.words(LINEAR, settings), "--output", folder, "--quiet")
    with subprocess.Popen(words) as process:
        try:
            wait_until((folder / "bias_002").exists)
            process.send_signal(signal.SIGUSR1) if reason == "signal" else (folder / "STOP").touch()
            assert process.wait(120) == 0
        finally:
            process.kill()
    done = (folder / "iv.csv").read_text()
    assert f'"stop_reason": "{reason}"' in (folder / "summary.json").read_text()
    result = iv(wigner, LINEAR, *settings, "--restart", "--max-steps", 1, folder=folder)
    assert table(result).startswith(done) and rows(result).size == done.count("\n") > 2


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("device.layers[1].thickness=0", ["layers[1].thickness", "positive"]),
        ("device.layers[2].thickness=-3", ["layers[2].thickness", "positive"]),
        ("device.layers[2].thickness=3e-9", ["in nm"]),
        ("device.layers[4].doping_cm3=0", ["layers[4].doping_cm3", "contacts"]),
        ("device.layers[0].doping_cm3=2e24", ["1/m^3", "2e+18"]),
        ("device.layers[0].doping_cm3=2e-3", ["1/cm^3"]),
        ("device.layers[2].band_offset=300", ["meV"]),
        ("device.layers=[{thickness=9,doping_cm3=1e18}]", ["two contacts"]),
        ("device.bias=[]", ["at least one"]),
        ("device.bias=[200]", ["mV"]),
        ("device.bias={from=0,to=1,step=0}", ["device.bias.step"]),
        ("device.bias=0.1*t", ["wigner run"]),
        ("device.refine=[0.05]", ["no bias of the sweep"]),
        ("grid.x.min=14", ["must lie in a contact"]),
        ("grid.kx={min=-1,max=2}", ["minus grid.kx.max"]),
        ("grid={kx={cells=16000},x={cells=100000}}", ["memory"]),
        ("potential.expression=x", ["cannot go with [device]"]),
        ('collisions={model="fokker-planck",tau=50}', ["relaxation"]),
    ],
)
def test_a_bad_device_is_refused_before_any_work(wigner, setting, words):
    result = iv(wigner, LINEAR, setting, status=2)
    assert all(word in result.err for word in words), result.err
    assert not result.folder.exists()


def test_each_command_says_which_deck_it_needs(wigner):
    assert "wigner iv" in wigner.run(LINEAR, status=2).err
    assert "device" in iv(wigner, "barrier", status=2).err
    assert "4 biases" in wigner.check(LINEAR).out
    assert "steps of" in wigner.check(LINEAR, "device.bias=0.1*tanh(t)", "time.end=10").out
