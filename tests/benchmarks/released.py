"""Run a measurement on today's code and on the latest release, taken from the git history."""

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
RELEASE = "b3531d6"


@cache
def _release():
    folder = tempfile.TemporaryDirectory()
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder.name, filter="data")
    return folder


def measure(code, *, released=False, timeout=None):
    """The JSON that the Python program `code` prints, in a process of its own."""
    tree = Path(_release().name) if released else ROOT
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(tree / "pycore"), str(ROOT)])}
    command = [sys.executable, "-c", code]
    return json.loads(subprocess.check_output(command, env=environment, timeout=timeout))


def build_site(folder):
    """The latest release's site, built into a new folder under `folder`."""
    tree, site = Path(_release().name), folder / "released"
    path = os.pathsep.join(str(tree / part) for part in ("pycore", "web", "build_scripts"))
    command = [sys.executable, "-m", "popmatch", "build", site]
    subprocess.run(command, env=os.environ | {"PYTHONPATH": path}, check=True, capture_output=True)
    return site
