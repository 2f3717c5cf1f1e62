"""The magnetic field, exact bands and the classical limit, against Schrödinger and trajectories."""

import numpy as np
import open_references as reference
import pytest

from program import shown
from references import ELECTRON_MASS, packet, wigner_function


def test_a_packet_on_a_bump_in_a_magnetic_field_follows_schroedinger(wigner):
    run = wigner.run("magnetic_bump")
    last = run.snapshot()
    box = np.arange(-28, 28) * 0.375
    x, y = np.meshgrid(box, box, indexing="ij")
    bump = 0.8 * np.exp(-((x - 2) ** 2 + y**2) / 2)
    psi = packet(x, 0, 1, 2) * packet(y, -2, 1, 0)
    exact = np.abs(reference.magnetic_evolution(psi, box, 1, (0, -2), bump, 1.5 * np.pi, 600)) ** 2
    assert shown(np.abs(last["density"] - exact[8:-8, 8:-8]).max() / exact.max()) < 1e-3
    assert "warning" not in run.err


LANDAU = """
[parameters]
length = "sqrt(hbar/1e-2)" # the magnetic length at 10 T, in nm
[physics]
mass = 0.067
magnetic_field = 10
[grid]
x = { min = "-6*length", max = "6*length", cells = 24 }
y = { min = "-6*length", max = "6*length", cells = 24 }
kx = { min = "-4/length", max = "4/length", cells = 24 }
ky = { min = "-4/length", max = "4/length", cells = 24 }
[boundary]
x = "periodic"
y = "periodic"
[method]
shift = "fourier"
[initial]
type = "packet"
center = ["length/2", 0]
width = "length"
wavevector = [0, 0]
[output]
every = 1000
"""


@pytest.mark.parametrize(("scheme", "step"), [("adams", 0.25), ("strang", 5)])
def test_the_lowest_landau_level_stays_still(wigner, scheme, step):
    run = wigner.run(LANDAU, f"method.scheme={scheme}", f"time.step={step}", "time.end=20")
    assert shown(np.abs(run.snapshot()["w"] - run.snapshot(0)["w"]).max()) < 4e-4
    # The cyclotron energy of GaAs is 1.728 meV per tesla.
    assert run.observables["energy"] == pytest.approx(1.728e-2 / 2, rel=1e-3)
    assert "warning" not in run.err


def test_packets_in_a_field_are_a_pure_state_and_turn_anticlockwise(wigner):
    packets = (
        "initial={type='superposition', packets=[{center=[-4, 2], width=8, wavevector=[0.03, 0]},"
        "{center=[5, -1], width=7, wavevector=[0.05, 0], phase=1}]}"
    )
    table = wigner.run(
        LANDAU, packets, "method.scheme=strang", "time.step=10", "time.end=40"
    ).observables
    assert table["mass"] == pytest.approx(1, abs=1e-4)
    assert table["purity"] == pytest.approx(1, abs=1e-3)
    k = table["mean_kx"] + 1j * table["mean_ky"]
    turned = k[0] * np.exp(1j * 1e-2 / (0.067 * ELECTRON_MASS) * table["time"])
    assert np.abs(k - turned).max() < 1e-3 * abs(k[0])


def relativistic_error(wigner, *settings):
    run = wigner.run("relativistic", *settings)
    last = run.snapshot()
    box = np.arange(-320, 320) / 16
    psi = reference.band_evolution(
        packet(box, 2, 0.5**0.5, 0),
        box,
        lambda k: np.sqrt(1 + k**2),
        lambda x: x**2 / 2,
        last["time"],
    )
    return np.abs(last["w"] - wigner_function(psi, box, last["x"], last["kx"])).max(), run


def test_a_relativistic_oscillator_follows_schroedinger(wigner):
    error, run = relativistic_error(wigner)
    assert shown(error) < 1e-4
    assert np.ptp(run.observables["energy"]) < 1e-4
    assert "warning" not in run.err


@pytest.mark.parametrize(("scheme", "step", "order"), [("strang", 0.1, 2), ("adams", 1 / 150, 3)])
def test_a_band_keeps_the_order_of_a_scheme_under_a_bath(wigner, scheme, step, order):
    settings = (
        "environment={friction_k=0.2, friction_x=0.1, diffusion_k=0.1, diffusion_x=0.1}",
        "grid={x={min=-8, max=8, cells=48}, kx={min=-8, max=8, cells=48}}",
        "time.end=1",
    )
    fine = wigner.run(
        "relativistic", *settings, "method.scheme=adams", "method.order=4", "time.step=0.001"
    )
    runs = [
        wigner.run("relativistic", *settings, f"method.scheme={scheme}", f"time.step={step / n}")
        for n in (1, 2)
    ]
    errors = [np.abs(run.snapshot()["w"] - fine.snapshot()["w"]).max() for run in runs]
    assert shown(np.log2(errors[0] / errors[1])) == pytest.approx(order, abs=0.2)


@pytest.mark.parametrize("axes", ["xy", "xyz"])
def test_a_parabola_given_as_a_band_changes_nothing(wigner, axes):
    lines = [f"grid.{k}{a}={{min=-4, max=4, cells={5 + len(k)}}}" for a in axes for k in ("", "k")]
    start = [0.5] * len(axes)
    settings = (
        *lines,
        *(f"boundary.{a}=periodic" for a in axes),
        f"initial={{type='packet', center={start}, wavevector={start}, width=1}}",
        f"physics.mass={[1, 2, 3][: len(axes)]}",
        "time.end=0.1",
    )
    band = " + ".join(f"k{a}^2/{2 * mass}" for mass, a in enumerate(axes, 1))
    quantum = (*settings, "physics.classical=false")
    plain = wigner.run("pendulum", *quantum)
    given = wigner.run("pendulum", *quantum, f"physics.dispersion={band}")
    for name in ("w", "current_y"):
        assert np.abs(given.snapshot()[name] - plain.snapshot()[name]).max() < 1e-11
    assert given.observables["energy"] == pytest.approx(plain.observables["energy"])


def test_a_tight_binding_particle_makes_bloch_oscillations(wigner):
    run = wigner.run(
        "relativistic",
        "physics.dispersion=-2*cos(kx)",
        "grid={x={min=-32, max=32, cells=64}, kx={min='-pi', max='pi', cells=64}}",
        "initial={type='packet', center=[4], width=3, wavevector=[0]}",
        "potential.expression=x/2",
        "time={end='4*pi', step='pi/200'}",
    )
    time = run.observables["time"]
    swing = 4 * np.exp(-1 / 72) * (np.cos(time / 2) - 1)
    assert np.abs(run.observables["mean_x"] - 4 - swing).max() < 1e-4
    assert "warning" not in run.err


@pytest.mark.parametrize("offset", [-100, 1e4])
def test_the_watch_measures_energy_from_the_bottom_of_the_band(wigner, offset):
    small = ("grid={x={min=-8, max=8, cells=64}, kx={min=-10, max=10, cells=64}}", "time.end=2")
    band = f"physics.dispersion=kx^2/2 + {offset}"
    assert "the energy is off" in wigner.run("relativistic", *small, band, "time.step=0.4").err
    assert "warning" not in wigner.run("relativistic", *small, band, "time.step=0.02").err


def pendulum_force(x, _):
    return -8 * np.pi / 9 * np.sin(np.pi * x / 9)


@pytest.mark.parametrize(
    ("settings", "velocity", "force"),
    [
        (["time.end=6", "time.step=0.005"], lambda k: k, pendulum_force),
        (["time.end=6", "time.step=0.1", "method.scheme=split4"], lambda k: k, pendulum_force),
        (
            [
                "time.end=1.5",
                "time.step=0.004",
                "method.scheme=adams",
                "potential.expression=cos(x - t)",
            ],
            lambda k: k,
            lambda x, t: np.sin(x - t),
        ),
        (
            [
                "time.end=1.5",
                "physics.dispersion=sqrt(1 + kx^2)",
                "method.shift=lagrange",
                "boundary.x=zero",
            ],
            lambda k: k / np.sqrt(1 + k**2),
            pendulum_force,
        ),
    ],
    ids=["strang", "split4", "driven", "band"],
)
def test_a_classical_run_follows_the_trajectories(wigner, settings, velocity, force):
    settings = [*settings, "grid.x.cells=192", "grid.kx.cells=128"]
    run = wigner.run("pendulum", *settings)
    last = run.snapshot()
    x, k = reference.traced_back(last["x"], last["kx"], velocity, force, last["time"], 150)
    exact = 2 * np.exp(-((x - 3) ** 2) / (2 * 0.7**2) - 2 * 0.7**2 * k**2)
    assert shown(np.abs(last["w"] - exact).max()) < 1e-4
    assert "warning" not in run.err


def test_vlasov_is_the_limit_of_the_quantum_plasma(wigner):
    """With v = hbar k/m fixed, the quantum run comes closer as the square of hbar."""

    def field_energy(hbar, classical):
        return wigner.run(
            "landau",
            f"physics={{units='scaled', hbar={hbar}, classical={classical}}}",
            f"grid.kx={{min={-8 / hbar}, max={8 / hbar}, cells=64}}",
            "initial.w=sqrt(2*pi)*hbar*exp(-(hbar*kx)^2/2)*(1 + 0.3*cos(x/2))",
            "time.end=4",
        ).observables["field_energy"]

    vlasov = field_energy(1, "true")
    gaps = [np.abs(field_energy(hbar, "false") - vlasov).max() for hbar in (0.2, 0.1)]
    assert shown(gaps[0] / gaps[1]) == pytest.approx(4, rel=0.02)


@pytest.mark.parametrize(
    ("deck", "settings", "message"),
    [
        ("pendulum", ["physics.magnetic_field=1"], "add grid.y and grid.ky"),
        ("pendulum", ["potential.barrier=[{x=[0, 1], height=1}]"], "give a smooth"),
        ("pendulum", ["physics.classical='yes'"], "expected true or false"),
        ("magnetic_bump", ["physics.magnetic_field=[1, 0, 0]"], "give it along z"),
        ("magnetic_bump", ["physics.magnetic_field=[0, 1]"], "[Bx, By, Bz]"),
        ("magnetic_bump", ["physics.magnetic_field=20"], "shorten it"),
        ("magnetic_bump", ["method.scheme=adams"], "largest stable step"),
        ("magnetic_bump", ["method.scheme=split4"], "order with physics.magnetic_field"),
        ("magnetic_bump", ["physics.dispersion=kx^4"], "parabolic band only"),
        (
            "magnetic_bump",
            ["environment={diffusion_k=1, diffusion_x=1, diffusion_xk=0.1}"],
            "first order",
        ),
        ("relativistic", ["boundary.x=zero"], "add an [absorber]"),
        ("relativistic", ["method.shift=spline"], 'only the "fourier" shift'),
        ("relativistic", ["method.scheme=split4"], "order with physics.dispersion"),
        ("relativistic", ["physics.velocity=kx"], "follows from physics.dispersion"),
        ("relativistic", ["physics.dispersion=sqrt(200 - kx^2)"], "make it finite"),
        ("relativistic", ["physics.dispersion=x*kx"], "physics.dispersion"),
        ("rtd", ["physics.magnetic_field=1"], "remove it"),
        ("rtd", ["environment.friction_k=1"], "remove it"),
    ],
)
def test_bad_input(wigner, deck, settings, message):
    assert message in wigner.check(deck, *settings, status=2).err


MIXTURES = {
    "field": ["physics.magnetic_field=0.5", "physics.classical=true", "poisson.background=0"],
    "cross": ["environment.diffusion_xk=0.01"],
    "band": ["physics.dispersion=sqrt(1 + kx^2 + ky^2)"],
}


@pytest.mark.parametrize("scheme", ["adams", "strang"])
@pytest.mark.parametrize("mixture", MIXTURES)
def test_a_restart_gives_the_bits_of_an_unbroken_run(wigner, mixture, scheme):
    settings = (
        "physics.magnetic_field=0",
        "environment={friction_k=0.1, friction_x=0.1, diffusion_k=0.1, diffusion_x=0.1}",
        "environment.dephasing=eta^2*exp(-x^2)",
        *(f"grid.{axis}.cells=10" for axis in ("x", "y", "kx", "ky")),
        *MIXTURES[mixture],
        f"method.scheme={scheme}",
        "time={end=0.06, step=0.01}",
        "output.w=true",
    )
    whole = wigner.run("magnetic_bump", *settings)
    folder = wigner.run("magnetic_bump", *settings, "--max-steps", 3).folder
    changed = wigner.run(
        "magnetic_bump", *settings, "environment.friction_x=0", "--restart", folder=folder, status=2
    )
    assert "environment.friction_x was 0.1" in changed.err
    resumed = wigner.run("magnetic_bump", *settings, "--restart", folder=folder)
    assert np.array_equal(resumed.snapshot()["w"], whole.snapshot()["w"])
