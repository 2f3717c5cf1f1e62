"""Runs the decks of inputs/ into a scratch folder."""

import sys
from pathlib import Path

import wigner
from wigner import launcher

ROOT = Path(__file__).resolve().parents[2]


class Runner:
    def __init__(self, scratch: Path) -> None:
        self.scratch = scratch

    def run(self, deck: str, *settings: str) -> wigner.Run:
        """`settings` are the KEY=VALUE words of --set."""
        folder = self.scratch / f"{deck}{len(list(self.scratch.iterdir()))}"
        changes = {key: value for key, _, value in (word.partition("=") for word in settings)}
        summary = launcher.run(ROOT / "inputs" / f"{deck}.toml", folder, changes)
        for warning in summary["warnings"]:
            print(deck, *settings, f"warns: {warning}", file=sys.stderr)
        return wigner.open_run(folder)
