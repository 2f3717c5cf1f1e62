import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

from synthetic import write_run

import wigner
from program import PROGRAM
from wigner.run_files import parse_toml

ROOT = Path(__file__).resolve().parents[2]


def call(*command, **options):
    return subprocess.run(command, check=True, timeout=300, text=True, **options)


def test_a_git_url_gives_a_wheel_whose_command_plots(tmp_path):
    repository = tmp_path / "repository"
    litter = shutil.ignore_patterns("build", "*.egg-info", "__pycache__", ".*")
    shutil.copytree(ROOT / "tools/python", repository / "tools/python", ignore=litter)
    git = ["git", "-C", repository, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for words in (["init", "-q"], ["add", "."], ["commit", "-qm", "test", "--no-gpg-sign"]):
        call(*git, *words)

    pip, offline = [sys.executable, "-m", "pip", "-q"], ["--no-index", "--no-deps"]
    url = f"git+{repository.as_uri()}#subdirectory=tools/python"
    call(*pip, "wheel", *offline, "--no-build-isolation", "-w", tmp_path, url)
    (wheel,) = tmp_path.glob("*.whl")
    assert "wigner/py.typed" in zipfile.ZipFile(wheel).namelist()
    call(*pip, "install", *offline, "--no-compile", "--target", tmp_path / "site", wheel)

    environment = {**os.environ, "PYTHONPATH": str(tmp_path / "site")}
    command = tmp_path / "site/bin/wigner-tools"
    call(command, "plot", write_run(tmp_path / "run"), cwd=tmp_path, env=environment)
    assert (tmp_path / "run.png").read_bytes().startswith(b"\x89PNG")

    environment.pop("WIGNER", None)
    script = [sys.executable, "-c", "import wigner; wigner.Simulation({})"]
    said = subprocess.run(script, env=environment, capture_output=True, text=True, check=False)
    assert "WignerError: this Python has only the tools" in said.stderr
    assert "`pip install .`" in said.stderr


def test_the_package_the_program_and_the_citation_have_one_version():
    assert call(PROGRAM, "--version", capture_output=True).stdout.split()[1] == wigner.__version__
    assert f"\nversion: {wigner.__version__}\n" in (ROOT / "CITATION.cff").read_text()


def test_both_ways_to_install_ask_for_the_same_packages():
    whole, tools = (
        parse_toml((folder / "pyproject.toml").read_text())["project"]
        for folder in (ROOT, ROOT / "tools/python")
    )
    for key in ("dependencies", "requires-python", "scripts"):
        assert whole[key] == tools[key]


def test_missing_libraries_are_named_together_and_python_is_optional(tmp_path):
    def configure(*options):
        words = ["cmake", "-S", ROOT, "-B", tmp_path, "-DWIGNER_TESTS=OFF", *options]
        return subprocess.run(words, capture_output=True, text=True, timeout=300, check=False)

    hide = "-DCMAKE_DISABLE_FIND_PACKAGE_"
    under_pip = configure("-DSKBUILD=2", f"{hide}fmt=ON", f"{hide}CLI11=ON", f"{hide}pybind11=ON")
    assert "sudo apt install libfmt-dev libcli11-dev pybind11-dev\n" in under_pip.stderr
    alone = configure("-USKBUILD", f"{hide}fmt=OFF", f"{hide}CLI11=OFF")
    assert alone.returncode == 0 and "Python will only read and plot" in alone.stdout
