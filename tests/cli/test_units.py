"""One problem in nano, atomic and SI units gives one answer, under the right labels."""

from typing import NamedTuple

import h5py
import numpy as np
import pytest

import wigner as package


class System(NamedTuple):
    """One nm, fs and eV in it."""

    nm: float
    fs: float
    ev: float
    labels: tuple


SYSTEMS = {
    "nano": System(1, 1, 1, ("nm", "fs", "eV")),
    "atomic": System(18.897261246, 41.341373335, 1 / 27.211386246, ("bohr", "atu", "hartree")),
    "si": System(1e-9, 1e-15, 1.602176634e-19, ("m", "s", "J")),
}


def problem(name, tables):
    nm, fs, ev, _ = SYSTEMS[name]
    return f"""
parameters = {{ nm = {nm}, fs = {fs}, eV = {ev} }}
physics = {{ units = "{name}", mass = 0.067, temperature = 300 }}
time = {{ end = "2*fs", step = "0.1*fs" }}
method.shift = "lagrange"
grid.x = {{ min = "-20*nm", max = "20*nm", cells = 40 }}
{tables}
"""


CONTACTS = """
grid.kx = { min = "-1.5/nm", max = "1.5/nm", cells = 48 }
boundary.x = "inflow"
inflow.x_min = { type = "fermi-dirac", density = "1e-3/nm^3" }
initial = { type = "expression", w = "1e-2/nm^2*exp(-(4*kx*nm)^2)" }
potential = { file = "well.csv", barrier = [{ x = ["-2*nm", "2*nm"], height = "0.1*eV" }] }
poisson = { background = "1e-3/nm^3", permittivity = 12, x_max.value = "-0.05*eV" }
collisions = { model = "relaxation", tau = "50*fs", equilibrium = "maxwellian" }
"""
DOT = """
grid.y = { min = "-20*nm", max = "20*nm", cells = 24 }
grid.kx = { min = "-1/nm", max = "1/nm", cells = 16 }
grid.ky = { min = "-1/nm", max = "1/nm", cells = 16 }
initial = { type = "eigenstate", potential = "m*(0.06/fs)^2*(x^2 + y^2)/2" }
potential.charge = [{ position = ["3*nm", 0], charge = 0.08 }]
interaction = { contact = "0.5*eV*nm^2", pair = "0.1*eV*nm/r" }
output.observables = ["variances", "angular_momentum"]
output.columns = [{ name = "mean_x_V", expression = "x" }]
"""
WELL = "x (angstrom),V (meV)\n" + "".join(f"{x},{x * x / 2e3}\n" for x in range(-500, 501, 10))


@pytest.mark.parametrize("tables", [CONTACTS, DOT], ids=["contacts", "dot"])
def test_every_system_gives_the_same_answer(wigner, tables):
    (wigner.scratch / "well.csv").write_text(WELL)
    field = ["physics.magnetic_field=5"] if tables is DOT else []
    runs = {name: wigner.run(problem(name, tables), *field) for name in SYSTEMS}
    expected = runs["nano"].snapshot()
    for name, (nm, fs, ev, _) in SYSTEMS.items():
        found = runs[name].snapshot()
        per_area = nm**2 if tables is CONTACTS else 1
        for key, scale in (("w", per_area), ("potential", 1 / ev), ("time", 1 / fs)):
            size = np.abs(expected[key]).max()
            assert np.abs(found[key] * scale - expected[key]).max() < 1e-5 * size, (name, key)
        assert len(runs[name].summary["warnings"]) == len(runs["nano"].summary["warnings"])


@pytest.mark.parametrize("name", ["atomic", "si"])
def test_the_output_is_labelled(wigner, name):
    length, time, energy = SYSTEMS[name].labels
    run = wigner.run(problem(name, DOT))
    expected = {"x": length, "kx": f"1/{length}", "density": f"{length}^-2", "potential": energy}
    with h5py.File(run.files()[-1]) as file:
        assert {key: file[key].attrs["units"].decode() for key in expected} == expected
        assert file["current_x"].attrs["units"].decode() == f"{length}^-1/{time}"
    table = package.open_run(run.folder).observables
    expected = {"time": time, "energy": energy, "variance_kx": f"{length}^-2", "mean_x_V": None}
    expected["angular_momentum_z"] = f"{energy} {time}"
    assert {key: table[key].attrs.get("units") for key in expected} == expected


@pytest.mark.parametrize(
    ("name", "table", "outcome"),
    [
        ("atomic", "x,V\n-999,2\n999,2\n", 2),
        ("atomic", "x (a.u.),V (a.u.)\n-999,2\n999,2\n", 2),
        ("atomic", "# in atomic units\n-999,2\n999,2\n", 2),
        ("si", "x,V\n-1e-7,2e-20\n1e-7,2e-20\n", 2e-20),
        ("si", "x,V\n-100,0.3\n100,0.3\n", "implausible in m"),
        ("si", "x (nm),V\n-100,0.3\n100,0.3\n", "implausible in J"),
        ("si", "# converted from eV\n-1e-7,2e-20\n1e-7,2e-20\n", "mentions"),
        ("nano", "x (a.u.),V (a.u.)\n-999,2\n999,2\n", "is not known"),
    ],
)
def test_a_table_without_units_is_in_the_decks(wigner, name, table, outcome):
    (wigner.scratch / "well.csv").write_text(table)
    text = problem(name, 'grid.kx = { min = "-1/nm", max = "1/nm", cells = 8 }')
    settings = ("potential.file=well.csv", "initial={type='expression', w=0}")
    if isinstance(outcome, str):
        assert outcome in wigner.check(text, *settings, status=2).err
    else:
        assert wigner.run(text, *settings).snapshot()["potential"] / outcome == pytest.approx(1)


def test_a_mass_in_si_may_be_in_kilograms(wigner):
    given = ("physics.mass=0.067*9.1093837015e-31", "physics.mass=0.067")
    first, second = (wigner.run(problem("si", DOT), mass).snapshot()["w"] for mass in given)
    assert np.abs(first - second).max() < 1e-9
