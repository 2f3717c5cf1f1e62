"""The installed program and library work outside the checkout."""

import json
import shutil
import subprocess

import numpy as np
import pytest

from program import PROGRAM, ROOT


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


def test_the_example_builds_against_the_installed_library(prefix, tmp_path):
    source = shutil.copytree(prefix / "share/wigner/examples/own_potential", tmp_path / "source")
    call("cmake", "-S", source, "-B", tmp_path / "build", f"-DCMAKE_PREFIX_PATH={prefix}")
    call("cmake", "--build", tmp_path / "build")
    example = tmp_path / "build/own_potential"
    assert str(prefix) in call("ldd", example)

    table = call(ROOT / "tools/mpi-launch", "2", example, source / "packet.toml")
    time, centre, _ = np.loadtxt(table.splitlines(), skiprows=1, unpack=True)
    assert time[-1] == 3
    np.testing.assert_allclose(centre, 2 * np.cos(time), atol=1e-4)
