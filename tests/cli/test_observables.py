"""The further columns of observables.csv, against closed forms, and across restarts."""

import numpy as np
import pytest
from level_references import deck

LINE = deck(7, 140, 7, 128) + '[potential]\nexpression = "x^2/2"\n[initial]\ntype = "eigenstate"\n'
ALL = "output.observables=['angular_momentum', 'variances', 'negative_volume']"


def columns(**formulas):
    entries = (f"{{name='{name}', expression='{text}'}}" for name, text in formulas.items())
    return f"output.columns=[{', '.join(entries)}]"


def test_the_first_excited_level_has_its_variances_and_negative_volume(wigner):
    asked = ("output.observables=['negative_volume', 'variances']", "initial.level=1")
    own = columns(right="step(x)", k4="kx^4", mixed="x^2*kx^2", one="1")
    found = wigner.run(LINE, *asked, own).observables[0]
    assert found["negative_volume"] == pytest.approx(2 / np.sqrt(np.e) - 1, abs=2e-4)
    names = ("variance_x", "variance_kx", "right", "k4", "mixed", "one")
    assert [found[name] for name in names] == pytest.approx([1.5, 1.5, 0.5, 3.75, 1.25, 1])


@pytest.mark.parametrize("dimension", [2, 3])
def test_a_packet_has_its_angular_momentum_and_variances(wigner, dimension):
    center, wavevector = np.array([[0.5, -0.3, 0.2], [0.2, 0.4, -0.3]]) * (np.arange(3) < dimension)
    packet = f"center={center[:dimension].tolist()}, wavevector={wavevector[:dimension].tolist()}"
    settings = (f"initial={{type='packet', width=0.8, {packet}}}", "physics.hbar=0.5", ALL)
    small = ("output.w=false", "checkpoint.at_end=false")
    found = wigner.run(deck(4.2, 10, 3.6, 12, dimension), *settings, *small).observables[0]
    turning = dict(zip("xyz", 0.5 * np.cross(center, wavevector), strict=True))
    for axis in "xyz" if dimension == 3 else "z":
        assert found[f"angular_momentum_{axis}"] == pytest.approx(turning[axis], abs=1e-4)
    assert [found["variance_y"], found["variance_ky"]] == pytest.approx([0.64, 1 / 2.56], abs=1e-4)


def test_further_columns_come_last_and_change_nothing_else(wigner):
    plain = wigner.run(LINE, "time.end=0.05")
    more = wigner.run(LINE, "time.end=0.05", "output.observables='variances'", columns(a="x"))
    names = plain.observables.dtype.names
    assert more.observables.dtype.names == (*names, "variance_x", "variance_kx", "a")
    assert all(np.array_equal(more.observables[name], plain.observables[name]) for name in names)
    assert np.array_equal(more.snapshot()["w"], plain.snapshot()["w"])


def test_a_restart_may_add_a_column_but_not_change_one(wigner):
    folder = wigner.run(LINE, "parameters.c=2", columns(a="c*x^2")).folder

    def restart(*settings, status):
        words = ("parameters.c=2", "time.end=0.03", *settings, "--restart")
        return wigner.run(LINE, *words, folder=folder, status=status)

    assert "has held c*x^2 so far" in restart(columns(a="x^2"), status=2).err
    assert "parameters.c was 2" in restart(columns(a="c*x^2"), "parameters.c=3", status=2).err
    found = restart(columns(b="kx^2", a="c * x^2"), status=0).observables
    assert found["a"] == pytest.approx(1, abs=1e-6)
    assert found["b"] == pytest.approx([np.nan, 0.5, 0.5, 0.5], abs=1e-6, nan_ok=True)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        (ALL, "a line has no angular momentum"),
        ("output.observables=['entropy']", "choose variances"),
        (columns(energy="x"), "is taken"),
        (columns(**{"a,b": "x"}), "letters, digits and _"),
        (columns(a="1/x"), "make it finite"),
        (columns(a="y"), "output.columns[0].expression"),
    ],
)
def test_bad_columns_are_refused(wigner, setting, message):
    assert message in wigner.check(LINE, setting, status=2).err
