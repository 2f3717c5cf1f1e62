"""Decks and settings as the solver reads them, and its messages in Python's terms."""

import json
import os
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from wigner.errors import WignerError
from wigner.results import PathLike

Deck = PathLike | Mapping[str, Any]
Settings = Mapping[str, Any] | None

# Relative paths in a dictionary start from the folder of this name: the working one.
DICTIONARY_NAME = "deck"
SPELLINGS = {
    rf"(?<![\w/.]){DICTIONARY_NAME}:\d+:": f"{DICTIONARY_NAME}:",
    r"--set ([\w.\[\]]+)=([^\s)]+)": r"the setting \1 = \2",
    r"--set ": "the setting ",
    r"--(overwrite|restart)\b": r"\1=True",
    r"--output\b": "`output`",
    r"--layout\b": "layout",
    r"--wall-time\b": "wall_time",
}


def _string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def toml_value(value: Any, key: str) -> str:
    """A key whose value is None is left out of its table."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(_entries(value, f"{key}.")) + "}"
    if isinstance(value, str | os.PathLike):
        return _string(os.fsdecode(value))
    if hasattr(value, "__array__"):
        value = np.asarray(value).tolist()
    if isinstance(value, list | tuple | range):
        return "[" + ", ".join(toml_value(v, f"{key}[{i}]") for i, v in enumerate(value)) + "]"
    if isinstance(value, bool | int | float | str):
        return _string(value) if isinstance(value, str) else repr(value).lower()
    cure = "; give a function as potential= or initial=" if callable(value) else ""
    raise WignerError(f"{key}: a deck holds numbers, text, lists and tables, not {value!r}{cure}")


def _entries(table: Mapping[str, Any], prefix: str = "") -> list[str]:
    """A dotted key such as "time.step" goes into its table, beside what that holds."""
    nested = {str(key): value for key, value in table.items() if "." not in str(key)}
    for key, value in table.items():
        name, dot, rest = str(key).partition(".")
        if dot and not isinstance(nested.get(name, {}), Mapping):
            raise WignerError(f"{prefix}{key}: {prefix}{name} is no table")
        if dot:
            nested[name] = {**nested.get(name, {}), rest: value}
    return [
        f"{_string(key)} = {toml_value(value, prefix + key)}"
        for key, value in nested.items()
        if value is not None
    ]


def source_of(deck: Deck) -> tuple[str, str | None]:
    """The name of a deck, and its text unless that is in the file of that name."""
    if isinstance(deck, Mapping):
        return DICTIONARY_NAME, "\n".join(_entries(deck)) + "\n"
    if not isinstance(deck, str | os.PathLike):
        raise WignerError(f"a deck is a path or a dictionary, not {deck!r}")
    if "\n" in os.fsdecode(deck):
        raise WignerError("a deck is a path or a dictionary; for its text, use tomllib.loads")
    return os.fsdecode(deck), None


def assignments(settings: Settings) -> list[str]:
    """As --set takes them, so a text may also be a TOML value such as "[1, 2]"."""
    if not isinstance(settings, Mapping | None):
        raise WignerError(f'settings is a dictionary like {{"time.step": 0.1}}, not {settings!r}')
    return [
        f"{key}={value if isinstance(value, str) else toml_value(value, key)}"
        for key, value in (settings or {}).items()
    ]


def reworded(message: str) -> str:
    """With no flags of the command line, and no line numbers for a dictionary."""
    for pattern, spelling in SPELLINGS.items():
        message = re.sub(pattern, spelling, message)
    return message
