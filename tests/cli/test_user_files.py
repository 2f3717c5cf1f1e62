"""Potentials, doping, wave functions and decks from users' own files, through the program."""

import h5py
import numpy as np
import pytest

LINE = """
physics.mass = 1
time = { end = 1, step = 0.05 }
method.scheme = "strang"
initial = { type = "packet", center = -1.5, width = 1.5, wavevector = 1 }
[grid]
x = { min = -12, max = 12, cells = 96 }
kx = { min = -4, max = 4, cells = 64 }
"""
BUMP = 'potential.expression="0.3*exp(-x^2/4)"'


def box_deck(dimension):
    axes = "xyz"[:dimension]
    grid = "\n".join(
        f"{a} = {{ min = -3, max = 3, cells = 6 }}\nk{a} = {{ min = -2, max = 2, cells = 4 }}"
        for a in axes
    )
    return f"""
physics.mass = 1
time = {{ end = 0.2, step = 0.1 }}
method.scheme = "strang"
initial = {{ type = "expression", w = "exp(-{"-".join(f"{a}^2-k{a}^2" for a in axes)})" }}
[grid]
{grid}
"""


def write_array(path, values, axes=(), name="potential", units=None, axis_units=None):
    with h5py.File(path, "w") as file:
        file[name] = values
        if units:
            file[name].attrs["units"] = units
        for axis, coordinates in zip("xyz", axes, strict=False):
            file[axis] = coordinates
            if axis_units:
                file[axis].attrs["units"] = axis_units
    return path


def difference(a, b, name="w"):
    return abs(a[name] - b[name]).max() / abs(b[name]).max()


def bump_rows():
    """Unevenly spaced, in no order."""
    x = np.random.default_rng(1).permutation(np.sinh(np.linspace(-3.2, 3.2, 201)))
    return x, 0.3 * np.exp(-(x**2) / 4)


def test_a_tabulated_potential_acts_as_its_formula(wigner, tmp_path):
    np.savetxt(tmp_path / "v.txt", np.transpose(bump_rows()))
    exact = wigner.run(LINE, BUMP).snapshot()
    assert difference(wigner.run(LINE).snapshot(), exact) > 0.1
    for ranks in (1, 2, 3):
        tabulated = wigner.run(LINE, "potential.file=v.txt", ranks=ranks).snapshot()
        assert difference(tabulated, exact) < 1e-7
        assert difference(tabulated, exact, "potential") < 1e-7


def test_the_deck_names_the_columns_of_a_foreign_table(wigner, tmp_path):
    x, v = bump_rows()
    np.savetxt(
        tmp_path / "v.txt", np.transpose([v**2, v * 1e3, x / 1e3]), header="Güte Höhe (K) Ort"
    )
    settings = [LINE, "potential.file=v.txt"]
    found = wigner.run(*settings, 'potential.columns=["", "V (meV)", "x (um)"]').snapshot()
    assert difference(found, wigner.run(LINE, BUMP).snapshot(), "potential") < 1e-7
    for columns, words in [
        (["V (meV)", "x (um)"], "has 2 entries"),
        (["", "V", "x (um)"], "no unit"),
        (["", "", "x (um)"], "lacks V"),
        (["doping (cm-3)", "V (meV)", "x (um)"], "no use for"),
    ]:
        assert words in wigner.check(*settings, f"potential.columns={columns}", status=2).err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_spreadsheet_export_gives_the_clean_result(wigner, tmp_path, encoding):
    rows = [f"{v * 1e3:.15E};{x / 1e3:.15E}" for x, v in zip(*bump_rows(), strict=True)]
    text = "\r\n".join(["Barrière;", ";", "V [meV];x (µm)", *rows]).replace(".", ",")
    (tmp_path / "v.csv").write_bytes(text.replace("-", "–").encode(encoding))
    np.savetxt(tmp_path / "v.txt", np.transpose(bump_rows()))
    clean = wigner.run(LINE, "potential.file=v.txt").snapshot()
    assert difference(wigner.run(LINE, "potential.file=v.csv").snapshot(), clean) < 1e-12


def test_a_short_table_is_flat_between_its_steps_and_beyond_its_ends(wigner, tmp_path):
    (tmp_path / "v.txt").write_text("-5 0\n-1.01 0\n-1 0.3\n1 0.3\n1.01 0.1\n5 0.1\n")
    last = wigner.run(LINE, "potential.file=v.txt").snapshot()
    expected = np.select([last["x"] < -1, last["x"] <= 1], [0, 0.3], 0.1)
    assert last["potential"] == pytest.approx(expected, abs=1e-14)


@pytest.mark.parametrize("dimension", [2, 3])
def test_an_hdf5_array_acts_as_its_formula(wigner, tmp_path, dimension):
    formula = "0.1*sin(0.4*x + 0.3*y" + (" - 0.2*z)" if dimension == 3 else ")")
    axes = [np.linspace(-7, 7, 57), np.sinh(np.linspace(2.7, -2.7, 71)), np.linspace(-7, 7, 31)]
    axes = axes[:dimension]
    phase = sum(q * a for q, a in zip([0.4, 0.3, -0.2], np.ix_(*axes), strict=False))
    angstroms = [10 * axis for axis in axes]
    write_array(tmp_path / "v.h5", 100 * np.sin(phase), angstroms, "V", "meV", "Å")
    exact = wigner.run(box_deck(dimension), f'potential.expression="{formula}"').snapshot()
    for ranks in (1, dimension):
        sampled = wigner.run(box_deck(dimension), "potential.file=v.h5", ranks=ranks).snapshot()
        assert difference(sampled, exact, "potential") < 1e-6
        assert difference(sampled, exact) < 1e-6


def test_an_array_without_axes_lies_on_the_grid(wigner, tmp_path):
    values = np.random.default_rng(2).random((7, 7))
    write_array(tmp_path / "v.h5", values)
    last = wigner.run(box_deck(2), "potential.file=v.h5").snapshot()
    assert last["potential"] == pytest.approx(values, abs=1e-14)
    snapshot = next(tmp_path.glob("run*/snapshot_*.h5"))
    again = wigner.run(box_deck(2), f'potential.file="{snapshot}"').snapshot()
    assert difference(again, last) < 1e-13


@pytest.mark.parametrize(
    ("x_name", "name", "owner", "attribute"),
    [
        ("x", "potential", "potential", "UNITS"),
        ("x", "potential", "/", "units"),
        ("X", "V_meV", None, None),
        ("x_nm", "potential", "/", "energy_unit"),
        ("data/x", "data/potential", "data", "units"),
    ],
)
def test_an_array_finds_its_units_and_coordinates(wigner, tmp_path, x_name, name, owner, attribute):
    with h5py.File(tmp_path / "v.h5", "w") as file:
        file[x_name] = np.linspace(-6, 6, 97)  # as many as the grid has nodes
        file[name] = 50 * file[x_name][()]
        if owner:
            file[owner].attrs[attribute] = "meV"
    chosen = [f'potential.dataset="{name}"'] if "/" in name else []
    last = wigner.run(LINE, "potential.file=v.h5", *chosen).snapshot()
    assert last["potential"] == pytest.approx(0.05 * last["x"].clip(-6, 6), abs=1e-12)


def test_check_and_run_say_once_what_they_read(wigner, tmp_path):
    (tmp_path / "v.txt").write_text("x V_meV\n-10 100\n0 300\n10 200\n")
    line = "v.txt: 3 rows; x is column 1 in nm, -10 to 10; V is column 2 in meV, 100 to 300\n"
    assert wigner.check(LINE, "potential.file=v.txt").out.count(line) == 1
    assert wigner.run(LINE, "potential.file=v.txt", ranks=2).out.count(line) == 1


def transpose_by_scales(file):
    for dimension, axis in enumerate("yx"):
        file[axis].make_scale(axis)
        file["potential"].dims[dimension].attach_scale(file[axis])


def transpose_by_labels(file):
    file["potential"].dims[0].label = "y"


def replacing(name, values):
    def replace(file):
        del file[name]
        file[name] = values

    return replace


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (transpose_by_scales, "transpose"),
        (transpose_by_labels, "transpose"),
        (replacing("potential", np.ones((5, 4))), "shape (5, 4)"),
        (replacing("potential", np.ones(5)), "needs 2 axes"),
        (replacing("potential", np.full((5, 5), np.nan)), "NaN"),
        (replacing("potential", np.ones((5, 5), complex)), "v.h5"),
        (replacing("x", [0, 2, 1, 3, 4]), "strictly rising"),
        (replacing("x", np.arange(5) * 1e-9), "implausible in nm"),
        (lambda file: file["potential"].attrs.create("units", "V"), "voltage"),
        (lambda file: file["potential"].attrs.create("scale_factor", 0.01), "packed"),
        (lambda file: file.attrs.create("units", "atomic"), "'atomic' is not known"),
        (lambda file: file["potential"].attrs.update(units="eV", UNIT="meV"), "keep one"),
        (lambda file: file.move("x", "position"), "rename it to x"),
    ],
)
def test_a_doubtful_array_is_refused(wigner, tmp_path, spoil, message):
    path = write_array(tmp_path / "v.h5", np.ones((5, 5)), [np.arange(5.0)] * 2)
    with h5py.File(path, "r+") as file:
        spoil(file)
    error = wigner.check(box_deck(2), "potential.file=v.h5", status=2).err
    assert message in error
    assert error.count("\n") == 1


def test_doping_files_act_as_their_formula(wigner, tmp_path):
    x = np.linspace(-12, 12, 301)
    per_cm3 = 1e18 * (1 + np.tanh(x))
    np.savetxt(tmp_path / "n.txt", np.c_[x, per_cm3], header="x (nm) doping (cm^-3)")
    write_array(tmp_path / "n.h5", per_cm3, [x], "doping", "cm^-3")
    deck = (LINE, "poisson.permittivity=100")
    exact = wigner.run(*deck, 'poisson.background="1e-3*(1 + tanh(x))"').snapshot()
    assert difference(wigner.run(*deck).snapshot(), exact, "potential") > 1e-3
    for name in ("n.txt", "n.h5"):
        from_file = wigner.run(*deck, f"poisson.background_file={name}").snapshot()
        assert difference(from_file, exact, "potential") < 1e-8

    np.savetxt(tmp_path / "n.txt", np.c_[x, per_cm3])
    write_array(tmp_path / "n.h5", per_cm3, [x], "doping")
    for name in ("n.txt", "n.h5"):
        assert "cm^-3" in wigner.check(*deck, f"poisson.background_file={name}", status=2).err


def test_a_tabulated_wave_function_gives_its_wigner_function(wigner, tmp_path):
    x = np.linspace(-14, 14, 1401)
    psi = 7 * x * np.exp(-(x**2) / 4 + 0.5j * x)  # an oscillator's first excited state, moving
    np.savetxt(tmp_path / "psi.txt", np.c_[x, psi.imag, psi.real], header="x Im(psi) Re(psi)")
    deck = LINE.replace(LINE.splitlines()[4], 'initial = {type="wavefunction", file="psi.txt"}')
    for ranks in (1, 3):
        first = wigner.run(deck, "output.every=1", ranks=ranks).snapshot(0)
        energy = first["x"] ** 2 / 2 + 2 * (first["kx"][:, None] - 0.5) ** 2
        assert abs(first["w"] - 2 * (2 * energy - 1) * np.exp(-energy)).max() < 1e-6


def test_paths_are_relative_to_the_deck(wigner, tmp_path):
    folder = tmp_path / "Ann’s runs"
    folder.mkdir()
    (folder / "1d2 – v.txt").write_text("0 0.25\n1 0.25\n")
    (tmp_path / "1d2 – v.txt").write_text("0 9\n1 9\n")
    deck = folder / "deck.toml"
    deck.write_text(LINE + '[potential]\nfile = "1d2 – v.txt"\n')
    run = wigner.run(deck)
    assert run.snapshot()["potential"] == pytest.approx(0.25)
    assert wigner.run(run.folder / "deck.toml").snapshot()["potential"] == pytest.approx(0.25)


def test_a_bad_row_is_reported_once_with_its_line(wigner, tmp_path):
    (tmp_path / "v.csv").write_text("x;V\n0;1\n1,234;2\n")
    run = wigner.run(LINE, "potential.file=v.csv", ranks=2, status=2)
    assert run.err.count("v.csv:3: '1,234' could be") == 1
    assert not run.folder.exists()


def test_files_past_the_limits_are_refused_unread(wigner, tmp_path):
    for name in ("v.txt", "deck.toml"):
        with open(tmp_path / name, "wb") as file:
            file.truncate(1 << 33)
    assert "limit of 64 MiB" in wigner.check(LINE, "potential.file=v.txt", status=2).err
    assert "limit of 1 MiB" in wigner.check(tmp_path / "deck.toml", status=2).err
    with h5py.File(tmp_path / "v.h5", "w") as file:
        file.create_dataset("potential", (10**6, 10**6), float, chunks=(8, 8))
    assert "at most" in wigner.check(box_deck(2), "potential.file=v.h5", status=2).err
    nested = "(" * 60 + "x" + ")" * 60
    assert "50" in wigner.check(LINE, f'potential.expression="{nested}"', status=2).err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_deck_from_a_word_processor_gives_the_clean_result(wigner, tmp_path, encoding):
    clean = LINE + '[potential]\nexpression = "3e-1*exp(-x^2/4)"\n'
    typed = "# Barrière, 0,3 eV" + clean.replace("0.05", "5.D-2").replace("3e-1", "3d-1")
    typed = typed.replace('= "', "= “").replace('"', "”").replace("-", "–").replace(" =", "\xa0=")
    deck = tmp_path / "typed.toml"
    deck.write_bytes(typed.replace("\n", "\r\n").encode(encoding))
    assert difference(wigner.run(deck).snapshot(), wigner.run(clean).snapshot()) == 0


def test_a_decimal_comma_in_a_deck_is_refused_with_its_line(wigner):
    error = wigner.check(LINE.replace("0.05", "0,05"), status=2).err
    assert ".toml:3: '0,05'" in error
