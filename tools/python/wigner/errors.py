"""Errors whose message is meant for the user."""


class WignerError(Exception):
    """Bad input: a missing folder, a damaged file, a refused deck. The command exits with 2."""


class RunError(WignerError):
    """The solver was started and did not finish. The command exits with 1."""
