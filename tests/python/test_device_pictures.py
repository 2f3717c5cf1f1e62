"""Spectra, and what the pictures of a device show beside its curves."""

import subprocess

import numpy as np
import pytest

import wigner
from program import INPUTS, PROGRAM


def solve(verb, folder, *settings):
    words = [word for setting in settings for word in ("--set", setting)]
    deck = INPUTS / "rtd.toml"
    subprocess.run([PROGRAM, verb, deck, "-o", folder, "--quiet", *words], check=True, timeout=120)
    return folder


def test_a_spectrum_is_read_by_point_and_drawn(tmp_path):
    solve("spectrum", tmp_path, "device.bias=[0, 0.1]", "device.sweep_back=true")
    spectrum = wigner.open_spectrum(tmp_path)
    assert list(spectrum.biases) == [0, 0.1, 0]
    level = spectrum.resonances.isel(resonance=0)
    assert spectrum.transmission(2).sel(energy=level["energy"]) == pytest.approx(1, abs=0.01)
    assert spectrum.bands(1)["band_edge"][-1] == pytest.approx(-0.1)
    states = spectrum.local_density_of_states(0).sel(x=40, method="nearest")
    assert states.idxmax() == pytest.approx(float(level["energy"]), abs=0.003)
    diagram, passage, _ = wigner.plot(tmp_path, at=0.09).axes
    assert diagram.images and passage.get_title() == "bias = 0.1 V"
    with pytest.raises(wigner.WignerError, match="open_spectrum"):
        wigner.open_run(tmp_path)
    with pytest.raises(wigner.WignerError, match="no point 3"):
        spectrum.bands(3)


def test_a_sweep_shows_fermi_levels_layers_and_marked_rows(tmp_path):
    solve(
        "iv", tmp_path, "device.solver=coherent", "device.bias=[0.1]", "device.layers[2].name=well"
    )
    names, values = (line.split(",") for line in (tmp_path / "iv.csv").read_text().split())
    row = dict(zip(names, values, strict=True)) | {
        "within_tolerance": "0",
        "grid_error_A_per_cm2": "5e4",
    }
    (tmp_path / "iv.csv").write_text(f"{','.join(row)}\n{','.join(row.values())}\n")
    curve, bands, electrons = wigner.plot(tmp_path).axes
    (bar,) = curve.collections[0].get_segments()
    assert np.ptp(bar[:, 1]) == pytest.approx(1e5)
    assert "outside its tolerance" in [text.get_text() for text in curve.get_legend().get_texts()]
    left, right = (line.get_ydata()[0] for line in bands.lines[1:3])
    assert left - right == pytest.approx(0.1) and left == pytest.approx(0.079, abs=1e-3)
    assert [text.get_text() for text in bands.texts] == ["well"]
    assert electrons.get_ylabel() == "electrons (cm⁻³)"
    assert electrons.lines[0].get_ydata()[-1] == pytest.approx(2e18, rel=0.2)
