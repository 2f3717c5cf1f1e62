"""Resistances inside a device and in series with it, and the lengths that must not matter."""

import numpy as np
import pytest
from device_reference import Diode, Layer
from device_results import iv, rows, snapshot
from scipy import interpolate, optimize
from test_device_physics import RTD, currents
from test_device_sweep import COUPLED, LINEAR

from program import shown

RELAXATION = 'collisions={model="relaxation",tau=200}'


def drude_resistance(doping_cm3, mobility, nanometres):
    """In Ω cm²."""
    return nanometres * 1e-7 / (1.602176634e-19 * doping_cm3 * mobility)


def test_each_layer_of_a_bar_has_the_resistance_of_its_mobility(wigner):
    bar = Diode([Layer(60, 0, 1e18), Layer(80, 0, 1e18), Layer(80, 0, 1e18), Layer(60, 0, 1e18)])
    mobilities = [800, 500, 250, 800]
    settings = [f"device.layers[{i}].mobility_cm2_per_Vs={m}" for i, m in enumerate(mobilities)]
    result = iv(wigner, bar.deck([0.01], self_consistent=True), *settings)
    data = snapshot(result, 0)
    for middle, mobility in [(100, 500), (180, 250)]:
        inside = np.abs(data["x"] - middle) < 15
        field = -np.polyfit(data["x"][inside], data["potential"][inside], 1)[0]
        ratio = field / currents(result)[0] / drude_resistance(1e18, mobility, 1)
        assert abs(shown(ratio - 1)) < 0.02


def test_thick_contacts_add_their_resistance_and_no_cells(wigner):
    def solve(thickness, *settings):
        layers = [Layer(thickness, 0, 1e18), Layer(3, 0.1), Layer(thickness, 0, 1e18)]
        result = iv(wigner, Diode(layers).deck([0.01], self_consistent=True), *settings)
        return 0.01 / currents(result)[0], snapshot(result, 0)["x"].size

    mobility = [f"device.layers[{i}].mobility_cm2_per_Vs=2000" for i in (0, 2)]
    (thin, cells), (thick, thick_cells) = solve(40, *mobility), solve(2000, *mobility)
    assert thick - thin == pytest.approx(drude_resistance(1e18, 2000, 2 * 1960), rel=0.01)
    assert thick_cells < 1.25 * cells
    # Leads relax only to fill their traps, which is no reason for a resistance.
    assert solve(2000)[0] == pytest.approx(solve(40)[0], rel=2e-3)


@pytest.mark.parametrize("self_consistent", ["false", "true"])
def test_no_numerical_length_moves_a_current_with_scattering(wigner, self_consistent):
    settings = ["device.bias=0.14", RELAXATION, f"device.self_consistent={self_consistent}"]
    settings.append("device.march=false")
    usual = iv(wigner, "rtd", *settings)
    longer = iv(wigner, "rtd", *settings, "device.contact_length=120")
    assert not usual.summary["warnings"]
    assert currents(longer) == pytest.approx(currents(usual), rel=2e-3)


@pytest.mark.parametrize("solver", ["wigner", "coherent"])
def test_a_series_resistance_makes_the_diode_bistable(wigner, solver):
    resistance = 3e-7
    settings = [f"device.series_resistance_ohm_cm2={resistance}", f"device.solver={solver}"]
    settings += ["device.bias=[0.2,0.255,0.3]", "device.sweep_back=true"]
    curve = rows(iv(wigner, "rtd", *settings))
    assert curve["converged"].all()
    assert curve["device_bias_V"] == pytest.approx(
        curve["bias_V"] - resistance * curve["current_A_per_cm2"], abs=1e-4
    )
    biases = np.arange(0.1, 0.25, 0.01)
    exact = interpolate.CubicSpline(biases, [RTD.tsu_esaki(bias) for bias in biases])
    for row, bracket in [(1, (0.1, 0.15)), (3, (0.21, 0.24))]:
        root = optimize.brentq(lambda v: v + resistance * exact(v) - 0.255, *bracket)
        assert curve["current_A_per_cm2"][row] == pytest.approx(exact(root), rel=0.015)


def test_a_step_charges_the_device_through_its_resistance(wigner):
    diode = Diode([Layer(30, 0, 1e18), Layer(12, 0.3), Layer(30, 0, 1e18)])
    settings = ["device.series_resistance_ohm_cm2=1e-7", "grid.kx.cells=64", "time.end=200"]
    history = wigner.run(diode.deck([0.0]), *settings, "device.bias=0.01*tanh(t/0.5)").observables
    charging = 1e-7 * 12.9 * 8.8541878e-14 / 12e-7 * 1e15
    rise = 0.01 * (1 - np.exp(-history["time"] / charging))
    assert history["device_bias_V"] == pytest.approx(rise, abs=2e-4)


@pytest.mark.parametrize("deck", [LINEAR, COUPLED], ids=["linear drop", "self-consistent"])
def test_channels_and_circuit_restart_on_any_ranks_and_layout(wigner, deck):
    settings = ["device.series_resistance_ohm_cm2=1e-8", "device.layers[2].mass=0.08"]
    settings += ["device.bias=0.02+0.02*tanh(t/5)", "time.end=30", "time.step=0.5"]
    settings += ["grid.kx.cells=48", RELAXATION]
    whole = wigner.run(deck, *settings)
    part = wigner.run(deck, *settings, "--max-steps", 20, "--layout", 2, ranks=2)
    wigner.run(deck, *settings, "--max-steps", 20, "--restart", folder=part.folder, ranks=3)
    wigner.run(deck, *settings, "--restart", folder=part.folder)
    for column in ("current_A_per_cm2", "device_bias_V"):
        assert part.observables[column] == pytest.approx(whole.observables[column], rel=1e-7)
    assert part.snapshot()["density"] == pytest.approx(whole.snapshot()["density"], rel=1e-7)
