"""Eigenstates, thermal states and point charges, against diagonalisation and closed forms."""

import os

import level_references as reference
import numpy as np
import pytest
from level_references import LINE, deck

from program import shown

FULL = "WIGNER_FULL" in os.environ
QUARTIC = deck(5, 96, 9, 72) + '[potential]\nexpression = "x^4/4"\n[initial]\ntype = "eigenstate"\n'
TRAP = deck(7, 70, 7, 64) + '[potential]\nexpression = "x^2/2"\n[initial]\ntype = "eigenstate"\n'
PLANE = deck(5, 24, 5, 24, 2) + '[initial]\ntype = "eigenstate"\n'
THERMAL = ("initial.type=thermal", "physics.temperature=0.8")


def error(found, expected):
    return shown(np.abs(found - expected).max())


def phase_space(snapshot, dimension):
    names = [*(f"k{a}" for a in "xyz"[:dimension]), *"xyz"[:dimension]]
    return np.meshgrid(*(snapshot[name] for name in names), indexing="ij", sparse=True)


@pytest.mark.parametrize("level", [0, 3, "thermal"])
def test_states_of_a_quartic_well_are_right_and_stay_still(wigner, level):
    energies, waves = reference.levels(LINE**4 / 4)
    is_thermal = level == "thermal"
    weights = reference.populations(energies, 0.8) if is_thermal else np.eye(level + 1)[level]
    state = THERMAL if is_thermal else [f"initial.level={level}"]
    run = wigner.run(QUARTIC, *state, "method.scheme=split4", "time.end=1", "time.step=0.005")
    expected = reference.mixture(weights, waves, run.snapshot(0))
    assert error(run.snapshot(0)["w"], expected) < 1e-6
    assert error(run.snapshot()["w"], expected) < 1e-6
    assert run.observables["energy"] == pytest.approx(weights @ energies[: weights.size], abs=1e-6)
    assert not run.err


@pytest.mark.parametrize("well", ['"2*x^2 + t"', '{expression = "2*x^2"}'])
def test_a_quench_breathes_as_the_closed_form(wigner, well):
    settings = ("time.end=2", "method.scheme=split4", "output.observables=['variances']")
    found = wigner.run(TRAP, f"initial.potential={well}", *settings).observables
    assert (
        error(found["variance_x"], np.cos(found["time"]) ** 2 / 4 + np.sin(found["time"]) ** 2)
        < 1e-6
    )


def test_a_thermal_state_in_a_plane_with_two_masses(wigner):
    settings = ("physics.mass=[1, 2]", "potential.expression=x^2/2 + y^2/2", "initial.type=thermal")
    first = wigner.run(PLANE, *settings, "initial.temperature=0.3").snapshot(0)
    kx, ky, x, y = phase_space(first, 2)
    expected = 1
    for k, place, mass in ((kx, x, 1), (ky, y, 2)):
        frequency = mass**-0.5
        sharpness = 2 * np.tanh(frequency / 0.6)
        expected = (
            expected * sharpness * np.exp(-sharpness * (k**2 / mass + place**2) / (2 * frequency))
        )
    assert error(first["w"], expected) < 1e-5


def test_an_excited_level_in_space(wigner):
    space = deck(3.3, 10, 3.4, 14, 3) + '[initial]\ntype = "eigenstate"\nlevel = 1\n'
    well = "potential.expression=(1.21*x^2 + y^2 + 1.44*z^2)/2"
    first = wigner.run(space, well, "checkpoint.at_end=false").snapshot(0)
    kx, ky, kz, x, y, z = phase_space(first, 3)
    rest = kx**2 / 1.1 + 1.1 * x**2 + kz**2 / 1.2 + 1.2 * z**2
    expected = 8 * (2 * (ky**2 + y**2) - 1) * np.exp(-(ky**2) - y**2 - rest)
    assert error(first["w"], expected) < 0.01


@pytest.mark.parametrize(("level", "turns"), [(0, 0), (1, -1)])
def test_levels_in_a_magnetic_field_are_those_of_fock_and_darwin(wigner, level, turns):
    settings = ("potential.expression=(x^2 + y^2)/2", "physics.magnetic_field=0.8", "time.end=0.2")
    run = wigner.run(PLANE, *settings, f"initial.level={level}")
    frequency = np.hypot(1, 0.4)
    energy = (1 + abs(turns)) * frequency + 0.4 * turns
    assert run.observables["energy"][0] == pytest.approx(energy, abs=1e-4)
    assert error(run.snapshot()["w"], run.snapshot(0)["w"]) < 2e-3


@pytest.mark.parametrize(
    ("formula", "band", "reach"),
    [
        ("sqrt(16 + 4*kx^2) + 0.3*kx", lambda k: np.sqrt(16 + 4 * k**2) + 0.3 * k, 9),
        ("-4*cos(kx/2)", lambda k: -4 * np.cos(np.clip(k / 2, -np.pi, np.pi)), 2 * np.pi),
    ],
)
def test_a_level_of_another_band(wigner, formula, band, reach):
    grid = (f"grid.kx.min={-reach}", f"grid.kx.max={reach}")
    run = wigner.run(TRAP, *grid, f"physics.dispersion={formula}", "initial.level=1")
    _, waves = reference.levels(LINE**2 / 2, reference.band_matrix(band))
    first = run.snapshot(0)
    assert error(first["w"], reference.mixture([1], waves[1:], first)) < 1e-3


def test_a_classical_thermal_state_is_boltzmanns_and_stays_still(wigner):
    run = wigner.run(
        TRAP, *THERMAL, "physics.classical=true", "interaction.contact=1", "time.end=0.5"
    )
    first = run.snapshot(0)
    k, x = phase_space(first, 1)
    expected = np.exp(-(k**2 / 2 + x**2 / 2 + first["density"]) / 0.8)
    assert error(first["w"], expected * first["w"].max() / expected.max()) < 1e-7
    assert error(run.snapshot()["w"], first["w"]) < 1e-4
    assert run.observables["mass"][0] == pytest.approx(1)


def test_a_warm_gas_on_a_ring(wigner):
    ring = deck(8, 16, 8, 48) + '[initial]\ntype = "thermal"\ntemperature = 1\n'
    first = wigner.run(ring, "grid.x.cells=48").snapshot(0)
    expected = np.sqrt(2 * np.pi) / 16 * np.exp(-(first["kx"][:, None] ** 2) / 2)
    assert error(first["w"], expected) < 1e-7


@pytest.mark.parametrize(
    ("temperature", "boundary"), [(0, "periodic"), (0, "zero"), (0.5, "periodic")]
)
def test_self_consistent_states_are_right_and_stay_still(wigner, temperature, boundary):
    response = 2 * (np.eye(LINE.size) + reference.pair_matrix(lambda r: np.exp(-(r**2))))
    weights, waves = reference.self_consistent(LINE**2 / 2, response, temperature or 1e-3, 0.4)
    state = ["initial.type=thermal", f"initial.temperature={temperature}"] if temperature else []
    method = [] if boundary == "periodic" else ["method.shift=lagrange", "grid.x.cells=140"]
    settings = ("interaction={contact=1, pair='exp(-r^2)'}", "initial.particles=2", "time.end=0.3")
    run = wigner.run(TRAP, *state, *method, *settings, f"boundary.x={boundary}", "time.step=0.002")
    expected = 2 * reference.mixture(weights, waves, run.snapshot(0))
    assert error(run.snapshot(0)["w"], expected) < 1e-6
    assert error(run.snapshot()["w"], expected) < 1e-5
    assert not run.err


def test_a_strong_repulsion_gives_the_profile_of_thomas_and_fermi(wigner):
    wide = (
        deck(12, 192, 6, 96) + '[potential]\nexpression = "x^2/2"\n[initial]\ntype = "eigenstate"\n'
    )
    first = wigner.run(wide, "interaction.contact=300").snapshot(0)
    chemical_potential = (3 * 300 / 2) ** (2 / 3) / 2
    inside = np.abs(first["x"]) < 6
    expected = (chemical_potential - first["x"][inside] ** 2 / 2) / 300
    assert first["density"][inside] == pytest.approx(expected, rel=5e-3)


def test_the_ground_state_of_an_attraction_is_the_soliton(wigner):
    free = deck(16, 192, 8, 128) + '[initial]\ntype = "eigenstate"\n[interaction]\ncontact = -2\n'
    first = wigner.run(free).snapshot(0)
    assert error(first["density"], 0.5 / np.cosh(first["x"]) ** 2) < 1e-6


def test_the_ground_state_with_poissons_equation_stays_still(wigner):
    bounded = ("boundary.x=zero", "method.shift=lagrange", "grid.x.cells=140", "time.end=0.5")
    run = wigner.run(TRAP, *bounded, "poisson.permittivity=1", "time.step=0.005", ranks=2)
    bare = wigner.run(TRAP, *bounded).snapshot(0)["w"]
    assert error(run.snapshot(0)["w"], bare) > 0.1
    assert error(run.snapshot()["w"], run.snapshot(0)["w"]) < 2e-5


@pytest.mark.parametrize(
    ("text", "settings", "message"),
    [
        (TRAP, ["initial.level=200"], "room for only 31 states"),
        (TRAP, ["initial.level=27"], "beyond grid.x; widen"),
        (TRAP, ["initial.level=-1"], "whole number from 0"),
        (TRAP, ["initial.level=1", "potential.expression=-exp(-x^2)"], "well does not hold"),
        (TRAP, ["potential.expression=400*x^2"], "beyond grid.kx; widen"),
        (TRAP, ["initial.level=9", "grid.kx.cells=16"], "raise grid.kx.cells"),
        (TRAP, ["initial.level=9", "grid.x.cells=20"], "raise grid.x.cells"),
        (TRAP, ["potential.expression=0.01*cos(pi*x/7)"], "all round the periodic axis"),
        (TRAP, ["potential.expression=(x^2 - 16)^2/8"], "level 0 is degenerate"),
        (TRAP, ["initial.level=1", "interaction.contact=1"], "only the ground state"),
        (TRAP, ["physics.velocity=sin(kx)"], "physics.dispersion"),
        (TRAP, ["initial.type=thermal"], "physics.temperature: is missing"),
        (TRAP, [*THERMAL, "physics.temperature=30"], "well does not hold"),
        (TRAP, [*THERMAL, "physics.temperature=30", "physics.classical=true"], "end of grid.x"),
        (TRAP, ["potential.charge=[{position=[0], charge=1}]"], "soft core"),
        (PLANE, ["potential.expression=(x^2 + y^2)/2", "initial.level=2"], "level 2 is degenerate"),
        (PLANE, ["physics.magnetic_field=1"], "Landau level is degenerate"),
        (PLANE, ["potential.expression=(x^2 + y^2)/2", "interaction.contact=-9"], "collapse"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_states_that_cannot_be_had_are_refused(wigner, text, settings, message):
    assert message in wigner.check(text, *settings, status=2).err


def test_a_refusal_ends_every_rank_and_writes_nothing(wigner):
    run = wigner.run(TRAP, "initial.level=27", ranks=2, status=2, timeout=60)
    assert run.err.count("does not hold") == 1
    assert not run.files()


def test_a_charge_in_a_plane_is_the_band_limited_coulomb_law(wigner):
    packet = "initial={type='packet', center=[0, 0], width=1, wavevector=[0, 0]}"
    charges = "potential.charge=[{position=[0.3, -1], charge='4*pi'}]"
    first = wigner.run(PLANE, packet, charges).snapshot(0)
    r = np.hypot(first["x"][:, None] - 0.3, first["y"] + 1)
    # The inverse transform of 2π/q over the disc q < 2 k_max.
    nodes, weights = np.polynomial.legendre.leggauss(80)
    along = np.multiply.outer(np.cos((np.arange(80) + 0.5) * np.pi / 80), r)
    expected = -5 * sum(
        weight * np.cos(5 * (node + 1) * along).mean(0)
        for node, weight in zip(nodes, weights, strict=True)
    )
    assert error(first["potential"], expected) < 1e-7


def test_hydrogen_converges_in_energy_and_drift(wigner):
    errors, drifts = [], []
    for cells, k_reach, k_cells in [(10, 1.75, 8), (14, 2.5, 10), (18, 3.25, 12)] + FULL * [
        (24, 4.25, 16)
    ]:
        grid = [f"grid.{a}={{min=-4.5, max=4.5, cells={cells}}}" for a in "xyz"]
        grid += [f"grid.k{a}={{min={-k_reach}, max={k_reach}, cells={k_cells}}}" for a in "xyz"]
        run = wigner.run("hydrogen", *grid, "time.step=0.1", "method.barrier_bandwidth=2")
        first, last = (run.snapshot(index, "marginal")["w"] for index in (0, -1))
        errors.append(np.abs(run.observables["energy"] + 0.5).max())
        drifts.append(np.abs(last - first).max() / first.max())
    shown((errors, drifts))
    assert (np.diff(errors) < 0).all()
    assert (np.diff(drifts) < 0).all()
    assert errors[-1] < 0.02
    assert drifts[-1] < 0.01
