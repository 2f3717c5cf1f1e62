"""Runs `wigner iv` and `wigner ac`, and reads what they leave."""

import h5py
import numpy as np


def iv(wigner, deck, *arguments, **options):
    return wigner.run(deck, *arguments, verb="iv", **options)


def rows(result, name="iv.csv"):
    return np.genfromtxt(result.folder / name, delimiter=",", names=True, ndmin=1)


def table(result):
    return (result.folder / "iv.csv").read_text()


def snapshot(result, row):
    (path,) = (result.folder / f"bias_{row:03d}").glob("snapshot_*.h5")
    with h5py.File(path) as file:
        return {name: file[name][...] for name in file} | dict(file.attrs)


def ac(wigner, deck, *arguments, **options):
    return wigner.run(deck, *arguments, verb="ac", **options)


def admittances(result):
    found = rows(result, "admittance.csv")
    return found["conductance_S_per_cm2"] + 1j * found["susceptance_S_per_cm2"]
