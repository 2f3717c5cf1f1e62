"""What the pictures show, read back from their artists."""

import numpy as np
import pytest
from PIL import Image
from synthetic import KX, X, packet, write_file, write_run, write_snapshot, write_sweep

import wigner
from wigner import grids
from wigner.cli import main


def brightest_point(axes):
    image = axes.images[0]
    values = image.get_array()
    row, column = np.unravel_index(values.argmax(), values.shape)
    left, right, bottom, top = image.get_extent()
    assert image.origin == "lower"
    return (
        left + (column + 0.5) * (right - left) / values.shape[1],
        bottom + (row + 0.5) * (top - bottom) / values.shape[0],
    )


def write_2d(folder):
    """A packet at x = -2, y = 1.5, kx = 1, ky = -0.5."""
    axes = {"kx": KX, "ky": KX[4:-6], "x": X, "y": np.linspace(-5, 8, 27)}
    kx, ky, x, y = np.meshgrid(*axes.values(), indexing="ij", sparse=True)
    w = packet(0, x, kx) * packet(0, y - 3.5, ky + 1.5)
    fields = {
        "w": (tuple(axes), w, "1"),
        "density": (("x", "y"), w.sum((0, 1)) * (0.25 / (2 * np.pi)) ** 2, "nm^-2"),
        "potential": (("x", "y"), (x**2 + y)[0, 0], "eV"),
    }
    write_file(folder / "snapshot_00000000.h5", axes, fields, time=0.0, step=0)
    return folder


def test_w_is_centred_on_zero_under_the_potential(tmp_path):
    figure = wigner.plot(write_run(tmp_path, (0, 2, 4)), at=2.1)
    main_axes, potential_axes = figure.axes[:2]
    assert main_axes.images[0].get_clim() == (-2, 2)
    assert brightest_point(main_axes) == pytest.approx((0, 1))
    assert main_axes.get_xlabel() == "$x$ (nm)"
    np.testing.assert_allclose(potential_axes.lines[0].get_ydata(), np.exp(-(X**2)))


def test_2d_gives_the_density_and_on_request_any_marginal(tmp_path, monkeypatch):
    monkeypatch.setattr(grids, "BLOCK_CELLS", 100_000)
    write_2d(tmp_path)
    assert brightest_point(wigner.plot(tmp_path).axes[0]) == pytest.approx((-2, 1.5))
    axes = wigner.plot(tmp_path, axes=("y", "ky")).axes[0]
    assert brightest_point(axes) == pytest.approx((1.5, -0.5))
    assert axes.images[0].get_array().max() == pytest.approx(2, rel=1e-5)


def test_each_marginal_integrates_to_one(tmp_path):
    panels = wigner.plot(write_2d(tmp_path), "marginals").axes
    for axes, measure in zip(panels, [1, 1, 2 * np.pi, 2 * np.pi], strict=True):
        nodes, values = axes.lines[0].get_data()
        assert values.sum() * (nodes[1] - nodes[0]) / measure == pytest.approx(1, rel=1e-4)


def test_a_sweep_shows_both_legs_and_marks_the_unconverged(tmp_path):
    rows = [(0, 0, 1), (0.1, 5, 1), (0.2, 2, 0), (0.1, 3, 1), (0, 0, 1)]
    curve, bands, _ = wigner.plot(write_sweep(tmp_path, rows)).axes
    assert [list(line.get_ydata()) for line in curve.lines] == [[0, 5, 2], [2, 3, 0], [2]]
    legend = [text.get_text() for text in curve.get_legend().get_texts()]
    assert legend == ["rising bias", "falling bias", "not converged"]
    assert bands.get_ylabel() == "conduction band (eV)"
    w = wigner.plot(tmp_path, at=0.11).axes[0].images[0].get_array()
    np.testing.assert_allclose(w, packet(0.1, X, KX[:, None]), atol=1e-6)
    for line in wigner.plot(tmp_path, "marginals").axes[1].lines:  # linear between the two x grids
        kx, values = line.get_data()
        np.testing.assert_allclose(values, np.sqrt(2 * np.pi) * packet(0, -2, kx), atol=0.03)


def test_less_output_gives_a_plainer_picture(tmp_path):
    assert wigner.plot(write_run(tmp_path, skip=["w"])).axes[0].get_ylabel() == "density (1/nm)"
    for file in tmp_path.glob("*.h5"):
        file.unlink()
    assert wigner.plot(tmp_path).axes[1].get_ylabel() == "energy (eV)"


def test_an_animation_has_a_frame_per_snapshot(tmp_path):
    file = tmp_path / "film.gif"
    assert main(["plot", str(write_run(tmp_path, (0, 2, 4))), "-o", str(file), "--dpi", "40"]) == 0
    centres = []
    with Image.open(file) as film:
        for frame in range(film.n_frames):
            film.seek(frame)
            pixels = np.asarray(film.convert("RGB"), float)[:, : film.width * 5 // 8]
            red = (pixels[..., 0] - pixels[..., 2]).clip(0).sum(0)
            centres.append(np.average(np.arange(red.size), weights=red))
    assert len(centres) == 3
    assert np.diff(centres).min() > 10


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--kind", "iv"], "wigner iv"),
        (["--kind", "plasma"], "no [poisson]"),
        (["--axes", "x", "ky"], "which are kx, x"),
        (["--series", "cut"], "no cut files"),
        (["-o", "picture"], "end it in .png"),
        (["-o", "nowhere/picture.png"], "no folder nowhere"),
        (["-o", "film.gif", "--kind", "marginals"], "one of w, density"),
    ],
)
def test_bad_requests_get_one_line(tmp_path, monkeypatch, capsys, words, message):
    monkeypatch.chdir(tmp_path)
    assert main(["plot", str(write_run(tmp_path / "run")), *words]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert [path.name for path in tmp_path.iterdir()] == ["run"]


def test_the_default_frame_still_holds_half_of_what_the_absorbers_take(tmp_path):
    run = write_run(tmp_path)
    assert "t = 1 " in wigner.plot(run)._suptitle.get_text()
    rows = "time,step,mass,escaped_x_max\n0,0,1,0\n0.5,5,0.6,0.4\n1,10,0.01,0.99\n"
    (run / "observables.csv").write_text(rows)
    assert "t = 0.5 " in wigner.plot(run)._suptitle.get_text()
    assert "t = 1 " in wigner.plot(run, at=1)._suptitle.get_text()


def test_a_last_frame_without_w_gets_the_density(tmp_path):
    run = write_run(tmp_path)
    write_snapshot(run, 10, 1, skip=["w"])
    assert any("density" in axes.get_ylabel() for axes in wigner.plot(run).axes)
    with pytest.raises(wigner.WignerError, match="no w was written"):
        wigner.plot(run, "w")
