"""The Wigner–Poisson system against linear theory, conservation laws and a Hartree solver.

Run with -s to see the measured figures.
"""

from concurrent.futures import ThreadPoolExecutor

import h5py
import numpy as np
import pytest
from scipy import constants


def maxwellian(v):
    return np.exp(-(v**2) / 2) / np.sqrt(2 * np.pi)


def two_streams(v):
    return v**2 * maxwellian(v)


def lindhard_root(profile, hbar, guess, q=0.5):
    """A zero of the dielectric function. Landau's contour runs below the pole, at Im v = -1."""
    v, dv = np.linspace(-14, 14, 1401, retstep=True)
    v = v - 1j
    slope = (profile(v + hbar * q / 2) - profile(v - hbar * q / 2)) / (hbar * q)
    omega = guess
    for _ in range(30):
        dielectric = 1 - np.sum(slope / (v - omega / q)) * dv / q**2
        omega -= dielectric / (-np.sum(slope / (v - omega / q) ** 2) * dv / q**3)
    assert abs(dielectric) < 1e-10
    return omega


def damped_wave(table, start):
    """ω of a standing wave, by Prony's method: its energy is a sum of three exponentials."""
    late = table[table["time"] >= start]
    stride = round(0.4 / (late["time"][1] - late["time"][0]))
    time, energy = late["time"][::stride], late["field_energy"][::stride]
    past = np.column_stack([energy[2:-1], energy[1:-2], energy[:-3]])
    size = past.sum(axis=1)
    recurrence = np.linalg.lstsq(past / size[:, None], energy[3:] / size, rcond=None)[0]
    factor = max(np.roots([1, *-recurrence]), key=np.imag)
    exponent = np.log(factor) / (2 * (time[1] - time[0]))
    return exponent.imag + 1j * exponent.real


def assert_landau_rates(measured, hbar):
    exact = lindhard_root(maxwellian, hbar, 1.4 - 0.15j)
    print(f"\nhbar {hbar}: {measured:.5f}, theory {exact:.5f}")
    assert measured.real == pytest.approx(exact.real, rel=2e-3)
    assert measured.imag == pytest.approx(exact.imag, rel=5e-3)


def plane_wave_deck(wavevector, x_cells, k_cells, k_max):
    """A Maxwellian plasma with one period of a small density wave along each axis."""
    axes = dict(zip("xyz", wavevector, strict=False))
    grid = "\n".join(
        f'{a} = {{ min = 0, max = "2*pi/{q}", cells = {x_cells} }}\n'
        f"k{a} = {{ min = {-k_max}, max = {k_max}, cells = {k_cells} }}"
        for a, q in axes.items()
    )
    boundary = "\n".join(f'{a} = "periodic"' for a in axes)
    profile = "*".join(f"sqrt(2*pi)*exp(-k{a}^2/2)" for a in axes)
    phase = "+".join(f"{q}*{a}" for a, q in axes.items())
    return f"""
physics = {{ units = "scaled", hbar = 1 }}
method = {{ shift = "fourier", scheme = "strang" }}
initial = {{ type = "expression", w = "{profile}*(1 + 1e-4*cos({phase}))" }}
poisson.background = 1
output.w = false
[grid]
{grid}
[boundary]
{boundary}
"""


# One packet between plates, repelling itself, under a bias that changes with time.
BOUNDED = """
physics = { units = "scaled", hbar = 1 }
time = { end = 1.6, step = 0.02 }
method = { shift = "lagrange", points = 12 }
initial = { type = "packet", center = -1, width = 1, wavevector = 1 }
[grid]
x = { min = -12, max = 12, cells = 240 }
kx = { min = -8, max = 8, cells = 96 }
[poisson]
permittivity = 0.5
x_min = { type = "neumann", value = 0.8 }
x_max = { value = "-3*sin(2*t)" }
"""
BIASED = ('poisson.x_min.type="dirichlet"', "poisson.x_min.value=0")
STRONG_WAVE = (
    'initial.w="sqrt(2*pi)*exp(-kx^2/2)*(1 + 0.4*cos(x/2))"',
    "grid.kx.cells=128",
    "time.end=3.2",
)
ORDERS = [("adams", 3), ("strang", 2)]


@pytest.mark.parametrize("hbar", [0.01, 1, 2])
def test_landau_damping_follows_the_lindhard_root(wigner, hbar):
    run = wigner.run("landau", f"physics.hbar={hbar}")
    assert_landau_rates(damped_wave(run.observables, start=12), hbar)


@pytest.mark.parametrize("hbar", [0.01, 1])
def test_two_streams_grow_at_the_linear_rate(wigner, hbar):
    linear = ("parameters.seed=1e-8", "grid.x.cells=16", "output.every=40")
    table = wigner.run("two_stream", f"physics.hbar={hbar}", *linear).observables
    late = table[table["time"] >= 30]
    growth = np.polyfit(late["time"], np.log(late["field_energy"]), 1)[0] / 2
    exact = lindhard_root(two_streams, hbar, 0.25j).imag
    print(f"\nhbar {hbar}: growth {growth:.5f}, theory {exact:.5f}")
    assert growth == pytest.approx(exact, rel=1e-3)


def test_an_oblique_wave_in_two_dimensions_damps_alike(wigner):
    run = wigner.run(plane_wave_deck([0.3, 0.4], 6, 48, 7), "time.end=24", "time.step=0.05")
    assert_landau_rates(damped_wave(run.observables, start=12), hbar=1)


def test_an_oblique_wave_in_three_dimensions_follows_the_one_dimensional_one(wigner):
    def decay(deck):
        energy = wigner.run(deck, "time.end=4", "time.step=0.2").observables["field_energy"]
        return energy / energy[0]

    line = decay(plane_wave_deck([0.5], 16, 128, 8))
    space = decay(plane_wave_deck([1 / 6, 1 / 3, 1 / 3], 4, 20, 6))
    print(f"\nlargest difference {abs(space - line).max():.1e}")
    assert line.min() < 0.05
    assert abs(space - line).max() < 1e-5


@pytest.mark.parametrize(("scheme", "order"), ORDERS)
def test_total_energy_is_conserved_to_the_order_of_the_scheme(wigner, scheme, order):
    drifts = []
    for step in (0.02, 0.01):
        run = wigner.run("landau", *STRONG_WAVE, f"method.scheme={scheme}", f"time.step={step}")
        table = run.observables
        drifts.append(abs(table["energy"] / table["energy"][0] - 1).max())
        assert np.ptp(table["field_energy"]) > 0.1 * table["energy"][0]
    print(f"\n{scheme}: drift {drifts[0]:.1e}, order {np.log2(drifts[0] / drifts[1]):.2f}")
    assert np.log2(drifts[0] / drifts[1]) == pytest.approx(order, abs=0.2)


@pytest.mark.parametrize(("scheme", "order"), ORDERS)
@pytest.mark.parametrize("domain", ["periodic", "bounded"])
def test_the_coupling_keeps_the_order_in_time(wigner, domain, scheme, order):
    deck = ("landau", *STRONG_WAVE) if domain == "periodic" else (BOUNDED, *BIASED)
    longest = 0.02 if scheme == "adams" else 0.2
    w = [
        wigner.run(*deck, f"method.scheme={scheme}", f"time.step={longest / parts}").snapshot()["w"]
        for parts in (1, 2, 4)
    ]
    measured = np.log2(abs(w[0] - w[1]).max() / abs(w[1] - w[2]).max())
    print(f"\n{domain} {scheme}: order {measured:.2f}")
    assert measured == pytest.approx(order, abs=0.2)


def hartree_density(x, end):
    """BOUNDED by a split-step Schrödinger solver, with Poisson's equation integrated twice."""
    fine, h = np.linspace(x[0], x[-1], 8 * (len(x) - 1) + 1, retstep=True)
    psi = (2 * np.pi) ** -0.25 * np.exp(-((fine + 1) ** 2) / 4 + 1j * fine)
    steps = 400
    step = end / steps
    drift = np.exp(-0.25j * step * (2 * np.pi * np.fft.fftfreq(len(fine), h)) ** 2)

    def integral(values):
        return h * (np.cumsum(values) - (values + values[0]) / 2)

    for _ in range(steps):
        psi = np.fft.ifft(drift * np.fft.fft(psi))
        potential = integral(0.8 - integral(abs(psi) ** 2) / 0.5)
        psi = np.fft.ifft(drift * np.fft.fft(psi * np.exp(-1j * step * potential)))
    return abs(psi[::8]) ** 2


def test_a_packet_between_plates_follows_the_hartree_equation(wigner):
    errors = []
    for cells in (120, 240):
        last = wigner.run(BOUNDED, f"grid.x.cells={cells}", "time.step=0.01").snapshot()
        exact = hartree_density(last["x"], 1.6)
        errors.append(abs(last["density"] - exact).max() / exact.max())
    print(f"\nerror {errors[1]:.1e}, order {np.log2(errors[0] / errors[1]):.2f}")
    assert errors[1] < 1e-3
    assert np.log2(errors[0] / errors[1]) == pytest.approx(2, abs=0.2)
    assert last["potential"][-1] == pytest.approx(-3 * np.sin(3.2), abs=1e-12)


def bounded_deck(cells, k_cells):
    """Enough nodes for three ranks to share the multigrid solve."""
    axes = "xyz"[: len(cells)]
    grid = "\n".join(
        f"{a} = {{ min = -6, max = 6, cells = {n} }}\n"
        f"k{a} = {{ min = -2, max = 2, cells = {k_cells} }}"
        for a, n in zip(axes, cells, strict=True)
    )
    return f"""
physics = {{ units = "scaled", hbar = 1 }}
time = {{ end = 0.1, step = 0.05 }}
method.scheme = "strang"
boundary.y = "periodic"
initial = {{ type = "expression", w = "exp(-{"-".join(f"{a}^2/3-k{a}^2" for a in axes)})" }}
poisson = {{ permittivity = "2 + tanh(x + y)", x_min = {{ type = "neumann", value = 0.1 }} }}
[grid]
{grid}
"""


@pytest.mark.parametrize(
    "deck",
    [
        pytest.param(("landau", *STRONG_WAVE, "time.end=0.4"), id="periodic"),
        pytest.param((BOUNDED, "time.end=0.2"), id="bounded"),
        pytest.param((bounded_deck([79, 77], 5),), id="2D"),
        pytest.param((bounded_deck([18, 19, 17], 4),), id="3D"),
    ],
)
def test_ranks_agree(wigner, deck):
    alone = wigner.run(*deck).snapshot()
    for ranks in (2, 3):
        shared = wigner.run(*deck, ranks=ranks).snapshot()
        for name in ("w", "potential"):
            assert abs(shared[name] - alone[name]).max() < 1e-12 * abs(alone[name]).max()


@pytest.mark.parametrize(
    ("deck", "ranks"), [(BOUNDED, 1), (bounded_deck([79, 77], 4), 3)], ids=["1D", "2D"]
)
def test_an_unconverged_solve_fails_the_run(wigner, deck, ranks):
    run = wigner.run(deck, "-ksp_max_it", 1, ranks=ranks, status=1)
    assert run.err.count("the Poisson solve did not converge") == 1
    assert run.summary["status"] == "failed"
    assert not run.files()


def test_a_petsc_error_on_the_root_alone_ends_every_rank(wigner):
    deck = wigner.deck(bounded_deck([79, 77], 4))

    def fail(ranks):
        words = ["-ksp_monitor", "ascii:missing/log.txt"]
        folder = wigner.scratch / f"ranks{ranks}"
        return wigner.run(deck, *words, folder=folder, ranks=ranks, status=2, timeout=120)

    # Together, since the root waits ten seconds for the others.
    with ThreadPoolExecutor() as pool:
        for run in pool.map(fail, (1, 2, 3)):
            assert run.err.count("Check the PETSc options") == 1


RING = """
physics.mass = 0.067
time = { end = 0.01, step = 0.01 }
boundary.x = "periodic"
initial = { type = "expression", w = "1e-3*exp(-kx^2)" }
[grid]
x = { min = 0, max = 10, cells = 40 }
kx = { min = -6, max = 6, cells = 32 }
[poisson]
"""


def test_a_layer_on_a_ring_has_the_same_field_anywhere(wigner):
    runs = [
        wigner.run(RING, f"poisson.layers=[{{x=[{x},{x + 2}],background=1e-3}}]") for x in (0, 4, 8)
    ]
    first, middle, last = (run.observables["field_energy"][0] for run in runs)
    assert [first, last] == pytest.approx([middle, middle], rel=1e-10)
    assert not any("outside the domain" in run.err for run in runs)
    outside = wigner.check(RING, "poisson.layers=[{x=[10,12],background=1e-3}]").err
    assert "poisson.layers[0].x" in outside and "outside the domain" in outside


def test_snapshots_count_the_charge_per_volume(wigner):
    with h5py.File(wigner.run(RING).files()[0]) as file:
        assert "-3" in str(file["density"].attrs["units"])


def test_petsc_options_are_used_or_refused(wigner):
    run = wigner.run(BOUNDED, "time.end=0.02", "-pc_type", "cholesky", "-ksp_view")
    assert "type: cholesky" in run.out
    assert "-ksp_maxit" in wigner.run(BOUNDED, "-ksp_maxit", 1, status=2).err
    assert "solved by FFT" in wigner.run("landau", "-ksp_max_it", 1, status=2).err


def test_layers_in_nanometres_follow_gauss_law(wigner):
    """A sheet of donors beside a dielectric, with interfaces between the nodes and no electrons."""
    deck = """
physics.mass = 0.067
time = { end = 0.01, step = 0.01 }
initial = { type = "expression", w = "1e-30*exp(-kx^2)" }
[grid]
x = { min = 0, max = 30, cells = 300 }
kx = { min = -4, max = 4, cells = 16 }
[poisson]
permittivity = 12.9
layers = [{ x = [0, 10.03], background = 1e-3 }, { x = [20.07, 30], permittivity = 3.9 }]
x_min.type = "neumann"
"""
    flux = constants.e / constants.epsilon_0 * 1e9 * 1e-3 * 10.03
    drop = flux * ((20.07 - 10.03 / 2) / 12.9 + (30 - 20.07) / 3.9)
    assert wigner.run(deck).snapshot()["potential"][0] == pytest.approx(-drop, rel=2e-5)


@pytest.mark.parametrize("ranks", [1, 2])
def test_petsc_prints_its_log_and_the_run_ends(wigner, ranks):
    run = wigner.run(BOUNDED, "time.end=0.02", "-log_view", ranks=ranks, timeout=60)
    assert "KSPSolve" in run.out
