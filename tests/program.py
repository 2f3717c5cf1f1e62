"""Runs the built program, and reads what it leaves."""

import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np

ROOT = Path(__file__).resolve().parent.parent
INPUTS = ROOT / "inputs"
PROGRAM = Path(os.environ.get("WIGNER", ROOT / "build" / "wigner"))


def command(*words, ranks=1):
    launcher = [ROOT / "tools" / "mpi-launch", ranks] if ranks > 1 else []
    return [str(word) for word in (*launcher, PROGRAM, *words)]


def python(*words, ranks=1, cwd=None, status=0, env=None, timeout=300):
    """Runs this Python with the checkout's package. Fails the test on another exit status."""
    launcher = [ROOT / "tools" / "mpi-launch", ranks] if ranks > 1 else []
    own = {"PYTHONPATH": str(ROOT / "tools/python"), "MPLBACKEND": "Agg"}
    done = subprocess.run(
        [str(word) for word in (*launcher, sys.executable, *words)],
        capture_output=True,
        text=True,
        timeout=timeout,
        cwd=cwd,
        env=os.environ | own | (env or {}),
        stdin=subprocess.DEVNULL,
        check=False,
    )
    assert status in (None, done.returncode), f"exit {done.returncode}\n{done.stderr}"
    return done


def wait_until(condition, seconds=120, pause=0.05):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(pause)


def process_tree(pid):
    children = subprocess.run(["pgrep", "-P", str(pid)], capture_output=True, check=False).stdout
    return [pid, *(below for child in children.split() for below in process_tree(int(child)))]


def shown(figure):
    """Prints a measured figure for `pytest -rP`, and passes it on."""
    print(figure)
    return figure


@dataclass
class Result:
    status: int
    out: str
    err: str
    folder: Path | None

    def files(self, series="snapshot"):
        return sorted(self.folder.glob(f"{series}_*.h5"))

    def snapshot(self, index=-1, series="snapshot"):
        """The datasets and the root attributes of a file, by name."""
        with h5py.File(self.files(series)[index]) as file:
            return {name: file[name][...] for name in file} | dict(file.attrs)

    @property
    def observables(self):
        return np.genfromtxt(self.folder / "observables.csv", delimiter=",", names=True, ndmin=1)

    @property
    def summary(self):
        return json.loads((self.folder / "summary.json").read_text())


class Wigner:
    def __init__(self, scratch):
        self.scratch = scratch
        self.made = 0

    def fresh_path(self, stem, suffix=""):
        self.made += 1
        return self.scratch / f"{stem}{self.made}{suffix}"

    def deck(self, deck):
        """A path as it is, the name of a deck in inputs/, or the text of one."""
        if isinstance(deck, Path):
            return deck
        if "\n" not in deck:
            return INPUTS / f"{deck}.toml"
        path = self.fresh_path("deck", ".toml")
        path.write_text(deck)
        return path

    def call(self, *words, ranks=1, status=0, folder=None, env=None, timeout=300):
        """Fails the test on another exit status, unless `status` is None."""
        done = subprocess.run(
            command(*words, ranks=ranks),
            capture_output=True,
            text=True,
            errors="replace",
            timeout=timeout,
            cwd=self.scratch,
            env=os.environ | (env or {}),
            stdin=subprocess.DEVNULL,
            check=False,
        )
        assert status in (None, done.returncode), f"exit {done.returncode}\n{done.stderr}"
        return Result(done.returncode, done.stdout, done.stderr, folder)

    def words(self, deck, arguments):
        """An argument with = in it, and no dash before it, is for --set."""
        words = [self.deck(deck)]
        for argument in map(str, arguments):
            is_setting = "=" in argument and not argument.startswith("-")
            words += ["--set", argument] if is_setting else [argument]
        return words

    def run(self, deck, *arguments, folder=None, verb="run", **options):
        folder = folder or self.fresh_path("run")
        words = self.words(deck, arguments)
        return self.call(verb, *words, "--output", folder, folder=folder, **options)

    def check(self, deck, *arguments, **options):
        return self.call("check", *self.words(deck, arguments), **options)
