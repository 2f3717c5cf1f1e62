"""Units of the quantities that carry none in their files."""

import re

# Column names that end in their unit.
SUFFIXES = {"_A_per_cm2": "A/cm^2", "_V": "V", "_fs": "fs", "_eV": "eV"}


def split_suffix(column: str) -> tuple[str, str | None]:
    """("bias", "V") from "bias_V"."""
    for suffix, units in SUFFIXES.items():
        if column.endswith(suffix):
            return column.removesuffix(suffix), units
    return column, None


def times_length(units: str, power: int) -> str:
    """`units` times nm to the given power."""
    match = re.fullmatch(r"(1|eV)?(?: ?(/?)nm(?:\^(-?\d+))?)?", units)
    if not match:
        return f"{units} nm^{power}" if power else units
    factor = match[1] or "1"
    if "nm" in units:
        power += int(match[3] or 1) * (-1 if match[2] else 1)
    length = "nm" if abs(power) == 1 else f"nm^{abs(power)}"
    if power > 0:
        return length if factor == "1" else f"{factor} {length}"
    return f"{factor}/{length}" if power else factor


def observable_units(name: str, mass_units: str) -> str | None:
    """In `nano` units. Energies are totals, so they scale as the mass does."""
    if name.startswith("mean_"):
        return "1/nm" if name.startswith("mean_k") else "nm"
    if name.endswith("energy"):
        return mass_units.replace("1", "eV", 1)
    if name == "mass" or name.startswith("escaped_"):
        return mass_units
    return {"time": "fs", "purity": "1"}.get(name)
