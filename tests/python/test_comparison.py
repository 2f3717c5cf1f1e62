import numpy as np
import pytest
from synthetic import KX, X, packet, write_run, write_snapshot

import wigner
from wigner import grids
from wigner.cli import main


def bumped(time, x, kx):
    return packet(time, x, kx) - 0.01 * time * np.exp(-(x**2) - kx**2)


@pytest.mark.parametrize("block", [100, 1 << 22])
def test_norms_match_their_closed_forms(tmp_path, monkeypatch, block):
    monkeypatch.setattr(grids, "BLOCK_CELLS", block)
    table = wigner.compare(write_run(tmp_path / "a"), write_run(tmp_path / "b", (1, 2), w=bumped))
    assert list(table["time"].values) == [1]
    assert float(table["max"][0]) == pytest.approx(0.01)
    assert float(table["l2"][0]) == pytest.approx(0.01 * np.sqrt(np.pi / 2))


def test_nested_grids_are_compared_on_shared_nodes(tmp_path):
    fine = {"x": np.linspace(-8, 8, 121), "kx": np.linspace(-4, 4, 64, endpoint=False)}
    table = wigner.compare(write_run(tmp_path / "a", **fine), write_run(tmp_path / "b"))
    assert table["max"].max() < 1e-14
    assert table.attrs["notes"] == ""


def test_other_grids_are_interpolated_and_say_so(tmp_path):
    fine = {"x": np.linspace(-6, 9, 150), "kx": np.linspace(-5, 5, 77, endpoint=False)}
    a, b = write_run(tmp_path / "a"), write_run(tmp_path / "b", **fine)
    for table in (wigner.compare(a, b), wigner.compare(b, a)):
        assert 0 < table["max"].max() < 1e-8
        assert "interpolated along kx" in table.attrs["notes"]
        assert "only -6 <= x <= 8" in table.attrs["notes"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"times": [3]}, "no time in common"),
        ({"x": X + 100}, "different ranges of x"),
        ({"skip": ["w", "density"]}, "do not both hold density"),
    ],
)
def test_runs_that_cannot_be_compared(tmp_path, options, message):
    with pytest.raises(wigner.WignerError, match=message):
        wigner.compare(write_run(tmp_path / "a"), write_run(tmp_path / "b", **options))


def test_the_command_fails_beyond_its_tolerance_and_on_nan(tmp_path, capsys):
    a, b = str(write_run(tmp_path / "a")), str(write_run(tmp_path / "b", w=bumped))
    assert main(["compare", a, b, "--tolerance", "0.011"]) == 0
    assert capsys.readouterr().out.splitlines()[-1].split() == ["1", "1.253e-02", "1.000e-02"]
    assert main(["compare", a, b, "--tolerance", "0.009"]) == 1
    broken = write_run(tmp_path / "c", w=lambda t, x, k: np.where(k == KX[3], np.nan, 0 * x))
    assert main(["compare", a, str(broken), "--tolerance", "10"]) == 1


def test_times_at_which_a_run_wrote_no_w_are_left_out(tmp_path):
    whole, changed = write_run(tmp_path / "a"), write_run(tmp_path / "b")
    write_snapshot(changed, 10, 1, skip=["w"])
    found = wigner.compare(whole, changed)
    assert (list(found["time"].values), list(found["max"].values)) == ([0, 0.5], [0, 0])
    assert wigner.compare(whole, changed, field="density").sizes["time"] == 3
