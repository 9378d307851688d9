from unittest.mock import patch

import pytest

from popmatch.base.processes import usable_jobs


@pytest.mark.parametrize(("platform", "most"), [("linux", 96), ("win32", 61), ("emscripten", 1)])
def test_jobs_stop_at_the_cores_and_at_what_the_platform_allows(platform, most):
    with patch("sys.platform", platform), patch("os.cpu_count", return_value=96):
        assert [usable_jobs(1), usable_jobs(200)] == [1, most]
