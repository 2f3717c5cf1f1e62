"""[environment] against master equations, and it and the magnetic field against Gaussians."""

import os

import numpy as np
import open_references as reference
import pytest

from program import shown
from references import packet

FULL = "WIGNER_FULL" in os.environ
BATH = {
    "friction_k": 0.25,
    "friction_x": 0.15,
    "diffusion_k": 0.16,
    "diffusion_x": 0.1,
    "diffusion_xk": -0.05,
}
# These cross terms are carried by a blur of w, and the one above by passes of its own.
WEAK = BATH | {"diffusion_xk": 0.03}
MASSES = np.array([1, 1.4, 0.8])
CENTER, WAVEVECTOR, WIDTH = np.array([0.6, -0.3, 0.2]), np.array([-0.4, 0.3, 0.3]), 0.75


def trap(dimension, reach, cells, boundary):
    axes = "xyz"[:dimension]
    lines = [
        f"{k}{a} = {{ min = -{reach}, max = {reach}, cells = {cells} }}"
        for a in axes
        for k in ("", "k")
    ]
    return f"""
[physics]
units = "scaled"
hbar = 1
mass = {MASSES[:dimension].tolist()}
[grid]
{chr(10).join(lines)}
[boundary]
{chr(10).join(f'{a} = "{boundary}"' for a in axes)}
[method]
shift = "{"fourier" if boundary == "periodic" else "lagrange"}"
[initial]
type = "packet"
center = {CENTER[:dimension].tolist()}
wavevector = {WAVEVECTOR[:dimension].tolist()}
width = {WIDTH}
[potential]
expression = "{" + ".join(f"{a}^2/2" for a in axes)}"
[checkpoint]
at_end = false
"""


def gaussian_in_trap(snapshot, dimension, end, bath, field=(0, 0, 0)):
    """The axes are those of w: k, then x."""
    one, zero = np.eye(dimension), np.zeros((dimension, dimension))
    speed = np.diag(1 / MASSES[:dimension])
    cross = np.cross(field, np.eye(3)).T[:dimension, :dimension]
    rate = dict.fromkeys(BATH, 0) | bath
    drift = np.block(
        [[cross @ speed - rate["friction_k"] * one, -one], [speed, -rate["friction_x"] * one]]
    )
    mixed = rate["diffusion_xk"]
    diffusion = np.kron([[rate["diffusion_k"], mixed], [mixed, rate["diffusion_x"]]], one)
    gauge = np.block([[one, cross / 2], [zero, one]])
    covariance = gauge @ np.kron(np.diag([1 / (4 * WIDTH**2), WIDTH**2]), one) @ gauge.T
    mean = np.concatenate([WAVEVECTOR[:dimension], CENTER[:dimension]])
    axes = [snapshot[k + a] for k in ("k", "") for a in "xyz"[:dimension]]
    return reference.gaussian(*reference.linear_flow(drift, diffusion, mean, covariance, end), axes)


def deviation_in_trap(wigner, deck, end, steps, *settings, bath, field=(0, 0, 0)):
    """As a share of the peak."""
    settings += tuple(f"environment.{name}={value}" for name, value in bath.items())
    settings += (
        f"physics.magnetic_field={list(field)}",
        f"time.end={end}",
        f"time.step={end}/{steps}",
    )
    last = wigner.run(deck, *settings).snapshot()
    exact = gaussian_in_trap(last, last["w"].ndim // 2, end, bath, field)
    return (last["w"] - exact) / exact.max()


def error_in_trap(*arguments, **physics):
    return np.abs(deviation_in_trap(*arguments, **physics)).max()


@pytest.mark.parametrize("bath", [BATH, WEAK], ids=["strong", "weak"])
@pytest.mark.parametrize(
    ("settings", "steps", "order", "limit"),
    [
        (["method.scheme=strang"], 10, 2, 4e-4),
        (["method.scheme=adams"], 300, 3, 1e-6),
        (["method.scheme=adams-pc", "method.order=2"], 250, 2, 1e-6),
    ],
    ids=["strang", "adams", "adams-pc"],
)
def test_a_gaussian_under_the_full_bath_follows_its_covariance(
    wigner, settings, steps, order, limit, bath
):
    deck = trap(1, 6.5, 40, "periodic")
    a, b, c = (
        deviation_in_trap(wigner, deck, 2, n * steps, *settings, bath=bath) for n in (1, 2, 4)
    )
    # Differences leave out the grid's error, which is all that a stable Adams step has left.
    assert shown(np.log2(np.abs(a - b).max() / np.abs(b - c).max())) == pytest.approx(
        order, abs=0.2
    )
    assert shown(np.abs(c).max()) < limit


@pytest.mark.parametrize("scheme", ["adams", "strang"])
@pytest.mark.parametrize("name", [name for name in BATH if name != "diffusion_xk"])
def test_each_rate_alone_on_a_bounded_axis(wigner, name, scheme):
    deck = trap(1, 7, 90, "zero")
    assert (
        shown(
            error_in_trap(
                wigner, deck, 0.5, 200, f"method.scheme={scheme}", bath={name: BATH[name]}
            )
        )
        < 1e-5
    )


def test_strang_keeps_its_order_in_a_plane(wigner):
    deck = trap(2, 5, 24, "periodic")
    without_cross = {name: rate for name, rate in BATH.items() if name != "diffusion_xk"}
    for physics in ({"bath": BATH}, {"bath": WEAK}, {"bath": without_cross, "field": (0, 0, 0.7)}):
        errors = [
            error_in_trap(wigner, deck, 1, n, "method.scheme=strang", **physics) for n in (3, 6)
        ]
        assert shown(np.log2(errors[0] / errors[1])) == pytest.approx(2, abs=0.2)


@pytest.mark.parametrize("scheme", ["adams", "strang"])
@pytest.mark.parametrize("cross", [0.025, -0.025])
def test_a_weak_cross_term_shows_in_w_and_its_observables(wigner, scheme, cross):
    bath = BATH | {"diffusion_xk": cross}
    settings = [f"environment.{name}={value}" for name, value in bath.items()]
    settings += ["time.end=0.04", "time.step=0.002", f"method.scheme={scheme}"]
    run = wigner.run(trap(2, 5, 26, "periodic"), *settings)
    last = run.snapshot()
    kx, ky, x, y = np.meshgrid(*(last[name] for name in ("kx", "ky", "x", "y")), indexing="ij")
    cell = (10 / 26) ** 4 / (2 * np.pi) ** 2
    energy = (kx**2 / MASSES[0] + ky**2 / MASSES[1] + x**2 + y**2) / 2
    # The first, the inner and the last rows are each measured by another sweep.
    for row in run.observables[[0, 10, -1]]:
        exact = gaussian_in_trap(last, 2, row["time"], bath)
        assert row["energy"] == pytest.approx(cell * (energy * exact).sum(), abs=1e-6)
        assert row["mean_kx"] == pytest.approx(cell * (kx * exact).sum(), abs=1e-6)
        assert row["purity"] == pytest.approx(cell * (exact**2).sum(), abs=1e-6)
    assert shown(np.abs(last["w"] - exact).max() / exact.max()) < 1e-5


@pytest.mark.parametrize("scheme", ["adams", "strang"])
def test_a_weak_cross_term_restarts_in_any_layout(wigner, scheme):
    deck = trap(1, 6.5, 40, "periodic").replace("at_end = false", "at_end = true")
    settings = [f"environment.{name}={value}" for name, value in WEAK.items()]
    settings += ["time.step=0.005", f"method.scheme={scheme}"]
    whole = wigner.run(deck, *settings, "time.end=0.1")
    folder = wigner.run(deck, *settings, "time.end=0.05", ranks=3).folder
    rest = wigner.run(
        deck, *settings, "time.end=0.1", "--restart", "--layout=2", folder=folder, ranks=2
    )
    assert np.abs(rest.snapshot()["w"] - whole.snapshot()["w"]).max() < 1e-12
    assert rest.observables["purity"] == pytest.approx(whole.observables["purity"], abs=1e-12)


@pytest.mark.parametrize("rate", [0.001, 0.002])
def test_a_blur_does_not_raise_the_rounding_of_floats_much(wigner, rate):
    """These would raise the longest coherences 9 and 74 times, which the bath hardly damps."""
    deck, bath = trap(1, 6.5, 192, "periodic"), {"diffusion_k": rate, "diffusion_x": rate}
    settings = ("method.scheme=strang", "method.precision=single")
    without, crossed = (
        error_in_trap(wigner, deck, 1, 400, *settings, bath=bath | {"diffusion_xk": cross})
        for cross in (0, rate)
    )
    assert shown(crossed / without) < 1.5


def test_a_blur_does_not_raise_the_ringing_of_a_sharp_barrier(wigner):
    """The second difference of w in the cross term must go with its square."""
    deck = trap(1, 6.5, 64, "periodic") + "[[potential.barrier]]\nx = [-0.3, 0.3]\nheight = 1\n"
    settings = ("method.scheme=strang", "time={end=1, step=0.005}")
    settings += ("environment={diffusion_k=0.04, diffusion_x=0.04}",)
    w = {
        n: wigner.run(deck, *settings, f"environment.diffusion_xk={0.009 * n}").snapshot()["w"]
        for n in range(-2, 3)
    }
    near, far = ((w[n] - 2 * w[0] + w[-n]) / n**2 for n in (1, 2))
    assert shown(np.abs(far - near).max() / np.abs(near).max()) < 0.02


@pytest.mark.parametrize("bath", [BATH, WEAK], ids=["strong", "weak"])
def test_adams_follows_the_full_bath_in_a_magnetic_field(wigner, bath):
    deck = trap(2, 5, 24, "periodic")
    assert shown(error_in_trap(wigner, deck, 0.12, 30, bath=bath, field=(0, 0, -0.7))) < 1e-4


@pytest.mark.skipif(not FULL, reason="it takes a minute; set WIGNER_FULL=1")
@pytest.mark.parametrize(
    ("scheme", "end", "steps", "bath", "field"),
    [
        ("strang", 0.25, 3, BATH, (0, 0, 0)),
        ("strang", 0.25, 3, {}, (0.5, -0.4, 0.6)),
        ("adams", 0.064, 16, BATH, (0.5, -0.4, 0.6)),
    ],
)
def test_a_gaussian_in_three_dimensions(wigner, scheme, end, steps, bath, field):
    deck = trap(3, 3.75, 15, "periodic")
    assert (
        shown(
            error_in_trap(
                wigner, deck, end, steps, f"method.scheme={scheme}", bath=bath, field=field
            )
        )
        < 3e-3
    )


@pytest.mark.parametrize("scheme", ["adams", "strang"])
def test_a_damped_cat_follows_the_master_equation(wigner, scheme):
    run = wigner.run("damped_cat", f"method.scheme={scheme}")
    last = run.snapshot()
    box = np.linspace(-12, 12, 481)
    psi = reference.oscillator_levels(box, 40) @ sum(packet(box, c, 0.5**0.5, 0) for c in (-3, 3))
    rho = reference.damped_oscillator(
        np.outer(psi, psi.conj()) / np.vdot(psi, psi), 0.05, 0.2, np.pi, 100
    )
    exact = reference.wigner_of_matrix(
        rho, lambda x: reference.oscillator_levels(x, 40), last["x"], last["kx"], 20
    )
    assert shown(np.abs(last["w"] - exact).max()) < 1e-5
    assert np.abs(run.observables["mass"] - 1).max() < 1e-9
    assert "warning" not in run.err


@pytest.mark.parametrize("scheme", ["adams", "strang"])
@pytest.mark.parametrize(
    "formula", ["0.3*(tanh(x + eta/2) - tanh(x - eta/2))^2/4", "0.3*(1 - exp(-eta^2/4))"]
)
def test_dephasing_in_a_double_well_follows_the_density_matrix(wigner, formula, scheme):
    settings = (f"environment.dephasing={formula}", "time.end=4", "time.step=0.002")
    run = wigner.run("dephased_well", f"method.scheme={scheme}", *settings)
    last = run.snapshot()
    box = np.arange(-8, 8, 1 / 6)

    def rate(x, eta):
        return eval(
            formula.replace("^", "**"), {"tanh": np.tanh, "exp": np.exp, "x": x, "eta": eta}
        )

    def basis(x):
        return np.sinc(6 * np.subtract.outer(box, x))

    rho = reference.dephased_matrix(
        packet(box, -1.8, 0.65, 0),
        box,
        lambda x: x**2 / 2 + 3 * np.exp(-(x**2) / 1.5),
        rate,
        4,
        200,
    )
    exact = reference.wigner_of_matrix(rho, basis, last["x"], last["kx"], 12)
    assert shown(np.abs(last["w"] - exact).max()) < 1e-4
    assert run.observables["purity"][-1] < 0.85
    assert "warning" not in run.err


def test_dephasing_in_a_plane_takes_the_length_of_eta_and_its_components(wigner):
    deck = trap(2, 5, 12, "periodic") + "[time]\nend = 0.1\nstep = 0.02\n"
    given = [
        ["environment.diffusion_k=0.1"],
        ["environment.dephasing=0.1*eta^2"],
        ["environment.dephasing=0.1*(eta_x^2 + eta_y^2) + 0*y"],
    ]
    first, *others = (wigner.run(deck, *settings).snapshot()["w"] for settings in given)
    for other in others:
        assert np.abs(other - first).max() < 1e-13


def test_rates_that_are_not_of_lindblad_form_get_a_warning_with_a_cure(wigner):
    rates = "environment={friction_k=0.2, diffusion_k=0.1}"
    assert "raise diffusion_x to 0.025" in wigner.check("damped_cat", rates).err
    assert "Lindblad" not in wigner.check("damped_cat", rates, "environment.diffusion_x=0.025").err
    assert "Lindblad" not in wigner.check("damped_cat", rates, "physics.classical=true").err
    assert "Lindblad" not in wigner.check("damped_cat", "parameters.quanta=0").err
    assert (
        "Lindblad"
        in wigner.check("damped_cat", "parameters.quanta=0", "environment.diffusion_xk=0.002").err
    )


def test_dephasing_at_no_separation_is_a_loss_and_says_so(wigner):
    run = wigner.run("dephased_well", "environment.dephasing=0.5", "time.end=1")
    assert run.observables["mass"][-1] == pytest.approx(np.exp(-0.5), abs=1e-8)
    assert run.err.count("warning") == 1
    assert "removes particles" in run.err


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        *(
            ([f"environment.{name}=-0.1"], f"{name}: is -0.1; it must not be negative")
            for name in list(BATH)[:4]
        ),
        (["environment.dephasing=-eta^2"], "not negative everywhere"),
        (["environment.dephasing=x*eta^2"], "not negative everywhere"),
        (["environment.dephasing=1/eta^2"], "make it finite"),
        (["environment.dephasing=exp(eta) - 1 - eta"], "make it even"),
        (["environment.dephasing=t*eta^2"], "environment.dephasing"),
        (["environment.diffusion_x=1e15"], "the whole domain in one step"),
        (["environment.diffusion_xk=0.5"], "diffusion runs backwards"),
        (["method.scheme=split4"], "split4 cannot keep its fourth order with the bath"),
        (["environment={dephasing='eta^2'}", "method.scheme=split4"], "with environment.dephasing"),
        (
            ["environment.diffusion_xk=0.001", "physics.dispersion=cos(kx)"],
            'method.scheme = "adams"',
        ),
        (["boundary.x=inflow", "method.shift=spline"], "inflow boundary"),
        (["parameters.decay=10", "method.scheme=adams"], "largest stable step"),
    ],
)
def test_bad_input(wigner, settings, message):
    assert message in wigner.check("damped_cat", *settings, status=2).err
