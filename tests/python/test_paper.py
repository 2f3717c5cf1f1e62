"""The reproduction of the paper, on its coarse grid, and the solutions it is measured against."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]


def test_the_schroedinger_reference_follows_free_flight(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "tools")
    from paper import exact

    x, k = np.linspace(-60, 60, 61), np.linspace(-6, 6, 121)
    flown = exact.packet(x - exact.HBAR / exact.MASS * k[:, None] * 20, k[:, None])
    assert flown.max() > 1.9
    np.testing.assert_allclose(exact.schroedinger_w(0, 20, x, k), flown, rtol=0, atol=1e-10)


def test_the_quick_reproduction_draws_every_figure(tmp_path):
    command = [ROOT / "tools/paper/reproduce", "--quick", "--output", tmp_path]
    subprocess.run(
        command, env={**os.environ, "WIGNER_PYTHON": sys.executable}, check=True, timeout=600
    )
    for number in range(1, 14):
        pixels = np.asarray(Image.open(tmp_path / f"figure_{number:02d}.png"))
        assert (pixels[..., 0] != pixels[..., 2]).any(), f"figure {number} has only its axes"

    measured = json.loads((tmp_path / "measurements.json").read_text("utf-8"))
    assert measured["free flight, spline"]["max"] < measured["free flight, linear"]["max"] / 20
    assert measured["Eq. 37"]["max"] < 0.02
    for height in (0.3, 1.3, 2.3):
        case = measured[f"H = {height} eV"]
        assert case["P"] == pytest.approx(case["P_schroedinger"], abs=0.01)
    passed = [measured[f"τ = {tau} fs, Simpson"]["P"] for tau in (1, 3, 10)]
    assert passed[0] > passed[1] > passed[2] > measured["H = 2.3 eV"]["P"]


def test_a_finished_run_is_reused_until_its_settings_change(tmp_path, monkeypatch, capsys):
    monkeypatch.syspath_prepend(ROOT / "tools")
    from paper.runner import Runner

    runner = Runner(tmp_path, ranks=1, quick=True)
    ends = [runner.w("free_flight", {"time.end": end})["time"][-1] for end in (1, 1, 2)]
    assert ends == [1, 1, 2]
    assert capsys.readouterr().out.count("running") == 2
