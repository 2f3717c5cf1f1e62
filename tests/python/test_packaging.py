import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

from program import PROGRAM
from synthetic import write_run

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


def test_the_package_has_the_version_of_the_program():
    import wigner

    assert call(PROGRAM, "--version", capture_output=True).stdout.split()[1] == wigner.__version__
