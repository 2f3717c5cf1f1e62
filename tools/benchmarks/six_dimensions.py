"""A packet in a coupled trap on 32⁶ cells, against its closed form. It needs 7 GB of memory.

In a quadratic potential w follows the classical flow, so it stays a Gaussian.
"""

import argparse
import json
import subprocess
import tempfile
from pathlib import Path

import h5py
import numpy as np
from numpy.typing import NDArray
from scipy.linalg import expm

ROOT = Path(__file__).resolve().parents[2]
AXES = ("x", "y", "z", "kx", "ky", "kz")
# As in inputs/oscillator3d.toml.
STIFFNESS = np.array([[1, 0.2, 0], [0.2, 1, -0.1], [0, -0.1, 1]])
CENTRE = np.array([0.6, -0.4, 0.2, 0, 0.5, -0.3])
VARIANCES = np.array([0.7**2] * 3 + [1 / (4 * 0.7**2)] * 3)
FIXED = {"y": -0.3, "z": 0.3, "kz": -0.3}


def gaussian(time: float, nodes: dict[str, NDArray[np.float64]]) -> NDArray[np.float64]:
    """The normalised distribution of the named coordinates, at every combination of their nodes."""
    flow = expm(time * np.block([[np.zeros((3, 3)), np.eye(3)], [-STIFFNESS, np.zeros((3, 3))]]))
    kept = flow[[AXES.index(name) for name in nodes]]
    covariance = kept @ np.diag(VARIANCES) @ kept.T
    offsets = np.stack(np.meshgrid(*nodes.values(), indexing="ij"), axis=-1) - kept @ CENTRE
    exponent = np.sum(offsets @ np.linalg.inv(covariance) * offsets, axis=-1) / 2
    return np.asarray(np.exp(-exponent) / np.sqrt(np.linalg.det(2 * np.pi * covariance)))


def error(found: NDArray[np.float64], exact: NDArray[np.float64]) -> float:
    return float(np.abs(found - exact.reshape(found.shape)).max() / exact.max())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cells", type=int, default=32, help="along each axis")
    parser.add_argument("--steps", type=int, default=5, help="of 0.02 each")
    parser.add_argument("--ranks", type=int, default=2)
    parser.add_argument("--precision", choices=("single", "double"), default="single")
    given = parser.parse_args()
    at = ", ".join(f"{name}={place}" for name, place in FIXED.items())
    settings = [
        *(f"grid.{name}={{min=-4.8, max=4.8, cells={given.cells}}}" for name in AXES),
        f"method={{scheme='strang', shift='fourier', precision='{given.precision}'}}",
        f"time={{step=0.02, end={given.steps / 50}}}",
        f"output={{w=false, series=[{{kind='slice', at={{{at}}}}}]}}",
        "checkpoint.at_end=false",
    ]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        launch = [ROOT / "tools" / "mpi-launch", str(given.ranks), ROOT / "build" / "wigner"]
        words = [ROOT / "inputs" / "oscillator3d.toml", *(f"--set={text}" for text in settings)]
        subprocess.run(list(map(str, [*launch, "run", *words, "--output", folder])), check=True)
        summary = json.loads((folder / "summary.json").read_text())
        time = summary["time"]
        with h5py.File(max(folder.glob("snapshot_*.h5"))) as file:
            space = {axis: file[axis][:] for axis in AXES[:3]}
            of_density = error(file["density"][...], gaussian(time, space))
        with h5py.File(max(folder.glob("slice_*.h5"))) as file:
            nodes = {axis: file[axis][:] for axis in ("kx", "ky", "x")}
            nodes |= {axis: np.array([file.attrs[f"at_{axis}"]]) for axis in FIXED}
            of_w = error(file["w"][...], (2 * np.pi) ** 3 * gaussian(time, nodes))
    print(
        f"{given.cells}⁶ cells in {given.precision} precision on {given.ranks} ranks: "
        f"{summary['peak_memory_bytes'] / 1e9:.2f} GB at the peak, "
        f"{summary['stepping_seconds'] / given.steps:.1f} s a step, "
        f"{summary['phases']['setup']:.0f} s of set-up. At t = {time:g} the density errs by "
        f"{of_density:.1e} of its peak, and a slice of w through the packet by {of_w:.1e}."
    )


if __name__ == "__main__":
    main()
