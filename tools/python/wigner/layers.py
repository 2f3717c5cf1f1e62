"""layers.csv: a device's stack as the program understood it."""

import csv
from dataclasses import dataclass
from pathlib import Path

from wigner.errors import WignerError

HEADER = "name,material,role,"


@dataclass(frozen=True)
class Layer:
    name: str
    material: str
    role: str  # cap, contact or inner
    start: float  # nm
    end: float
    band_offset: float  # eV, at its left face
    fermi_level: float  # a contact's, above its band edge; else NaN


def read_layers(folder: Path) -> list[Layer]:
    """Empty for a folder that has no such table, as one of an earlier release."""
    path = folder / "layers.csv"
    try:
        text = path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""
        if not text.startswith(HEADER):
            return []
        numbers = ("from_nm", "to_nm", "band_offset_eV", "fermi_level_eV")
        return [
            # A leading quote keeps a spreadsheet from taking a name for a formula.
            Layer(
                row["name"].removeprefix("'"),
                row["material"],
                row["role"],
                *(float(row[key]) for key in numbers),
            )
            for row in csv.DictReader(text.splitlines())
        ]
    except (OSError, KeyError, TypeError, ValueError) as error:
        raise WignerError(f"cannot read {path}: {error}") from None
