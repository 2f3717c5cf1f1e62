"""The manual and the example decks stay true to the program."""

import re

import pytest

from program import INPUTS, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
DECKS = sorted([*INPUTS.rglob("*.toml"), *(ROOT / "examples").rglob("*.toml")])
FAMILIES = {
    "<axis>": ["x", "y", "z"],
    "<any axis>": ["x", "y", "z", "kx", "ky", "kz"],
    "<face>": [f"{axis}_{end}" for axis in "xyz" for end in ("min", "max")],
}


def test_the_reference_lists_exactly_the_keys_that_the_parser_knows(wigner):
    listed = set()
    for page in ("deck.md", "devices.md", "stacks.md"):
        for key in re.findall(
            r"^\| `([a-z]+\.[\w.<> ]+)` \|", (ROOT / "docs" / page).read_text(), re.MULTILINE
        ):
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
    for block in re.findall(r"^```toml\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL):
        if "[grid]" in block or ("layers" in block and "[device]" in block):
            wigner.check(block)
        else:
            result = wigner.check(block, status=None)
            assert not re.search("unknown key|not valid TOML", result.err), block


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text()):
        assert (page.parent / target).exists(), target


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
