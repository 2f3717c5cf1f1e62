"""The examples, and the commands of the pages on installing and on Python, as they are printed."""

import os
import re
import subprocess
import sys

import numpy as np
import pytest
from device_reference import Diode, Layer

from program import INPUTS, PROGRAM, ROOT, python
from wigner import __version__, open_run, open_sweep

FULL = pytest.mark.skipif(not os.environ.get("WIGNER_FULL"), reason="set WIGNER_FULL=1")
STRICT = ("-W", "error::UserWarning")
INSTALL_SECTIONS = ("With pip", "Into a prefix", "As a Debian package")


def blocks(page, language, section=None):
    text = (ROOT / "docs" / page).read_text()
    if section:
        text = text.split(f"\n## {section}\n")[1].split("\n## ")[0]
    return "\n".join(re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL))


def shell(script, folder, timeout=300, **variables):
    """With that folder as the home, and nothing of the checkout on any path."""
    kept = {name: os.environ[name] for name in os.environ.keys() - {"PYTHONPATH", "WIGNER"}}
    done = subprocess.run(
        ["bash", "-ec", f". {ROOT}/tools/mpi-settings.sh\n{script}"],
        cwd=folder,
        env=kept | {"HOME": str(folder)} | variables,
        capture_output=True,
        text=True,
        timeout=timeout,
        check=False,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def numbers(text, pattern):
    return np.array(re.findall(pattern, text), dtype=float)


def tsu_esaki(barrier, biases):
    contact, wall = Layer(10, doping_cm3=2e18), Layer(barrier, 0.3)
    diode = Diode([contact, wall, Layer(4.5), wall, contact])
    return np.array([diode.tsu_esaki(bias) for bias in biases])


def example(name, folder):
    return python(*STRICT, ROOT / f"examples/{name}.py", cwd=folder).stdout


def test_the_transmission_scan_meets_eckarts_formula(tmp_path):
    found, exact = numbers(
        example("transmission_scan", tmp_path), r"(\S+) passes; exactly, (\S+)"
    ).T
    assert found.size == 5 and abs(found - exact).max() < 3e-4
    assert (tmp_path / "transmission_scan.png").is_file()


def test_the_fitted_barrier_gives_the_target_by_tsu_and_esaki(tmp_path):
    ((thickness, target),) = numbers(example("fit_barrier", tmp_path), r"of (\S+) nm .* of (\S+) A")
    curve = open_sweep(tmp_path / "output/fit_barrier").curve
    peak = float(curve["bias"][curve["current"].argmax("point")])
    currents = tsu_esaki(thickness, [peak - 0.004, peak, peak + 0.004])
    assert currents.max() == pytest.approx(target, rel=0.01)


def test_the_cats_fringes_fade_as_the_closed_form_says(tmp_path):
    times, gaps = numbers(example("decohering_cat", tmp_path), r"t = (\S+): .* by (\S+)").T
    variance = 0.02 * times  # of the blur, which is round after each half period
    fringe = 2 / (1 + 2 * variance) * np.exp(-18 * variance / (1 + 2 * variance))
    assert times.size == 3 and gaps == pytest.approx(fringe, abs=1e-3)
    assert (tmp_path / "decohering_cat.png").is_file()


def check_tutorial(folder):
    assert open_run(folder / "output/shaken").summary["accuracy"]["met"]
    curve = open_sweep(folder / "output/diode").curve
    assert curve["current"].values == pytest.approx(tsu_esaki(2.8, curve["bias"].values), rel=0.02)
    assert (folder / "packet.png").is_file() and (folder / "diode.png").is_file()


def test_the_tutorial(tmp_path):
    python(*STRICT, "-c", blocks("python-tutorial.md", "python"), cwd=tmp_path)
    check_tutorial(tmp_path)


def test_the_reference(tmp_path):
    (tmp_path / "inputs").symlink_to(INPUTS)
    python(*STRICT, "-c", blocks("python.md", "python"), cwd=tmp_path)
    tools = f'wigner-tools() {{ {sys.executable} -m wigner "$@"; }}\n'
    places = {"PYTHONPATH": str(ROOT / "tools/python"), "WIGNER": str(PROGRAM)}
    shell(tools + blocks("python.md", "sh"), tmp_path, **places)
    assert (tmp_path / "figure.pdf").is_file() and (tmp_path / "barrier.gif").is_file()


def test_every_command_for_installing_is_in_a_section_that_is_run():
    run = [blocks("install.md", "sh", section) for section in INSTALL_SECTIONS]
    assert "\n".join(run) == blocks("install.md", "sh")


def test_installing_into_a_prefix(tmp_path):
    (tmp_path / "build").symlink_to(PROGRAM.parent)
    said = shell(blocks("install.md", "sh", "Into a prefix"), tmp_path)
    time, centre, _ = np.loadtxt(said.split("classical\n")[1].splitlines(), unpack=True)
    assert time[-1] == 3
    np.testing.assert_allclose(centre, 2 * np.cos(time), atol=1e-4)


@FULL
def test_the_debian_package_carries_the_python_one(tmp_path):
    """apt only resolves its dependencies, and it is unpacked into a folder."""
    (tmp_path / "build").mkdir()
    (tmp_path / "build/CPackConfig.cmake").symlink_to(PROGRAM.parent / "CPackConfig.cmake")
    script = 'sudo() { "$@" --simulate; }\n' + blocks("install.md", "sh", "As a Debian package")
    said = shell(script + "dpkg -x build/*.deb root; dpkg -f build/*.deb Depends", tmp_path)
    assert f"Inst wigner ({__version__} " in said and "python3-xarray" in said
    assert not list(tmp_path.glob("root/usr/lib/*/site-packages"))
    use = (
        "root/usr/bin/wigner-tools --version\n"
        "/usr/bin/python3 root/usr/share/wigner/examples/decohering_cat.py"
    )
    said = shell(use, tmp_path, PYTHONPATH=str(tmp_path / "root/usr/lib/python3/dist-packages"))
    assert __version__ in said and "the runs differ" in said


@FULL
def test_pip_installs_all_from_a_git_url_into_a_new_environment(tmp_path):
    """It builds the last commit, and fetches the Python packages."""
    (tmp_path / "tutorial.py").write_text(blocks("python-tutorial.md", "python"))
    install = blocks("install.md", "sh", "With pip").replace("URL", ROOT.as_uri())
    use = """
        command -v wigner
        python tutorial.py
        wigner new packet > packet.toml
        mpirun -n 2 wigner run packet.toml --set time.end=5 --quiet
        wigner-tools plot output/packet -o command.png
        mkdir parallel && cd parallel && mpirun -n 2 python ../tutorial.py
    """
    said = shell(install + use, tmp_path, timeout=3000)
    assert f"wigner-{__version__}" in said and str(tmp_path / "wigner-env/bin/wigner") in said
    check_tutorial(tmp_path)
    check_tutorial(tmp_path / "parallel")
    assert (tmp_path / "command.png").is_file()
