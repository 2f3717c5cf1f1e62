"""The coherent solver and `wigner spectrum`, against the references of stack_reference.py."""

import os
import subprocess

import numpy as np
import pytest
from device_results import iv, rows, snapshot, table
from scipy import optimize
from stack_reference import (
    ALGAAS,
    KANE,
    NITRIDE,
    SPACED,
    STACKS,
    TWO_MASS,
    Heterostructure,
    double_barrier,
    layer,
)

from program import command, shown, wait_until

FULL = pytest.mark.skipif(not os.environ.get("WIGNER_FULL"), reason="set WIGNER_FULL=1")
CASES = STACKS | {"two masses": (TWO_MASS, [0.08, 0.14, 0.24, 0.4]), "Kane": (KANE, [-0.2, 0.6])}


def sweep(wigner, stack, biases, *settings, coupled=False, **options):
    result = iv(wigner, stack.deck(biases, coupled, "coherent"), *settings, **options)
    assert rows(result)["converged"].all()
    return result


def spectrum(wigner, deck, *settings, **options):
    result = wigner.run(deck, *settings, verb="spectrum", **options)
    return lambda name: np.genfromtxt(
        result.folder / f"{name}.csv", delimiter=",", names=True, ndmin=1
    )


def band_error(wigner, stack, bias, *settings, **options):
    bands = spectrum(wigner, stack.deck([bias], self_consistent=True), *settings)("bands")
    return stack.band_error(bias, bands["x_nm"], bands["band_edge_eV"], **options)


@pytest.mark.parametrize("name", CASES)
def test_currents_follow_the_transfer_matrix(wigner, name):
    stack, biases = CASES[name]
    result = sweep(wigner, stack, biases)
    exact = np.array([stack.tsu_esaki(bias) for bias in biases])
    assert shown(np.abs(rows(result)["current_A_per_cm2"] / exact - 1).max()) < 3e-3
    assert not result.summary["warnings"]


def test_a_diode_at_4_kelvin(wigner):
    cold = double_barrier(ALGAAS, layer(4.5), temperature=4)
    (row,) = rows(sweep(wigner, cold, [0.1]))
    assert shown(row["current_A_per_cm2"] / cold.tsu_esaki(0.1, modes=24)) == pytest.approx(
        1, abs=3e-3
    )


def test_a_nitride_current_far_below_any_wigner_grid(wigner):
    plain = Heterostructure([row | {"sheet_charge_cm2": 0} for row in NITRIDE.layers])
    (row,) = rows(sweep(wigner, plain, [1.0]))
    assert 0 < row["current_A_per_cm2"] < 1
    exact = plain.current_through(plain.linear_drop(1.0, width=0.08), 1.0)
    assert shown(row["current_A_per_cm2"] / exact) == pytest.approx(1, abs=5e-3)


@pytest.mark.parametrize(
    ("stack", "bias", "options"),
    [
        (SPACED, 0.0, {"divide": 0}),
        (NITRIDE, 0.0, {"divide": 0, "width": 0.07}),
        pytest.param(NITRIDE, 2.0, {"divide": 31.5, "width": 0.07}, marks=FULL),
    ],
    ids=["two masses", "nitride", "nitride with its emitter's notch filled"],
)
def test_bands_follow_schrodinger_poisson(wigner, stack, bias, options):
    assert shown(band_error(wigner, stack, bias, **options)[0]) < 1e-3


@FULL
def test_a_ballistic_two_mass_diode_under_bias(wigner):
    error, slices = band_error(wigner, SPACED, 0.03, "device.relax_leads=false", width=0.3)
    assert shown(error) < 1e-3
    (row,) = rows(sweep(wigner, SPACED, [0.03], "device.relax_leads=false", coupled=True))
    assert shown(row["current_A_per_cm2"] / SPACED.current_through(slices, 0.03)) == pytest.approx(
        1, abs=0.01
    )


def test_a_sweep_shows_the_bands_of_the_spectrum(wigner):
    data = snapshot(sweep(wigner, SPACED, [0.0], coupled=True), 0)
    assert SPACED.band_error(0.0, data["x"], data["potential"], divide=0)[0] < 1e-3


def test_the_spectrum_has_the_references_curve_peak_and_width(wigner):
    raised = Heterostructure(
        [row | {"band_offset": row["band_offset"] + 0.5} for row in KANE.layers]
    )
    read = spectrum(wigner, raised.deck([0.1]))
    curve, level = read("transmission"), read("resonances")[0]
    assert curve.dtype.names == ("bias_V", "energy_eV", "transmission")
    slices = KANE.linear_drop(0.1, width=0.025)

    def exact(energies):
        return slices.scatter(np.atleast_1d(energies))[1]

    assert curve["transmission"] == pytest.approx(exact(curve["energy_eV"]), rel=5e-3)
    energy, width = level["energy_eV"], level["width_eV"]
    peak = exact(energy)[0]
    halves = [
        optimize.brentq(lambda e: exact(e)[0] - peak / 2, energy, energy + side * 3 * width)
        for side in (-1, 1)
    ]
    assert np.mean(halves) == pytest.approx(energy, abs=0.05 * width)
    assert np.diff(halves) == pytest.approx(width, rel=0.01)
    assert (np.abs(curve["energy_eV"] - energy) < width / 2).sum() > 15


def test_long_leads_hide_no_broad_resonance(wigner):
    read = spectrum(wigner, TWO_MASS.deck([0.3], self_consistent=True))
    curve, levels = read("transmission"), read("resonances")
    hot = curve[curve["energy_eV"] > 0.15]
    peak = hot["energy_eV"][np.flatnonzero(np.diff(hot["transmission"]) < 0)[0]]
    assert levels["energy_eV"][-1] == pytest.approx(peak, abs=levels["width_eV"][-1] / 4)


def test_a_well_holds_one_state_in_the_local_density(wigner):
    thick = double_barrier(layer(6, 0.3, 0.092), layer(4.5))
    states = spectrum(wigner, thick.deck([0.0]))("ldos")
    cell = (
        np.diff(np.unique(states["x_nm"])).mean() * np.diff(np.unique(states["energy_eV"])).mean()
    )
    inside = (np.abs(states["x_nm"] - 43.25) < 5.5) & (states["energy_eV"] < 0.2)
    assert states["states_per_eV_nm"][inside].sum() * cell == pytest.approx(1, abs=0.1)


def test_any_number_of_ranks_gives_the_same_files(wigner):
    deck = TWO_MASS.deck([0.1, 0.2], solver="coherent")
    curves = {table(iv(wigner, deck, ranks=ranks, timeout=120)) for ranks in (1, 2, 3)}
    folders = [wigner.run(deck, verb="spectrum", ranks=n, timeout=120).folder for n in (1, 2, 3)]
    assert (
        len(curves) == len({(folder / "transmission.csv").read_text() for folder in folders}) == 1
    )


def test_a_spectrum_stops_when_it_is_told_to(wigner):
    folder = wigner.fresh_path("run")
    words = wigner.words("rtd", ["device.bias={from=0,to=0.3,step=1e-4}", "--output", folder])
    with subprocess.Popen(command("spectrum", *words, "--quiet", ranks=2)) as process:
        wait_until((folder / "ldos.csv").exists)
        (folder / "STOP").touch()
        assert process.wait(120) == 0
    assert '"stop_reason": "stop-file"' in (folder / "summary.json").read_text()


def test_a_spectrum_replaces_nothing_unasked(wigner):
    folder = wigner.run("rtd", "device.bias=0.1", verb="spectrum").folder
    assert "--overwrite" in wigner.run("rtd", verb="spectrum", folder=folder, status=2).err
    again = wigner.run("rtd", "device.bias=0.2", "--overwrite", verb="spectrum", folder=folder)
    assert (again.folder / "transmission.csv").read_text().splitlines()[1].startswith("0.2,")
    assert "device" in wigner.run("barrier", verb="spectrum", status=2).err
