"""Errors whose message is meant for the user."""

HOW_TO_GET_THE_SOLVER = (
    "To install the solver, run `pip uninstall wigner-tools`, then `pip install .` at the top of "
    "the checkout, or `pip install git+URL` with no #subdirectory."
)


class WignerError(Exception):
    """Bad input: a missing folder, a damaged file, a refused deck. The command exits with 2."""


class RunError(WignerError):
    """The solver was started and did not finish. The command exits with 1."""


class WignerWarning(UserWarning):
    """The solver doubts a result, or a key of the deck."""
