"""series.xmf in VTK's own readers, where this Python has VTK or ParaView."""

import importlib.util
import re
import subprocess
import sys
from pathlib import Path

import pytest

from wigner import launcher

CHECK = Path(__file__).resolve().parents[2] / "tools/check_xdmf.py"
needs_vtk = pytest.mark.skipif(not importlib.util.find_spec("vtkmodules"), reason="needs VTK")


def run_packet(folder, dimension):
    """Every axis differs from the others in its nodes, and in where the packet is and goes."""
    axes = "".join(
        f"grid.{name} = {{ min = {-3 - i}, max = 4, cells = {12 - 2 * i} }}\n"
        f"grid.k{name} = {{ min = -3, max = 3, cells = 6 }}\n"
        for i, name in enumerate("xyz"[:dimension])
    )
    (folder / "deck.toml").write_text(f"""
        physics = {{ units = "scaled", hbar = 1 }}
        {axes}
        time = {{ end = 0.2, step = 0.1 }}
        method = {{ scheme = "strang", shift = "linear" }}
        potential.expression = "x/10"
        output = {{ every = 0.1, w = false }}
        [initial]
        type = "packet"
        center = {[1, -0.5, 0.2][:dimension]}
        width = {[0.6, 0.7, 0.8][:dimension]}
        wavevector = {[0.3, 0.6, -0.4][:dimension]}
    """)
    launcher.run(folder / "deck.toml", folder / "run")
    return folder / "run"


def check(folder):
    command = [sys.executable, CHECK, folder]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)


def test_the_mesh_starts_with_the_extents_of_its_arrays(tmp_path):
    text = (run_packet(tmp_path, 2) / "series.xmf").read_text()
    assert re.findall(r'<Topology .*Dimensions="(.*?)"', text) == ["13 11 1"] * 3


@needs_vtk
@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_vtk_reads_every_value_at_its_place_and_time(tmp_path, dimension):
    result = check(run_packet(tmp_path, dimension))
    assert result.returncode == 0, result.stderr
    assert "at 3 times" in result.stdout


@needs_vtk
def test_the_check_notices_a_wrong_array(tmp_path):
    index = run_packet(tmp_path, 2) / "series.xmf"
    index.write_text(index.read_text().replace(":/current_y", ":/current_x"))
    result = check(index.parent)
    assert result.returncode == 1
    assert "current_y differs" in result.stderr
