"""Run a measurement on today's code and on a release, taken from the git history."""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FIRST, SECOND = "f9d35c5", "b3531d6"


@cache
def _release(commit):
    folder = tempfile.TemporaryDirectory()
    archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder.name, filter="data")
    return folder


def measure(code, *, released=False, timeout=None):
    """The JSON that the Python program `code` prints, in a process of its own.

    `released` is the commit to run it on, or True for the first release.
    """
    commit = FIRST if released is True else released
    tree = Path(_release(commit).name) if commit else ROOT
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(tree / "pycore"), str(ROOT)])}
    command = [sys.executable, "-c", code]
    return json.loads(subprocess.check_output(command, env=environment, timeout=timeout))


def build_site(folder):
    """The first release's site, built into a new folder under `folder`."""
    tree, site = Path(_release(FIRST).name), folder / "released"
    path = os.pathsep.join(str(tree / part) for part in ("pycore", "web", "build_scripts"))
    command = [sys.executable, "-m", "popmatch", "build", site]
    subprocess.run(command, env=os.environ | {"PYTHONPATH": path}, check=True, capture_output=True)
    return site
