"""The response in time and frequency: `wigner ac`, and the current in the outer circuit."""

import os

import numpy as np
import pytest
from device_reference import AMPERES_PER_CM2, COULOMB, Diode, Layer
from device_results import ac, admittances, iv, rows
from kubo_reference import conductance
from test_device_physics import RTD, between_contacts
from test_device_sweep import COUPLED, HOPELESS, LINEAR

from program import shown
from wigner import open_admittance, plot

LOW_RTD = between_contacts((3, 0.15), (5,), (3, 0.15), left=1e18, right=1e18)
SCATTERING = (
    LOW_RTD.deck([0.06], self_consistent=True) + '[collisions]\nmodel="relaxation"\ntau=100\n'
)


def driven(wigner, deck, bias, terahertz, *settings, periods=3, **options):
    """The admittance from the last period of a small sine that sets in gently."""
    period, omega = 1e3 / terahertz, 2e-3 * np.pi * terahertz
    drive = f"device.bias={bias}+1e-3*sin({omega}*t)*(1-exp(-(t/{period / 2})^2))"
    history = wigner.run(
        deck, drive, f"time.end={periods * period}", *settings, **options
    ).observables
    last = history["time"] > (periods - 1) * period
    t = history["time"][last]
    shapes = np.array([np.sin(omega * t), np.cos(omega * t), np.ones_like(t), t]).T
    fit = np.linalg.lstsq(shapes, history["current_A_per_cm2"][last], rcond=None)[0]
    return complex(fit[0], fit[1]) / 1e-3


@pytest.mark.parametrize(
    ("diode", "biases", "frequencies"),
    [
        (RTD, [0.19], [0.05, 2, 10]),
        (between_contacts((2, 0.3), (5,), (3, 0.2), right=1e18), [-0.1], [1, 6]),
        pytest.param(
            RTD,
            [0.08, 0.19],
            [0.05, 1, 2, 5, 10],
            marks=pytest.mark.skipif("WIGNER_FULL" not in os.environ, reason="set WIGNER_FULL=1"),
        ),
    ],
    ids=["rtd", "lopsided", "whole table"],
)
def test_the_conductance_follows_kubos_formula(wigner, diode, biases, frequencies):
    result = ac(wigner, diode.deck(biases), f"device.frequencies_THz={frequencies}")
    assert not result.summary["warnings"]
    table = rows(result, "admittance.csv")
    assert table.size == len(biases) * len(frequencies)
    for row in table:
        exact = conductance(diode, row["bias_V"], row["frequency_THz"], 3e-4)
        assert abs(shown(row["conductance_S_per_cm2"] / exact - 1)) < 0.02
    if diode is RTD:
        cutoff = shown(table["cutoff_THz"][-1])
        below, above = (conductance(RTD, 0.19, share * cutoff, 3e-4) for share in (0.97, 1.03))
        assert below < 0 < above


@pytest.mark.parametrize("deck", [LINEAR, COUPLED], ids=["linear drop", "self-consistent"])
def test_a_slow_signal_sees_the_slope_of_the_curve(wigner, deck):
    resistance = "device.series_resistance_ohm_cm2=2e-8"
    low, high = rows(
        iv(wigner, deck, resistance, "device.bias=[0.038,0.042]", "device.march=false")
    )
    slope = (high["current_A_per_cm2"] - low["current_A_per_cm2"]) / 0.004
    result = ac(wigner, deck, resistance, "device.bias=0.04", "device.frequencies_THz=[0,0.01]")
    assert admittances(result).real == pytest.approx(slope, rel=3e-3)
    assert np.isnan(rows(result, "admittance.csv")["cutoff_THz"]).all()


def test_a_fast_signal_sees_the_geometric_capacitance(wigner):
    diode = Diode([Layer(30, 0, 1e18), Layer(6, 0.3, 0, 10), Layer(4), Layer(30, 0, 1e18)])
    (value,) = admittances(ac(wigner, diode.deck([0.05]), "device.frequencies_THz=100"))
    capacitance = AMPERES_PER_CM2 / (COULOMB * (6 / 10 + 4 / 12.9))
    assert value.imag == pytest.approx(0.2 * np.pi * capacitance, rel=0.01)


def test_a_transients_current_does_not_depend_on_the_contacts(wigner):
    deck = LOW_RTD.deck([0.1])
    short, long = (
        driven(wigner, deck, 0.1, 5, f"device.contact_length={length}") for length in (42, 70)
    )
    assert short == pytest.approx(long, rel=2e-3)
    assert abs(shown(short.real / conductance(LOW_RTD, 0.1, 5, 3e-4) - 1)) < 0.03


@pytest.mark.parametrize(
    "settings",
    [[], ["device.series_resistance_ohm_cm2=3e-8", "device.layers[1].mass=0.08"]],
    ids=["one mass", "two masses and a resistance"],
)
def test_a_small_transient_agrees_with_the_admittance(wigner, settings):
    (expected,) = admittances(ac(wigner, SCATTERING, *settings, "device.frequencies_THz=4"))
    found = driven(wigner, SCATTERING, 0.06, 4, *settings)
    assert abs(shown(found.real / expected.real - 1)) < 0.03
    assert abs(shown(found.imag / expected.imag - 1)) < 0.03


def test_ranks_share_frequencies_and_channels_and_python_reads_them(wigner):
    settings = ["device.bias=[0.02,0.04]", "device.frequencies_THz=[5,0.5,2]"]
    settings += ["device.layers[2].mass=0.08", "device.march=false"]
    alone, *others = (ac(wigner, COUPLED, *settings, ranks=ranks) for ranks in (1, 2, 3))
    for other in others:
        assert list(admittances(other)) == list(admittances(alone))
    table = open_admittance(alone.folder).table
    assert table["conductance"].dims == ("point", "frequency")
    assert list(table["bias"]) == [0.02, 0.04] and list(table["frequency"]) == [0.5, 2, 5]
    assert table["susceptance"].attrs["units"] == "S/cm^2"
    assert table["conductance"].sel(frequency=5)[1] == admittances(alone)[3].real
    assert plot(alone.folder).axes[0].get_xlabel() == "frequency (THz)"


def test_a_frequency_beyond_the_grid_is_named_and_the_rest_are_kept(wigner):
    result = ac(wigner, LINEAR, "device.bias=0.04", "device.frequencies_THz=[1,5000]")
    (warning,) = result.summary["warnings"]
    assert "not 5000 THz" in warning
    assert list(rows(result, "admittance.csv")["frequency_THz"]) == [1]


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_bias_with_no_stationary_state_is_named_and_the_rest_are_kept(wigner, ranks):
    settings = [*HOPELESS, "device.frequencies_THz=[1,2]"]
    result = ac(wigner, COUPLED, *settings, ranks=ranks, timeout=120)
    assert result.err.count("20 V has no rows: no stationary state was found") == 1
    assert list(rows(result, "admittance.csv")["bias_V"]) == [0.02, 0.02, 0.04, 0.04]
    without = ac(wigner, COUPLED, *settings, "device.bias=[0.02,0.04]")
    assert admittances(result) == pytest.approx(admittances(without), rel=0.02)
    assert "no bias gave" in ac(wigner, COUPLED, *settings, "device.bias=20", status=1).err


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ([], "frequencies_THz = ["),
        (["device.frequencies_THz=[]"], "at least one"),
        (["device.frequencies_THz=[1,-2]"], "negative"),
        (["device.frequencies_THz=1e12"], "in THz"),
        (["device.frequencies_THz=1", "device.solver=coherent"], "device.solver"),
        (["device.frequencies_THz=1", "device.series_resistance_ohm_cm2=50"], "area"),
    ],
)
def test_bad_input_is_refused_before_any_work(wigner, settings, words):
    result = ac(wigner, LINEAR, *settings, status=2)
    assert words in result.err and not result.folder.exists()
