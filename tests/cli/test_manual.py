"""The manual and the example decks stay true to the program."""

import os
import re
import shutil

import numpy as np
import pytest

from manual import blocks_of, run_in_shell
from program import INPUTS, PROGRAM, ROOT, Result

README = ROOT / "README.md"
PAGES = [README, *sorted((ROOT / "docs").glob("*.md"))]
DECKS = sorted([*INPUTS.rglob("*.toml"), *(ROOT / "examples").rglob("*.toml")])
FAMILIES = {
    "<axis>": ["x", "y", "z"],
    "<any axis>": ["x", "y", "z", "kx", "ky", "kz"],
    "<face>": [f"{axis}_{end}" for axis in "xyz" for end in ("min", "max")],
}


def keys_in(page):
    """Those that open a row of a table. One that starts with a dot lies beside the first."""
    for cell in re.findall(r"^\| (`[a-z]+\.[\w.<> ]+`[^|]*)\|", page.read_text(), re.MULTILINE):
        first, *others = re.findall(r"(?:^|, )`([\w.<> ]+)`", cell)
        yield first
        yield from (first.rpartition(".")[0] + key if key[0] == "." else key for key in others)


def test_the_reference_lists_exactly_the_keys_that_the_parser_knows(wigner):
    listed = set()
    for page in ("deck.md", "devices.md", "stacks.md"):
        for key in keys_in(ROOT / "docs" / page):
            family = next((name for name in FAMILIES if name in key), None)
            listed |= {key.replace(family, name) for name in FAMILIES[family]} if family else {key}
    listed |= {f"initial.{key}" for key in listed if key.startswith("potential.")}
    assert listed == set(wigner.call("keys").out.split())


@pytest.mark.parametrize("deck", DECKS, ids=lambda path: str(path.relative_to(ROOT)))
def test_every_deck_passes_the_check(wigner, deck):
    assert "has no effect" not in wigner.check(deck, "--ranks", 2).err


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_every_deck_in_the_manual_passes_the_check(wigner, page):
    """Of a block that is no whole deck, only the syntax and the keys: these are checked first."""
    for block in blocks_of(page, "toml"):
        if "[grid]" in block or ("layers" in block and "[device]" in block):
            wigner.check(block)
        else:
            result = wigner.check(block, status=None)
            assert not re.search("unknown key|not valid TOML", result.err), block


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]


def test_the_readme_leads_to_every_page():
    linked = re.findall(r"\]\(docs/([\w-]+\.md)", README.read_text().partition("## Manual")[2])
    assert set(linked) == {page.name for page in PAGES[1:]}


def test_the_manual_stays_short():
    words = {page.name: len(page.read_text().split()) for page in PAGES}
    assert {name: count for name, count in words.items() if count >= 1500} == {}
    assert sum(words.values()) < 20000


def test_the_readme_runs_as_it_is_written(tmp_path):
    """In a checkout that is set up and built already. tools/test is what runs this test."""
    set_up, *examples = blocks_of(README)
    quickstart, tests = set_up.splitlines()
    assert tests.split()[0] in (ROOT / ".ci/run").read_text().split()
    shutil.copytree(ROOT / "tools", tmp_path / "tools")
    for done in ("setup", "build"):
        (tmp_path / "tools" / done).write_text("#!/bin/sh\n")
    (tmp_path / "inputs").symlink_to(INPUTS)
    (tmp_path / "build").mkdir()
    (tmp_path / "build/wigner").symlink_to(PROGRAM)
    (tmp_path / "packet.toml").write_text(blocks_of(README, "toml")[0])
    out = run_in_shell([quickstart, "source tools/mpi-settings.sh", *examples], tmp_path)
    assert "estimated error" in out
    assert (tmp_path / "output/quickstart.png").exists()
    assert (tmp_path / "packet.png").exists()


def test_the_packet_tutorial_runs_as_it_is_written(tmp_path):
    page = ROOT / "docs/packet-tutorial.md"
    run_in_shell(blocks_of(page), tmp_path)
    assert {path.name for path in tmp_path.glob("*.png")} == {"packet.png", "both.png"}
    high, low = (
        Result(0, "", "", tmp_path / name).observables["escaped_x_max"][-1]
        for name in ("output/packet", "low")
    )
    assert f"is {high:.2f}." in page.read_text()
    assert low > 0.5


def test_the_diode_tutorial_runs_as_it_is_written(tmp_path):
    page = ROOT / "docs/diode-tutorial.md"
    *commands, scattering = blocks_of(page)
    if "WIGNER_FULL" not in os.environ:
        # It would take a minute. A coarse grid takes seconds, and gets a warning.
        scattering = f"{scattering.strip()} --set grid.kx.cells=64 --set device.march=false 2>&1"
    run_in_shell([*commands, scattering], tmp_path)
    assert {path.name for path in tmp_path.glob("*.png")} == {"curve.png", "levels.png"}
    curve, scattered = (
        np.genfromtxt(tmp_path / name / "iv.csv", delimiter=",", names=True)
        for name in ("curve", "scattered")
    )
    peak = np.flatnonzero(np.diff(curve["current_A_per_cm2"]) < 0)[0]
    assert f"peaks near {curve['bias_V'][peak]:g} V" in page.read_text()
    assert scattered["converged"] == 1


def test_starter_decks_are_built_in_and_named_in_the_help(wigner):
    usage = wigner.call("--help").out
    for deck in (INPUTS / "starters").glob("*.toml"):
        assert wigner.call("new", deck.stem).out == deck.read_text()
        assert deck.stem in usage
    for option in (
        "--output",
        "--set",
        "--restart",
        "--overwrite",
        "--max-steps",
        "--wall-time",
        "--ranks",
    ):
        assert option in usage
    assert re.match(r"wigner \d+\.\d+\.\d+\n", wigner.call("--version").out)
