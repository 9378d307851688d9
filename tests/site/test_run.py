"""The declared bounds of the dependencies, and the environment that tests them."""

import runpy
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.version import Version

from tests.support.pyodide import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
# From the pyodide-lock.json of 0.29.0 to 0.29.5. micropip can get no other build of these.
PYODIDE_0_29 = {"numpy": "2.2.5", "python-calamine": "0.5.3"}


def test_the_lowest_environment_pins_every_dependency_at_its_lowest_bound():
    pins = runpy.run_path(str(ROOT / "build_scripts" / "run.py"))["lowest_requirements"]()
    versions = dict(pin.split("==") for pin in pins)
    declared = [
        *map(Requirement, PROJECT["dependencies"] + PROJECT["optional-dependencies"]["dask"])
    ]
    for name in {requirement.name for requirement in declared}:
        bounds = [Version(s.version) for r in declared if r.name == name for s in r.specifier]
        assert Version(versions[name]) == min(bounds)
    assert len(versions) == len(pins) and {"pytest", "pytest-xdist"} <= versions.keys()


@pytest.mark.parametrize("name", PYODIDE_0_29)
def test_pyodide_0_29_meets_the_bounds(name):
    there = {"sys_platform": "emscripten", "python_version": "3.13"}
    (needed,) = [
        requirement
        for requirement in map(Requirement, PROJECT["dependencies"])
        if requirement.name == name
        and (not requirement.marker or requirement.marker.evaluate(there))
    ]
    assert PYODIDE_0_29[name] in needed.specifier
