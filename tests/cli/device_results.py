"""Runs `wigner iv`, and reads what it leaves."""

import h5py
import numpy as np


def iv(wigner, deck, *arguments, **options):
    return wigner.run(deck, *arguments, verb="iv", **options)


def rows(result):
    return np.genfromtxt(result.folder / "iv.csv", delimiter=",", names=True, ndmin=1)


def table(result):
    return (result.folder / "iv.csv").read_text()


def snapshot(result, row):
    (path,) = (result.folder / f"bias_{row:03d}").glob("snapshot_*.h5")
    with h5py.File(path) as file:
        return {name: file[name][...] for name in file} | dict(file.attrs)
