"""Sets up .venv in this checkout, then serves the app, runs the tests or checks the code.

    python3 build_scripts/run.py serve [--port P]
    python3 build_scripts/run.py test [pytest's arguments]     -m thorough runs what this leaves out
    python3 build_scripts/run.py lowest     the core's tests on the lowest declared dependencies
    python3 build_scripts/run.py check

It needs only Python 3.11 or later with pip; the tests also need Chrome or Chromium.
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = "Scripts/python.exe" if sys.platform == "win32" else "bin/python"
PYTHON = ROOT / ".venv" / PROGRAM
# A file's tests share a running app. tests/conftest.py puts the longest files first.
PARALLEL = ["-n", "logical", "--maxprocesses=4", "--dist=loadfile", "--no-loadscope-reorder"]


def run(*args: str, python: Path = PYTHON, **env: str) -> int:
    """The exit status of an environment's Python."""
    return subprocess.call([python, *args], cwd=ROOT, env=os.environ | env)


def install(project: str, *pins: str, python: Path = PYTHON) -> None:
    """Install the project, unless that was done for this pyproject.toml.

    `pins` take the place of its dependencies, and may be below this platform's bounds.
    """
    environment = python.parents[1]
    wanted = (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)
    stamp = environment / f"installed{project}"
    if python.exists() and stamp.exists() and stamp.read_bytes() == wanted:
        return
    print(f"Installing popmatch into {environment}", file=sys.stderr)
    if not any(python.parent.glob("pip*")):
        venv.create(environment, with_pip=True, symlinks=sys.platform != "win32")
    editable = ["--editable", project]
    for arguments in [[*pins], ["--no-deps", *editable]] if pins else [editable]:
        if run("-m", "pip", "install", "--quiet", *arguments, python=python):
            sys.exit("The installation failed: see pip's message above.")
    stamp.write_bytes(wanted)


def pytest(arguments: list[str], python: Path = PYTHON) -> int:
    return run("-m", "pytest", *PARALLEL, *arguments, python=python, OPENBLAS_NUM_THREADS="1")


def test(arguments: list[str]) -> int:
    # Fills the cache once, which every test process would otherwise do.
    if not arguments and run("-m", "popmatch", "build", ".venv/site"):
        return 1
    # A later -m takes the place of this one.
    return pytest(["-m", "not thorough", *arguments])


def lowest_requirements() -> list[str]:
    """Each dependency at its lowest bound on any platform, and the tools for the core's tests."""
    import tomllib  # An older Python lacks it, and must get as far as `main`.

    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    extras = project["optional-dependencies"]
    bounds: dict[str, list[str]] = {}
    for requirement in project["dependencies"] + extras["dask"]:
        name, bound = requirement.partition(";")[0].split(">=")
        bounds.setdefault(name, []).append(bound)
    pins = [f"{name}=={min(versions, key=release)}" for name, versions in bounds.items()]
    tools = ("pytest", "hypothesis", "openpyxl")
    return pins + [pin for pin in extras["dev"] if pin.startswith(tools)]


def release(version: str) -> list[int]:
    return [int(number) for number in version.split(".")]


def lowest(arguments: list[str]) -> int:
    python = ROOT / ".venv" / "lowest" / PROGRAM
    install(".", *lowest_requirements(), python=python)
    return pytest(arguments or ["tests/core", "tests/outside/test_experiment_workers.py"], python)


def check() -> int:
    # The app runs on the browser's Python only, so it is checked against the wheels that it gets
    # there, which Python 3.11 could not install.
    ask = "from popmatch_site.downloads import *; print(PYTHON_VERSION, libraries(APP_PINS))"
    answer = subprocess.check_output([PYTHON, "-c", ask], text=True)
    version, libraries = answer.strip().split(" ", 1)
    statuses = [
        run("-m", "ruff", "check"),
        run("-m", "ruff", "format", "--check"),
        subprocess.call([PYTHON.with_name("lint-imports"), "--no-logo"], cwd=ROOT),
        run("-m", "mypy"),
        run("-m", "tests.typing_docs"),
        run("-m", "mypy", "--python-version", version, "web", PYTHONPATH=libraries),
    ]
    return int(any(statuses))


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (the one file that an older Python may run)
        sys.exit("popmatch needs Python 3.11 or later")
    command, *rest = arguments or [""]
    if command == "lowest":
        return lowest(rest)
    if command not in ("serve", "test", "check"):
        sys.exit(__doc__)
    install("." if command == "serve" else ".[dev]")
    if command == "serve":
        return run("-m", "popmatch", "serve", *rest)
    return test(rest) if command == "test" else check()


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
