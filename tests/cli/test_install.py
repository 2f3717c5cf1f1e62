"""The installed program and library work outside the checkout."""

import json
import subprocess

import numpy as np
import pytest

from program import PROGRAM, ROOT, python


def call(*words, cwd=None):
    done = subprocess.run(words, cwd=cwd, capture_output=True, text=True, timeout=300, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Moved after installing, so that nothing can depend on where it was put."""
    if not (PROGRAM.parent / "cmake_install.cmake").exists():
        pytest.skip("WIGNER names a program outside a build folder")
    folder = tmp_path_factory.mktemp("install")
    call("cmake", "--install", PROGRAM.parent, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


def test_the_installed_program_runs_an_installed_deck(prefix, tmp_path):
    deck = prefix / "share/wigner/inputs/barrier.toml"
    call(prefix / "bin/wigner", "run", deck, "--set", "time.end=0.5", cwd=tmp_path)
    summary = json.loads((tmp_path / "output/barrier/summary.json").read_text())
    assert (summary["status"], summary["steps"]) == ("finished", 10)
    assert (prefix / "share/wigner/jobscripts/site.sh").is_file()


def build(source, prefix, folder):
    call("cmake", "-S", source, "-B", folder, f"-DCMAKE_PREFIX_PATH={prefix}")
    call("cmake", "--build", folder)
    return folder


def assert_swings(example, deck):
    table = call(ROOT / "tools/mpi-launch", "2", example, deck)
    time, centre, _ = np.loadtxt(table.splitlines(), skiprows=1, unpack=True)
    assert time[-1] == 3
    np.testing.assert_allclose(centre, 2 * np.cos(time), atol=1e-4)


def test_the_library_takes_a_state_and_gives_w(prefix, tmp_path):
    example = build(ROOT / "tests/library/own_state", prefix, tmp_path / "build") / "own_state"
    assert str(prefix) in call("ldd", example)
    deck = prefix / "share/wigner/examples/own_potential/packet.toml"
    for ranks in ("1", "2"):
        errors = call(ROOT / "tools/mpi-launch", ranks, example, deck).split()
        assert len(errors) == 3 and max(map(float, errors)) < 1e-4


def test_the_installed_python_package_has_the_solver(prefix, tmp_path):
    (site,) = prefix.glob("lib/python*/site-packages")
    script = (
        "import sys, wigner; wigner.Simulation(sys.argv[1]).advance();"
        "print(sys.modules['wigner._solver'].__file__)"
    )
    deck = prefix / "share/wigner/inputs/barrier_precise.toml"
    said = python("-c", script, deck, cwd=tmp_path, env={"PYTHONPATH": str(site)}).stdout
    assert said.startswith(str(site))


def test_programs_written_against_the_first_release_still_work(prefix, tmp_path):
    source = ROOT / "tests/releases/0.1.0/programs"
    programs = build(source, prefix, tmp_path / "build")
    assert_swings(programs / "own_potential", source / "packet.toml")

    launch = (ROOT / "tools/mpi-launch", "1")
    said = call(*launch, programs / "every_call", source / "packet.toml", tmp_path / "out")
    found = {name: float(value) for name, value in map(str.split, said.splitlines())}
    counts = {"finished": 1, "step": 20, "time": 1, "dimension": 1, "refused": 1}
    # Under F = t, the momentum is t^2/2 and the centre moves by t^3/6.
    assert found == pytest.approx(counts | {"mass": 1, "current": 1 / 2, "mean_x": 2 + 1 / 6}, 1e-4)
    assert (tmp_path / "out/snapshot_00000020.h5").is_file()


@pytest.mark.parametrize("later", ["0.9.0", "1.0.0"])
def test_a_later_version_answers_a_request_for_the_first(prefix, tmp_path, later):
    (rule,) = prefix.glob("lib*/**/wigner-config-version.cmake")
    version = call(prefix / "bin/wigner", "--version").split()[1]
    assert version in rule.read_text()
    (tmp_path / rule.name).write_text(rule.read_text().replace(version, later))
    (tmp_path / "wigner-config.cmake").touch()
    (tmp_path / "ask.cmake").write_text("find_package(wigner 0.1 REQUIRED)")
    call("cmake", f"-Dwigner_DIR={tmp_path}", "-P", tmp_path / "ask.cmake")
