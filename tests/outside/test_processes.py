"""Worker processes, in scripts of their own."""

import multiprocessing
import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif((os.cpu_count() or 1) < 2, reason="needs two cores")

START = """
import multiprocessing, os, time
import popmatch
multiprocessing.set_start_method({method!r}, force=True)
instance = popmatch.generate(300, 600, ties=0.5, seed=1)
def endless():
    return popmatch.count_steps(instance, "estimate", samples=10**9, time_limit=600, jobs=2)
"""


def run(tmp_path, method, code):
    """The script's output, which ends only when every worker has closed it too."""
    if method not in multiprocessing.get_all_start_methods():
        pytest.skip(f"no {method} here")
    script = tmp_path / "script.py"
    script.write_text(START.format(method=method) + code)
    return subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=100)


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_killed_worker_is_an_error(tmp_path, method):
    code = """
if __name__ == "__main__":
    steps = endless()
    while not multiprocessing.active_children():
        next(steps)
    multiprocessing.active_children()[0].kill()
    try:
        popmatch.finish(steps)
    except popmatch.PopmatchError as error:
        print(error, multiprocessing.active_children())
"""
    done = run(tmp_path, method, code)
    assert "it was killed" in done.stdout
    assert done.stdout.endswith("[]\n")
    assert done.stderr == ""


def test_a_script_without_a_main_guard_is_told_so_once(tmp_path):
    done = run(tmp_path, "spawn", "popmatch.finish(endless())")
    assert done.returncode == 1
    assert done.stderr.count("Traceback") == 1
    assert "if __name__ == '__main__':" in done.stderr.splitlines()[-1]


@pytest.mark.parametrize("leave", ["pass", "os._exit(0)"])
def test_busy_workers_end_with_the_block_or_with_their_parent(tmp_path, leave):
    code = f"""
from popmatch.base.processes import process_pool
with process_pool(2) as pool:
    calls = [pool.submit(time.sleep, 600) for _ in range(9)]
    time.sleep(0.1)
    {leave}
"""
    done = run(tmp_path, "fork", code)
    assert (done.returncode, done.stderr) == (0, "")
