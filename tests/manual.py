"""Runs the commands that a page of the manual gives."""

import os
import re
import subprocess
import sys

from program import PROGRAM, ROOT

AS_INSTALLED = f"""
wigner() {{ "{PROGRAM}" "$@"; }}
wigner-tools() {{ PYTHONPATH="{ROOT}/tools/python" "{sys.executable}" -m wigner "$@"; }}
"""


def blocks_of(page, language="sh"):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def run_in_shell(commands, folder, environment=None):
    """Returns what they print. Each must succeed, with no warning."""
    done = subprocess.run(
        ["bash", "-ec", "\n".join([AS_INSTALLED, *commands])],
        cwd=folder,
        env=environment or os.environ,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=600,
        check=False,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout
