"""Fixtures for the tests that run the program."""

import os
import signal

import pytest

from program import Wigner


@pytest.fixture(scope="session", autouse=True)
def own_mpi_session_folder(tmp_path_factory):
    """A job of Open MPI that ends can remove the shared one under another that starts."""
    os.environ.update(OMPI_MCA_orte_tmpdir_base=str(tmp_path_factory.mktemp("mpi", numbered=False)))


@pytest.fixture(scope="session", autouse=True)
def ctrl_c_as_at_a_terminal():
    """A shell's background job, and so all that it starts, would ignore SIGINT."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def wigner(tmp_path):
    return Wigner(tmp_path)


def shares_a_fixture(test):
    definitions = test._fixtureinfo.name2fixturedefs.values()
    return any(found[-1].scope in ("module", "class") for found in definitions)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """Tests that share runs or a SLURM go to one worker, and first. Single ones fill the gaps."""
    if not hasattr(config, "workerinput"):
        return
    for test in filter(shares_a_fixture, items):
        test.add_marker(pytest.mark.xdist_group(test.path.stem))
    items.sort(key=shares_a_fixture, reverse=True)
