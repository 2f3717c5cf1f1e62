"""Units of the quantities that carry none in their files."""

import re
from typing import NamedTuple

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


class System(NamedTuple):
    """As the program spells them."""

    length: str
    time: str
    energy: str


SYSTEMS = {
    "nano": System("nm", "fs", "eV"),
    "atomic": System("bohr", "atu", "hartree"),
    "si": System("m", "s", "J"),
}


def split_suffix(column: str) -> tuple[str, str | None]:
    """("bias", "V") from "bias_V"."""
    for suffix, units in SUFFIXES.items():
        if column.endswith(suffix):
            return column.removesuffix(suffix), units
    return column, None


def times_length(units: str, power: int, length: str = "nm") -> str:
    """`units` times the unit of length to the given power, spelt as the program spells it."""
    short = {-1: f"1/{length}", 0: "1", 1: length}
    if match := re.fullmatch(rf"{re.escape(length)}\^(-?\d+)", units):
        power += int(match[1])
    elif units in short.values():
        power += next(exponent for exponent, text in short.items() if text == units)
    else:
        return f"{units} {length}^{power}" if power else units
    return short.get(power, f"{length}^{power}")


def observable_units(
    name: str, mass_units: str | None, system: System = SYSTEMS["nano"]
) -> str | None:
    """Energies and angular momenta are totals, so they scale as the mass does."""
    for stem, power in {"mean_": 1, "variance_": 2}.items():
        if name.startswith(stem):
            return times_length(
                "1", -power if name.startswith(f"{stem}k") else power, system.length
            )
    per_mass = "" if mass_units == "1" else f" {mass_units}"
    if name.endswith("energy") and mass_units:
        return system.energy + per_mass
    if name.startswith("angular_momentum_") and mass_units:
        return f"{system.energy} {system.time}{per_mass}"
    if name in ("mass", "negative_volume") or name.startswith("escaped_"):
        return mass_units
    return {"time": system.time, "purity": "1"}.get(name)


def field_units(system_name: str, mass_units: str, dimension: int) -> dict[str, str]:
    """Those of a snapshot's axes and fields, and of its time, by name."""
    length, time, energy = SYSTEMS.get(system_name, System("1", "1", "1"))
    flux = times_length(mass_units, 1 - dimension, length)
    # Unlike a density, a flux spells a first power out.
    flux = f"{length}^-1" if flux == f"1/{length}" else flux
    units = {"time": time, "potential": energy, "w": mass_units}
    units["density"] = times_length(mass_units, -dimension, length)
    for axis in "xyz":
        units |= {axis: length, f"k{axis}": f"1/{length}", f"current_{axis}": f"{flux}/{time}"}
    return units if system_name in SYSTEMS else dict.fromkeys(units, "1")
