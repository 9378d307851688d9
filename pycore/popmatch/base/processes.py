"""Worker processes that fail with a clear error, and that never outlive their work.

``with process_pool(2) as executor`` gives an ordinary `concurrent.futures.Executor`.
"""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, Final

from popmatch.base.errors import PopmatchError

if TYPE_CHECKING:
    from concurrent.futures import Executor
    from multiprocessing.connection import Connection

_MOST_JOBS: Final = {"emscripten": 1, "win32": 61}
"""A browser has no processes, and Python on Windows refuses a larger pool."""
_NO_START: Final = (
    "the worker processes could not start. Each one runs the main script again, so the script "
    "must be a file, and must keep its work under `if __name__ == '__main__':`. Or use jobs=1"
)
_KILLED: Final = (
    "a worker process ended before its work was done: it was killed, perhaps for lack of memory. "
    "Try again with fewer jobs"
)


class WorkerError(PopmatchError, RuntimeError):
    """A worker could not start or was lost, or a cluster cannot do the work."""

    partial: Any = None
    """From an experiment, the result so far."""


def usable_jobs(jobs: int) -> int:
    """How many of `jobs` processes this machine can run at once."""
    return min(jobs, os.cpu_count() or 1, _MOST_JOBS.get(sys.platform, jobs))


@contextmanager
def process_pool(jobs: int) -> Iterator["Executor"]:
    """Workers that leave Ctrl-C to this process, and end at once when the block does.

    Raises `WorkerError` if they cannot start, and when the loss of one ends the block.
    """
    # A browser's Python has no such modules.
    import multiprocessing
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

    if getattr(multiprocessing.current_process(), "_inheriting", False):
        # This is a worker that is running an unguarded script. Its parent will say so, once.
        raise SystemExit(1)
    listen, stop = multiprocessing.Pipe(duplex=False)
    # Work goes with each call: under `spawn`, a parent waits for ever to hand a large
    # initial argument to a worker that has died.
    pool = ProcessPoolExecutor(jobs, initializer=_start_worker, initargs=(listen,))
    cause = _NO_START
    try:
        for greeting in [pool.submit(int) for _ in range(jobs)]:
            greeting.result()
        cause = _KILLED
        yield pool
    except BrokenProcessPool:
        raise WorkerError(cause) from None
    finally:
        with listen, stop:
            stop.send_bytes(b"")
            pool.shutdown()


def _start_worker(listen: "Connection") -> None:
    from multiprocessing import connection, parent_process

    def end_with_parent() -> None:
        parent = parent_process()
        assert parent is not None
        # No worker reads the message, so all of them see it.
        connection.wait([listen, parent.sentinel])
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()
