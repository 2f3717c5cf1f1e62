"""Tells a run's files from the others in its folder, by the program's rule (docs/output.md)."""

import functools
import re
import sys
import zlib
from pathlib import Path
from typing import Any

from wigner.errors import WignerError
from wigner.hdf5 import read_attributes

NUMBERED_FILE = re.compile(r"(.+)_(\d{8,})\.h5")
TABLE_HEADERS = {
    "observables.csv": b"time,step,",
    "iv.csv": b"bias_V,current_A_per_cm2,converged",
    "admittance.csv": b"bias_V,frequency_THz,",
    "transmission.csv": b"bias_V,energy_eV,transmission",
}


def parse_toml(text: str) -> dict[str, Any]:
    if sys.version_info >= (3, 11):
        import tomllib
    else:
        import tomli as tomllib
    return tomllib.loads(text)


def _bytes_of(path: Path, size: int = -1) -> bytes:
    if not path.is_file():
        return b""
    try:
        with path.open("rb") as file:
            return file.read(size)
    except OSError as error:
        raise WignerError(f"cannot read {path}: {error}") from None


def _toml_or_empty(text: bytes) -> dict[str, Any]:
    try:
        return parse_toml(text.decode())
    except ValueError:
        return {}


def read_record(folder: Path) -> dict[str, Any]:
    """What the program noted of the run. Empty if there is no note, or it has outlived its run."""
    record = _toml_or_empty(_bytes_of(folder / ".wigner.toml"))
    return record if zlib.crc32(_bytes_of(folder / "deck.toml")) in record.get("decks", []) else {}


def has_table(folder: Path, name: str) -> bool:
    if record := read_record(folder):
        return name in record["tables"] and (folder / name).exists()
    header = TABLE_HEADERS[name]
    return (folder / name).is_file() and header.startswith(_bytes_of(folder / name, len(header)))


@functools.lru_cache(maxsize=16)
def _series_of(deck: bytes) -> set[str]:
    series = _toml_or_empty(deck).get("output", {}).get("series", [])
    return {"snapshot", *(entry.get("name") for entry in series)}


@functools.lru_cache(maxsize=1 << 16)
def _origin(path: Path, _version: tuple[int, int, int]) -> tuple[bool, int | None]:
    """Whether wigner wrote the file under this name, and the checksum of its deck if it has one."""
    attrs = read_attributes(path)
    series, _, step = path.stem.rpartition("_")
    if attrs.get("step") != int(step):
        return False, None
    if "deck" not in attrs:
        return True, None
    deck = str(attrs["deck"]).encode()
    return series in _series_of(deck), zlib.crc32(deck)


def numbered_files(folder: Path) -> dict[str, list[Path]]:
    """The whole files of each series, by step. Files being written end in .tmp and never match."""
    decks = read_record(folder).get("decks")
    expected = _series_of(_bytes_of(folder / "deck.toml"))

    def is_own(path: Path, series: str) -> bool:
        try:
            status = path.stat()
            is_named, deck = _origin(path, (status.st_ino, status.st_mtime_ns, status.st_size))
        except (OSError, WignerError) as error:
            # A damaged file of the run is to be reported when it is read, not passed over.
            if series not in expected or not path.is_file():
                return False
            return "signature not found" not in str(error) or not _bytes_of(path, 1)
        return is_named and (decks is None or deck in decks)

    matches = [match for path in folder.iterdir() if (match := NUMBERED_FILE.fullmatch(path.name))]
    files: dict[str, list[Path]] = {}
    for match in sorted(matches, key=lambda match: int(match[2])):
        if match[1] != "checkpoint" and is_own(folder / match[0], match[1]):
            files.setdefault(match[1], []).append(folder / match[0])
    return files
