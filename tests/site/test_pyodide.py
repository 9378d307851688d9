"""The core's tests, again on the browser's Python."""

import re

import pytest

from tests.support.pyodide import ROOT, run_in_pyodide

INTEGER_WIDTHS = [
    "allocation/test_large.py",
    "counting/test_exact.py::test_long_counts_in_every_kind_of_arithmetic",
    "counting/test_pooling.py",
    "lottery/test_lottery.py::test_draws_and_odds_when_counts_pass_64_bits",
]
SEEDED_DRAWS = [
    "base/test_randomness.py",
    "lottery/test_mixed_draws.py",
    "lottery/test_pinned_draws.py",
    "model/test_generation.py",
]
WORKBOOKS = ["formats/workbooks", "reports/test_handout.py"]
CAN_DIFFER = INTEGER_WIDTHS + SEEDED_DRAWS + WORKBOOKS


def test_the_runner_is_a_32_bit_python_that_reports_failure():
    with pytest.raises(RuntimeError, match=r"(?s)exited with 1.*emscripten 32"):
        run_in_pyodide(
            "-m",
            "timeit",
            "import numpy, sys; 1 / sys.exit(f'{sys.platform} {numpy.array(1).itemsize * 8}')",
        )


@pytest.mark.parametrize(
    "paths", [CAN_DIFFER, pytest.param(["."], marks=pytest.mark.thorough)], ids=["some", "all"]
)
def test_the_core_passes_its_tests_under_pyodide(paths):
    paths = [f"tests/core/{path}" for path in paths]
    output = run_in_pyodide("-m", "pytest", "-q", *paths, timeout=3000)
    files = [file for path in paths for file in list(ROOT.glob(f"{path}/**/test_*.py")) or [path]]
    assert int(re.search(r"(\d+) passed", output)[1]) >= len(files)
