"""Reads observables.csv and iv.csv, which a running job may be appending to."""

import csv
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from wigner.errors import WignerError


def column_names(path: Path) -> list[str]:
    """Empty if there is no such file."""
    if not path.exists():
        return []
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        return next(csv.reader(file), [])


def read_columns(path: Path) -> dict[str, NDArray[np.float64]]:
    try:
        text = path.read_text(encoding="utf-8-sig", errors="replace")
    except OSError as error:
        raise WignerError(f"cannot read {path}: {error.strerror}") from None
    # A last line without its line end is still being written, and may end inside a number.
    rows = list(csv.reader(text.split("\n")[:-1]))
    if not rows:
        raise WignerError(f"{path} has no header yet")
    names, numbers = rows[0], []
    for line, row in enumerate(rows[1:], start=2):
        if not row:
            continue
        if len(row) != len(names):
            raise WignerError(f"{path}:{line}: {len(row)} values under {len(names)} column names")
        try:
            numbers.append([float(word or "nan") for word in row])
        except ValueError as error:
            raise WignerError(f"{path}:{line}: {error}") from None
    return dict(zip(names, np.array(numbers).reshape(-1, len(names)).T, strict=True))
