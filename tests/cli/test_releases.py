"""What was written against a release keeps working. tests/releases holds it, and never changes.

The C++ programs there are built in test_install.py, and site.sh is used in test_slurm.py.
"""

import json

import numpy as np
import pytest

import wigner as package
from interface import interface
from program import PROGRAM, ROOT

RELEASES = sorted((ROOT / "tests/releases").iterdir())
FIRST = ROOT / "tests/releases/0.1.0"
PACKET = FIRST / "programs/packet.toml"


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_no_name_or_default_is_gone(wigner, release):
    promised = json.loads((release / "interface.json").read_text())
    found = interface(wigner, release)
    gone = [(kind, name) for kind in promised for name in promised[kind] if name not in found[kind]]
    assert not gone, "\n".join(map(str, gone))


@pytest.mark.parametrize(
    "settings",
    [
        "method.scheme=adams method.order=2 method.shift=spline method.startup=runge-kutta",
        "method.scheme=adams-pc method.startup=predictor-corrector method.startup_substeps=2",
        "method.scheme=strang method.shift=fourier method.planning=measure boundary.x=periodic",
        "method.shift=linear output.precision=single boundary.x=inflow inflow.x_min.type=initial",
        "method.shift=upwind boundary.x=inflow inflow.x_min={type='expression',w='0'}",
        "collisions={model='fokker-planck',tau=9} physics.temperature=1",
        "collisions={model='relaxation',tau=9,equilibrium='initial',quadrature='sum'}",
        "collisions={model='relaxation',tau=9,equilibrium='maxwellian'} physics.temperature=1",
        "initial={type='expression',w='exp(-x^2-kx^2)'}",
    ],
)
def test_the_words_that_keys_took_are_still_taken(wigner, settings):
    wigner.check(PACKET, "time.step=0.01", "method.scheme=adams", *settings.split())


def test_a_script_for_the_first_release_still_works(tmp_path, monkeypatch):
    monkeypatch.setenv("WIGNER", str(PROGRAM))
    monkeypatch.setenv("MPLBACKEND", "Agg")
    trap = {"potential.expression": "x^2/2", "method.scheme": "strang", "time.end": 1}
    trap |= {"output.every": 0.5}
    study = package.converge(PACKET, tmp_path / "study", refine="step", levels=3, settings=trap)
    assert float(study["order_l2"][-1]) == pytest.approx(2, abs=0.05)
    assert {"l2", "max", "order_max"} <= set(study)

    run = package.open_run(tmp_path / "study/level_2")
    assert isinstance(run, package.Run) and run.path == tmp_path / "study/level_2"
    assert (run.summary["status"], run.deck["time"]["end"]) == ("finished", 1)
    assert run.series_names == []
    assert run.series("snapshot")["w"].dims == ("time", "kx", "x")
    assert run.snapshots["density"].sel(time=1).attrs["units"] == "1"
    centre = run.observables["mean_x"]
    np.testing.assert_allclose(centre, 2 * np.cos(centre["time"]), atol=1e-4)

    change = package.compare(tmp_path / "study/level_1", run, field="w", series="snapshot")
    assert float(change["l2"][-1]) == pytest.approx(float(study["l2"][-1]))
    assert package.plot(run, "w", at=1).axes
    package.animate(run, tmp_path / "film.gif", "density", dpi=20)
    assert (tmp_path / "film.gif").read_bytes().startswith(b"GIF")

    assert isinstance(package.open_sweep(ROOT / "tests/formats/1/linear_sweep"), package.Sweep)
    assert issubclass(package.RunError, package.WignerError)
    with pytest.raises(package.WignerError):
        package.open_sweep(run.path)
