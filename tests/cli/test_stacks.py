"""Growth sheets: materials, grades, groups, files, and all that can be wrong with them."""

import csv
import re

import pytest
from device_results import iv, rows
from stack_reference import TWO_MASS

SHEET = """\
Layer,Material,Thickness (nm),Doping (cm-3)
emitter,GaAs,40,2e18
barrier,Al0.3Ga0.7As,2.8,
well,GaAs,4.5,
barrier,Al0.3Ga0.7As,2.8,
collector,GaAs,40,2e18
"""
CONTACT, WELL, BARRIER = (
    "thickness=35, doping_cm3=2e18",
    "thickness=4.5",
    "thickness=2.8, band_offset=0.3",
)
CORE = [BARRIER, WELL, BARRIER]


def deck(layers, temperature=300, mass=None, more=""):
    listed = "".join(f"  {{ {row} }},\n" for row in layers)
    return (
        f"[physics]\ntemperature = {temperature}\n{f'mass = {mass}' if mass else ''}\n"
        f"[device]\nsolver = 'coherent'\nbias = [0.14, 0.24]\n{more}\nlayers = [\n{listed}]\n"
    )


def named(outer, *inner, **options):
    contact = f"material='{outer}', thickness=30, doping_cm3=2e18"
    return deck([contact, *inner, contact], **options)


def sheet_deck(wigner, content, more=""):
    path = wigner.fresh_path("sheet", ".csv")
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    start = "[physics]\ntemperature=300\n[device]\nsolver='coherent'\nbias=0.1\n"
    return f"{start}layers_file='{path.name}'\n{more}"


def layers_of(wigner, text, *settings):
    folder = iv(wigner, text, "device.bias=0", "device.self_consistent=false", *settings).folder
    with (folder / "layers.csv").open() as file:
        return [
            {
                key: value if key in ("name", "material", "role") else float(value)
                for key, value in row.items()
            }
            for row in csv.DictReader(file)
        ]


def understood(wigner, text, **options):
    result = wigner.check(text, **options)
    return [line for line in result.out.splitlines() if ".csv" not in line]


def currents(wigner, text, *settings):
    result = iv(wigner, text, *settings)
    return rows(result)["current_A_per_cm2"], result.summary["warnings"]


@pytest.mark.parametrize(
    "layers",
    [
        ["thickness=15, doping_cm3=2e18", "thickness=20, doping_cm3=2e18", *CORE, CONTACT, CONTACT],
        [
            "thickness=10, doping_cm3=5e18",
            "thickness=25, doping_cm3=2e18",
            *CORE,
            CONTACT,
            "thickness=500, doping_cm3=1e19, band_offset=-0.2",
        ],
        [CONTACT, BARRIER, "thickness=2", "thickness=2.5, name='well'", BARRIER, CONTACT],
        [f"thickness=35, fermi_level={TWO_MASS.fermi_levels[0]}", *CORE, CONTACT],
    ],
    ids=["split contacts", "caps", "split well", "Fermi level"],
)
def test_the_answer_depends_on_the_device_alone(wigner, layers):
    found, warnings = currents(wigner, deck(layers, mass=0.067))
    assert found == pytest.approx(
        currents(wigner, deck([CONTACT, *CORE, CONTACT], mass=0.067))[0], rel=1e-3
    )
    assert not warnings


def test_thick_contacts_and_caps_leave_a_coupled_diode_alone(wigner):
    thick = ["thickness=50, doping_cm3=1e19", "thickness=5000, doping_cm3=2e18"]
    thin, capped = (
        currents(
            wigner, deck([*outer, *CORE, *outer[::-1]], mass=0.067), "device.self_consistent=true"
        )[0]
        for outer in ([CONTACT], thick)
    )
    assert capped == pytest.approx(thin, rel=1e-4)


@pytest.mark.parametrize(
    "extra",
    [
        "thickness=50, doping_cm3=1e17",
        "thickness=400, doping_cm3=1e17",
        "thickness=3, sheet_charge_cm2=1e12",
        "thickness=5, acceptors_cm3=1e18",
    ],
)
def test_a_linear_drop_warns_of_the_charge_that_it_ignores(wigner, extra):
    text = deck([CONTACT, extra, *CORE, CONTACT], mass=0.067)
    (warning,) = wigner.check(text).err.splitlines()
    assert "layer 2" in warning and "device.self_consistent = true" in warning
    assert not wigner.check(text, "device.self_consistent=true").err


def test_pieces_of_a_grade_and_repeated_groups_are_the_rows_that_they_stand_for(wigner):
    def grade(thickness, start, end):
        return f"thickness={thickness}, material='{start}', material_to='{end}'"

    whole = named("GaAs", grade(9, "GaAs", "Al0.3Ga0.7As"))
    pieces = named(
        "GaAs", grade(3, "GaAs", "Al0.1Ga0.9As"), grade(6, "Al0.1Ga0.9As", "Al0.3Ga0.7As")
    )
    assert understood(wigner, pieces) == understood(wigner, whole)
    plain = understood(wigner, deck([CONTACT, *[BARRIER, WELL] * 3, CONTACT], mass=0.067))
    for first, second in (("repeat=3", "repeat=3"), ("group='a', repeat=3", "group='a'")):
        group = [f"{BARRIER}, {first}", f"{WELL}, {second}"]
        assert understood(wigner, deck([CONTACT, *group, CONTACT], mass=0.067)) == plain


@pytest.mark.parametrize(
    ("outer", "inner", "temperature", "offset", "mass"),
    [
        # The offsets and masses that textbooks quote.
        ("GaAs", "Al0.3Ga0.7As", 300, 0.25, 0.092),
        ("In0.53Ga0.47As", "In0.52Al0.48As", 4, 0.52, 0.073),
        ("Ga0.47In0.53As", "InP", 4, 0.26, 0.0795),
        ("GaN", "AlN", 300, 1.9, 0.32),
    ],
)
def test_materials_have_their_known_offsets(wigner, outer, inner, temperature, offset, mass):
    text = named(outer, f"material='{inner}', thickness=2", temperature=temperature)
    contact, barrier, _ = layers_of(wigner, text)
    assert contact["band_offset_eV"] == 0
    assert barrier["band_offset_eV"] == pytest.approx(offset, rel=0.06)
    assert barrier["mass"] == pytest.approx(mass, rel=0.02)


def test_temperature_and_strain_move_the_band_edge(wigner):
    def offset(*settings):
        return layers_of(wigner, named("GaAs", "material='InAs', thickness=1"), *settings)[1][
            "band_offset_eV"
        ]

    relaxed = offset("device.substrate=none")
    shrinking = 5.405e-4 * 300**2 / 504 - 2.76e-4 * 300**2 / 393
    assert relaxed - offset("device.substrate=none", "physics.temperature=1") == pytest.approx(
        shrinking, abs=1e-5
    )
    squeeze = 2 * (5.65325 / 6.0583 - 1) * (1 - 45.26 / 83.29)
    assert offset() - relaxed == pytest.approx(-5.08 * squeeze)
    assert offset("device.layers[1].strain=0") == relaxed


def test_nitrides_carry_their_polarisation_charge(wigner):
    text = named("GaN", "material='AlN', thickness=2")
    strain = 3.189 / 3.112 - 1
    per_cm2 = (0.056 + 2 * strain * (0.5361 + 1.5606 * 108 / 373)) / 1.602176634e-15
    for setting, sign in (("device.c_axis=right", 1), ("device.c_axis=left", -1)):
        sheets = [row["sheet_charge_cm2"] for row in layers_of(wigner, text, setting)]
        assert sheets == pytest.approx([0, sign * per_cm2, -sign * per_cm2])
    # A grade spreads the same charge through its thickness.
    graded = named("GaN", "material='GaN', material_to='Al0.02Ga0.98N', thickness=10")
    _, grade, last = layers_of(wigner, graded)
    assert grade["sheet_charge_cm2"] == 0
    assert grade["doping_cm3"] * 1e-6 == pytest.approx(-last["sheet_charge_cm2"], rel=0.02)


def test_any_figure_can_be_overridden_and_the_table_extended(wigner):
    own = "material='AlAs', thickness=2, band_offset=0.9, mass=0.1, permittivity=9"
    barrier = layers_of(wigner, named("GaAs", own))[1]
    assert [barrier[key] for key in ("band_offset_eV", "mass", "permittivity")] == [0.9, 0.1, 9]

    path = wigner.fresh_path("materials", ".toml")
    path.write_text(
        "[sources]\nmine='made up'\n[GaAs.mine]\nmass=0.06\n[GaP]\ncrystal='zincblende'\n"
        "[GaP.mine]\nlattice=0.565325\nvalence_edge=-1\ngap=2\nmass=0.1\npermittivity=11\n"
        "c_across=60\nc_along=140\n"
        "[GaAsP]\nof=['GaAs','GaP']\n"
    )
    text = named(
        "GaAs", "material='GaAs0.5P0.5', thickness=2", more=f"materials_file='{path.name}'"
    )
    assert [row["mass"] for row in layers_of(wigner, text)] == pytest.approx([0.06, 0.08, 0.06])
    assert "made up" in wigner.call("materials", "GaP", "--file", path).out
    path.write_text("[GaAs]\nmass = 0.06\n")
    assert re.search(r"toml:2: .*needs a source", wigner.check(text, status=2).err)


def test_every_figure_is_printed_with_its_source(wigner):
    overview = wigner.call("materials").out
    for name in [
        "GaAs",
        "AlAs",
        "InAs",
        "InP",
        "AlGaAs",
        "InGaAs",
        "InAlAs",
        "GaN",
        "AlN",
        "AlGaN",
    ]:
        assert name in overview
    figures, sources = wigner.call("materials", "Al0.3Ga0.7N").out.split("sources:")
    cited = set(re.findall(r"^  \w+ +[-\d.e]+ +(\w+)", figures, re.MULTILINE))
    assert cited == set(re.findall(r"^  (\w+):", sources, re.MULTILINE)) != set()
    assert "Choose from" in wigner.call("materials", "Si", status=2).err


def test_named_materials_are_self_consistent_and_warn_of_a_lower_valley(wigner):
    text = named("GaAs", "material='Al0.3Ga0.7As', thickness=3")
    result = iv(wigner, text, "device.bias=0")
    assert "self_consistent = true" in (result.folder / "deck.toml").read_text()
    assert not result.err
    (warning,) = wigner.check(text, "device.layers[1].material=AlAs").err.splitlines()
    assert "X valley of AlAs" in warning


SAVED = {
    "semicolons": SHEET.replace(",", ";").replace("2.8", "2,8").replace("4.5", "4,5"),
    "UTF-16 with tabs": SHEET.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "title, gap and total": f"\ufeffWafer 12,,,\n,,,\n{SHEET}Total,,90.1,\n",
    "keys": SHEET.replace(SHEET.split("\n")[0], "name,material,thickness,doping_cm3"),
    "other units": SHEET.replace("(nm)", "(Å)")
    .replace("40", "400")
    .replace("2.8", "28")
    .replace("4.5", "45")
    .replace("(cm-3)", "(10^18 cm⁻³)")
    .replace("2e18", "2")
    .encode(),
    "a row of units": SHEET.replace(" (nm)", "").replace(" (cm-3)", "\n,,nm,cm^-3"),
    "words for no doping": SHEET.replace("2.8,", "2.8,undoped").replace("4.5,", "4.5,—"),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_sheet_as_it_was_saved_is_the_clean_one(wigner, form):
    assert understood(wigner, sheet_deck(wigner, SAVED[form])) == understood(
        wigner, sheet_deck(wigner, SHEET)
    )


def test_a_sheet_is_the_decks_layers_on_any_ranks_and_under_any_header(wigner):
    cells = [line.split(",") for line in SHEET.splitlines()[1:]]
    typed = [
        f"name='{n}', material='{m}', thickness={t}, doping_cm3={d or 0}" for n, m, t, d in cells
    ]
    expected = understood(wigner, deck(typed).replace("[0.14, 0.24]", "0.1"))
    assert understood(wigner, sheet_deck(wigner, SHEET), ranks=3, timeout=120) == expected
    foreign = "Schicht,Stoff,Dicke,Dotierung,Zeit\n" + "".join(
        ",".join([*row, "12"]) + "\n" for row in cells
    )
    columns = "layers_columns = ['name', 'material', 'thickness (nm)', 'doping_cm3', '']"
    assert understood(wigner, sheet_deck(wigner, foreign, columns)) == expected


def test_a_restart_notices_a_changed_sheet(wigner):
    text = sheet_deck(wigner, SHEET, "self_consistent=false")
    folder = iv(wigner, text).folder
    next(wigner.scratch.glob("sheet*.csv")).write_text(SHEET.replace("4.5", "5"))
    assert "device.layers_file" in iv(wigner, text, "--restart", folder=folder, status=2).err


def test_a_layers_name_stays_text(wigner):
    name = '=SUM(A1), "x"'
    text = named("GaAs", f"material='Al0.3Ga0.7As', thickness=3, name='{name}'")
    assert layers_of(wigner, text)[1]["name"] == "'" + name


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("well,GaAs", "well,GaSb", [":4:", "'well'", "no known material", "materials_file"]),
        ("well,GaAs", "well,AlGaAs", [":4:", "no composition", "Al0.3Ga0.7As"]),
        ("well,GaAs", "well,Al0.3Ga0.8As", [":4:", "add up to 1"]),
        ("well,GaAs", "well,n-GaAs", [":4:", "doping apart"]),
        ("well,GaAs", "well,GaN", [":4:", "wurtzite"]),
        ("well,GaAs", "well,", [":4:", "material", "name one"]),
        ("4.5", "4.5 nm", [":4:", "'well'", "not a number"]),
        ("4.5", "4,5", [":4:", "semicolons"]),
        ("4.5", "", [":4:", "thickness", "missing"]),
        ("4.5,", "4.5,-1e18", [":4:", "acceptors_cm3"]),
        ("well", '"well', [":4:", "never closes"]),
        ("collector,GaAs,40,2e18", "collector,GaAs,40,", [":6:", "'collector'", "contacts"]),
        ("Doping", "Dotierung", [":1:", "'Dotierung (cm-3)'", "layers_columns"]),
        ("(nm)", "(eV)", [":1:", "not known for a length"]),
        (
            "Layer,Material,Thickness (nm)",
            "All in angstrom\nLayer,Material,Thickness",
            [":1:", "angstrom"],
        ),
    ],
)
def test_a_bad_sheet_names_the_line_and_the_cure(wigner, old, new, words):
    error = wigner.check(sheet_deck(wigner, SHEET.replace(old, new)), status=2).err
    assert all(word in error for word in words), error


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("layers[0].material_to=AlAs", ["layer 1", "cannot be graded"]),
        ("layers[0].sheet_charge_cm2=1e12", ["layer 1", "next layer"]),
        ("layers[2].acceptors_cm3=3e18", ["layer 3", "p-type"]),
        ("layers[1].fermi_level=0.1", ["layer 2", "for the contacts"]),
        ("layers[1].mass=9e-31", ["layer 2", "electron masses"]),
        ("layers[1].repeat=5", ["layer 2", "alone"]),
        ("layers[1].repeat=1e9", ["layer 2", "whole number"]),
        ("substrate=GaN", ["device.substrate", "buffer"]),
        ("layers_file=x.csv", ["keep one"]),
    ],
)
def test_an_impossible_layer_is_named_with_the_cure(wigner, setting, words):
    error = wigner.check(
        named("GaAs", "material='Al0.3Ga0.7As', thickness=3"), f"device.{setting}", status=2
    ).err
    assert all(word in error for word in words), error


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("device.layers[1].thikness", "device.layers.thickness"),
        ("device.layers[1].width", "device.layers.thickness"),
        ("device.layers[1].mobility", "device.layers.mobility_cm2_per_Vs"),
        ("device.layers[1].doping_cm2", "device.layers.sheet_charge_cm2"),
        ("time.scheme", "method.scheme"),
        ("device.layers[1].doping_m3", None),
        ("device.layers[1].band_offset_eV", None),
        ("device.layers[1].temperature", None),
        ("device.frequencies_GHz", None),
        ("device.step", None),
        ("time.stop", None),
    ],
)
def test_a_suggested_key_has_no_other_meaning(wigner, typed, meant):
    error = wigner.check("rtd", f"{typed}=1", status=2).err
    assert re.findall(r"did you mean ([\w.]+)", error) == ([meant] if meant else [])
