"""Units of the quantities that carry none in their files."""

import re

# Column names that end in their unit.
SUFFIXES = {
    "_A_per_cm2": "A/cm^2",
    "_V": "V",
    "_fs": "fs",
    "_eV": "eV",
    "_S_per_cm2": "S/cm^2",
    "_THz": "THz",
    "_nm": "nm",
    "_cm3": "cm^-3",
}
SHORT_LENGTHS = {-1: "1/nm", 0: "1", 1: "nm"}


def split_suffix(column: str) -> tuple[str, str | None]:
    """("bias", "V") from "bias_V"."""
    for suffix, units in SUFFIXES.items():
        if column.endswith(suffix):
            return column.removesuffix(suffix), units
    return column, None


def times_length(units: str, power: int) -> str:
    """`units` times nm to the given power, spelt as the program spells it."""
    if match := re.fullmatch(r"nm\^(-?\d+)", units):
        power += int(match[1])
    elif units in SHORT_LENGTHS.values():
        power += next(exponent for exponent, text in SHORT_LENGTHS.items() if text == units)
    else:
        return f"{units} nm^{power}" if power else units
    return SHORT_LENGTHS.get(power, f"nm^{power}")


def observable_units(name: str, mass_units: str | None) -> str | None:
    """In `nano` units. Energies are totals, so they scale as the mass does."""
    if name.startswith("mean_"):
        return "1/nm" if name.startswith("mean_k") else "nm"
    if name.endswith("energy") and mass_units:
        return "eV" if mass_units == "1" else f"eV {mass_units}"
    if name == "mass" or name.startswith("escaped_"):
        return mass_units
    return {"time": "fs", "purity": "1"}.get(name)
