"""Tests the package in this checkout, or the installed one if WIGNER_TEST_INSTALLED is set."""

import os
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
os.environ.setdefault("MPLBACKEND", "Agg")
if not os.environ.get("WIGNER_TEST_INSTALLED"):
    sys.path.insert(0, str(ROOT / "tools" / "python"))


@pytest.fixture(autouse=True)
def close_figures():
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")
