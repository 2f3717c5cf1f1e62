"""The Wigner solver where the mass varies, against transfer matrices and Schrödinger–Poisson."""

import os

import numpy as np
import pytest
from device_results import iv, rows, snapshot
from stack_reference import KANE, SPACED, STACKS, TWO_MASS, Heterostructure, contact, layer
from test_device_physics import currents

from program import shown

slow = pytest.mark.skipif("WIGNER_FULL" not in os.environ, reason="set WIGNER_FULL=1")


def largest_error(wigner, stack, biases):
    result = iv(wigner, stack.deck(biases))
    exact = np.array([stack.tsu_esaki(bias) for bias in biases])
    assert rows(result)["coherent_current_A_per_cm2"] == pytest.approx(exact, rel=0.01)
    assert rows(result)["within_tolerance"].all()
    return shown(np.abs(currents(result) / exact - 1).max())


@pytest.mark.parametrize("biases", [[0.08, 0.24], pytest.param([0.14, 0.4], marks=slow)], ids=str)
def test_the_two_mass_diode_is_within_one_percent(wigner, biases):
    assert largest_error(wigner, TWO_MASS, biases) < 0.01


@pytest.mark.parametrize("name", ["graded", "unequal contact masses"])
def test_other_stacks_are_within_two_percent(wigner, name):
    assert largest_error(wigner, STACKS[name][0], [0.1]) < 0.02


@slow
@pytest.mark.parametrize("name", STACKS)
def test_all_stacks_are_within_two_percent(wigner, name):
    assert largest_error(wigner, *STACKS[name]) < 0.02


def test_self_consistent_bands_match_schrodinger_poisson(wigner):
    result = iv(wigner, SPACED.deck([0.0], self_consistent=True), "device.march=false")
    data = snapshot(result, 0)
    assert shown(SPACED.band_error(0, data["x"], data["potential"], divide=0)[0]) < 1e-3
    donors = 1e-3 * (data["x"][-1] - data["x"][0] - 21)
    assert np.trapz(data["density"], data["x"]) == pytest.approx(donors, rel=2e-3)


@slow
def test_biased_bands_match_the_scattering_states(wigner):
    result = iv(wigner, SPACED.deck([0.03], self_consistent=True), "device.relax_leads=false")
    data = snapshot(result, 0)
    error, slices = SPACED.band_error(0.03, data["x"], data["potential"])
    assert shown(error) < 1e-3
    assert abs(shown(currents(result)[0] / SPACED.current_through(slices, 0.03) - 1)) < 0.02


def test_sheets_and_acceptors_bend_the_bands(wigner):
    inner = [layer(4, acceptors_cm3=1e18), layer(4, sheet_charge_cm2=-3e11), layer(3, 0.1)]
    stack = Heterostructure([contact(), *inner, contact(sheet_charge_cm2=2e11)])
    data = snapshot(iv(wigner, stack.deck([0.0], self_consistent=True)), 0)
    assert shown(stack.band_error(0, data["x"], data["potential"], divide=0)[0]) < 1e-3


def test_collisions_fill_a_bound_state_and_their_lack_is_named(wigner):
    well = layer(7, -0.2)
    stack = Heterostructure([contact(1e18), layer(3), well, layer(3, 0.15), contact(1e18)])
    deck = stack.deck([0.0], self_consistent=True)
    assert "bind a state" in wigner.check(deck).err
    result = iv(wigner, deck, "device.layers[2].mobility_cm2_per_Vs=4000", "device.march=false")
    data = snapshot(result, 0)
    assert shown(stack.band_error(0, data["x"], data["potential"], divide=0)[0]) < 1e-3
    assert not result.summary["warnings"]


def test_a_transient_sums_its_channels(wigner):
    stack = Heterostructure([contact(1e18), layer(4, 0.15, 0.09), contact(1e18)])
    settings = ["device.bias=0.03+0.03*tanh(t/10)^3", "time.end=200", "output.observables_every=5"]
    history = wigner.run(stack.deck([0.0]), *settings).observables
    expected = [stack.tsu_esaki(0.03), stack.tsu_esaki(0.06)]
    assert history["current_A_per_cm2"][[0, -1]] == pytest.approx(expected, rel=0.02)


def test_kanes_rule_at_one_energy_gives_a_barrier_most_of_its_effect(wigner):
    def barrier(**gap):
        return Heterostructure([contact(1e18), layer(2.5, 0.5, 0.1, **gap), contact(1e18)])

    result = iv(wigner, barrier(band_gap=2.0).deck([0.1]))
    exact = barrier(band_gap=2.0).tsu_esaki(0.1)
    assert abs(shown((currents(result)[0] - exact) / (barrier().tsu_esaki(0.1) - exact))) < 0.25
    assert "device.mass_energy" in result.out


@slow
def test_kanes_rule_at_the_resonance_gives_the_diodes_current_roughly(wigner):
    found = currents(iv(wigner, KANE.deck([0.2])))[0]
    assert abs(shown(found / KANE.tsu_esaki(0.2) - 1)) < 0.3
