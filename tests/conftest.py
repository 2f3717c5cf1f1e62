"""Fixtures for the tests that run the program."""

import pytest

from program import Wigner


@pytest.fixture
def wigner(tmp_path):
    return Wigner(tmp_path)
