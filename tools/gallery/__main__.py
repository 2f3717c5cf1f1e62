"""Runs the gallery's decks and saves their pictures."""

import argparse
import tempfile
from pathlib import Path

import matplotlib
from PIL import Image

from gallery import states, terms
from gallery.runner import ROOT, Runner

PICTURES = {picture.__name__: picture for picture in (*terms.PICTURES, *states.PICTURES)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(PICTURES))
    names = parser.parse_args().names or list(PICTURES)
    if unknown := set(names) - set(PICTURES):
        parser.error(f"there is no picture {min(unknown)}; choose {', '.join(PICTURES)}")
    matplotlib.use("Agg")
    for name in names:
        file = ROOT / "docs" / "images" / f"{name}.png"
        with tempfile.TemporaryDirectory() as scratch:
            PICTURES[name](Runner(Path(scratch))).savefig(file, dpi=72)
        # A palette makes the file a third of the size.
        Image.open(file).convert("RGB").quantize(256).save(file, optimize=True)
        print(file)


if __name__ == "__main__":
    main()
