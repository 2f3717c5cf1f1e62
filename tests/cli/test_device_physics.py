"""Devices against the Schrödinger equation. tools/benchmarks/devices.py runs the full tables."""

import numpy as np
import pytest
from device_reference import AMPERES_PER_CM2, COULOMB, HBAR, Diode, Layer
from device_results import iv, rows, snapshot


def between_contacts(*inner, left=2e18, right=2e18, temperature=300):
    layers = [Layer(35, 0, left), *(Layer(*layer) for layer in inner), Layer(35, 0, right)]
    return Diode(layers, temperature=temperature)


RTD = between_contacts((2.8, 0.3), (4.5,), (2.8, 0.3))
# Low barriers need few k cells, which keeps the self-consistent tests short.
LOW_RTD = between_contacts((5,), (5, 0.15), (5,), (5, 0.15), (5,), left=1e18, right=1e18)


def currents(result):
    curve = rows(result)
    assert curve["converged"].all()
    return curve["current_A_per_cm2"]


def test_the_reference_transmits_as_a_rectangle_does():
    diode = between_contacts((3, 0.3))
    energies = np.array([0.02, 0.2])
    _, widths, _ = diode.slices(35, 38, 0.1)
    found = diode.scatter(energies, np.full(widths.size, 0.3), widths, (0, 0))[1]
    decay = np.sinh(3 * np.sqrt(2 * diode.mass * (0.3 - energies)) / HBAR)
    assert found == pytest.approx(1 / (1 + (0.3 * decay) ** 2 / (4 * energies * (0.3 - energies))))


def test_rtd_follows_tsu_esaki_through_peak_and_valley(wigner):
    biases = [0.02, 0.16, 0.24, 0.4]
    result = iv(wigner, "rtd", f"device.bias={biases}")
    assert currents(result) == pytest.approx([RTD.tsu_esaki(bias) for bias in biases], rel=0.01)
    assert not result.summary["warnings"]
    assert rows(result)["k_cells"][1] > rows(result)["k_cells"][0]


@pytest.mark.parametrize(
    "diode",
    [
        between_contacts((2, 0.3), (5,), (4, 0.25)),
        between_contacts((4, 0.15), (3, 0.05), right=4e17),
        between_contacts((4, 0.08), left=3e17, right=3e17, temperature=77),
    ],
    ids=["lopsided", "unequal contacts", "77 K"],
)
def test_other_stacks_need_no_tuning(wigner, diode):
    backward, zero, forward = currents(iv(wigner, diode.deck([-0.05, 0.0, 0.05])))
    assert backward == pytest.approx(diode.tsu_esaki(-0.05), rel=0.02)
    assert forward == pytest.approx(diode.tsu_esaki(0.05), rel=0.02)
    assert abs(zero) < 3e-3 * forward


def test_ballistic_bands_match_the_scattering_states(wigner):
    biases = [0.0, 0.03]
    deck = LOW_RTD.deck(biases, self_consistent=True)
    result = iv(wigner, deck, "device.relax_leads=false", "device.march=false")
    for row, bias in enumerate(biases):
        data = snapshot(result, row)
        error, current = LOW_RTD.band_error(bias, data["x"], data["potential"])
        assert error < 1e-3
    assert currents(result)[1] == pytest.approx(current, rel=0.03)


def test_relaxing_leads_fill_the_accumulation_layer(wigner):
    layers = [Layer(30, 0, 1e18), Layer(4), Layer(8, 0.2, 0, 11), Layer(30, 0, 2e18)]
    diode = Diode(layers)
    result = iv(wigner, diode.deck([0.12], self_consistent=True))
    data = snapshot(result, 0)
    assert currents(result)[0] > 0
    assert data["potential"][data["x"] < 34].min() < -0.01
    assert diode.band_error(0.12, data["x"], data["potential"], divide=38)[0] < 1e-3


def test_ballistic_leads_warn_of_states_that_they_cannot_fill(wigner):
    deck = between_contacts((6, 0.15)).deck([0.06], self_consistent=True)
    settings = ["device.relax_leads=false", "device.march=false", "grid.kx.cells=48"]
    assert "cannot fill" in iv(wigner, deck, *settings).err


def test_a_doped_bar_with_collisions_has_drudes_resistance(wigner):
    bar = Diode([Layer(60, 0, 1e17)] * 3)
    settings = ['collisions={model="relaxation",tau=20,equilibrium="maxwellian"}']
    result = iv(wigner, bar.deck([0.01], self_consistent=True), *settings)
    data = snapshot(result, 0)
    middle = np.abs(data["x"] - 90) < 20
    force = -np.polyfit(data["x"][middle], data["potential"][middle], 1)[0]
    drude = AMPERES_PER_CM2 * 1e-4 * force * 20 / bar.mass
    assert currents(result)[0] == pytest.approx(drude, rel=0.01)


def test_stored_charge_gives_hysteresis(wigner):
    settings = [
        "device.bias=[0.24,0.3,0.4]",
        "grid.kx.cells=64",
        "device.march=false",
    ]
    low, up, _, down, low_again = currents(iv(wigner, "rtd_hysteresis", *settings))
    assert up > 2 * down
    assert low_again == pytest.approx(low, rel=1e-3)


def test_a_transient_goes_from_one_steady_current_to_the_next(wigner):
    diode = between_contacts((3, 0.15), (5,), (3, 0.15))
    settings = ["device.bias=0.03+0.03*tanh(t/10)^3", "time.end=600", "output.observables_every=5"]
    whole = wigner.run(diode.deck([0.0]), *settings)
    history = whole.observables
    assert history["bias_V"][[0, -1]] == pytest.approx([0.03, 0.06])
    expected = [diode.tsu_esaki(0.03), diode.tsu_esaki(0.06)]
    assert history["current_A_per_cm2"][[0, -1]] == pytest.approx(expected, rel=0.02)


def test_a_transient_charges_the_capacitance_and_restarts_on_other_ranks(wigner):
    diode = between_contacts((12, 0.3), left=1e18, right=1e18)
    deck = diode.deck([0.0], self_consistent=True) + "[grid.kx]\ncells = 64\n"
    settings = ["device.bias=0.01*(1+tanh((t-150)/40))", "time.end=400"]
    whole = wigner.run(deck, *settings, "output.every=400")
    history, before, after = whole.observables, whole.snapshot(0), whole.snapshot()
    # Gauss's law: what has flowed in the outer circuit is the change of the field in the barrier.
    inside = np.abs(after["x"] - 41) < 3
    slope = np.polyfit(after["x"][inside], (after["potential"] - before["potential"])[inside], 1)[0]
    flowed = history["current_A_per_cm2"].sum() * history["time"][1] / AMPERES_PER_CM2
    assert flowed == pytest.approx(-12.9 * slope / COULOMB, rel=0.03)

    part = wigner.run(deck, *settings, "--max-steps", 20, ranks=3)
    wigner.run(deck, *settings, "--max-steps", 20, "--restart", folder=part.folder, ranks=2)
    expected = history["current_A_per_cm2"][:41]
    assert part.observables["current_A_per_cm2"] == pytest.approx(expected, abs=1e-2)
