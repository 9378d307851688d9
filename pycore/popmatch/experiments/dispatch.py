"""Running tasks here, on an executor or on a Dask cluster. Trials come back in the tasks' order."""

import importlib
import os
import time
from collections import deque
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Final, TypeAlias

from popmatch.base.errors import InputError, PopmatchError
from popmatch.base.processes import WorkerError, process_pool, usable_jobs
from popmatch.experiments.trial import Task, Trial, run_batch, trial_steps

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

Arrivals: TypeAlias = Generator[list[Trial], None, None]
"""The trials that have ended since the last step, which may be none."""

_BATCH_SECONDS: Final = 0.05
"""Long enough to hide the cost of sending a batch, and short enough to stop soon."""
_CONNECT_SECONDS: Final = 10


def run_tasks(
    tasks: Iterator[Task],
    total: int,
    *,
    jobs: int | None,
    executor: "Executor | None",
    scheduler: str | None,
) -> Arrivals:
    if scheduler is not None:
        with _cluster(scheduler) as (remote, threads):
            yield from _on_executor(tasks, total, remote, jobs or threads)
    elif executor is not None:
        yield from _on_executor(tasks, total, executor, jobs or os.cpu_count() or 1)
    elif (workers := usable_jobs(jobs or 1)) > 1:
        with process_pool(workers) as pool:
            yield from _on_executor(tasks, total, pool, workers)
    else:
        yield from _here(tasks)


def _here(tasks: Iterator[Task]) -> Arrivals:
    for task in tasks:
        steps = trial_steps(task)
        try:
            while True:
                next(steps)
                yield []
        except StopIteration as end:
            yield [end.value]


def _timed_batch(tasks: list[Task]) -> tuple[list[Trial], float]:
    start = time.perf_counter()
    return run_batch(tasks), time.perf_counter() - start


def _on_executor(tasks: Iterator[Task], left: int, executor: "Executor", workers: int) -> Arrivals:
    """Only a few batches are out at once, so stopping is quick and files are read as needed."""
    from concurrent.futures import FIRST_COMPLETED, wait

    sent: deque[Future[tuple[list[Trial], float]]] = deque()
    running: set[Future[tuple[list[Trial], float]]] = set()
    size = 1
    try:
        while True:
            while len(running) < 2 * workers and left:
                # The last batches shrink, so that the workers end together.
                batch = list(islice(tasks, min(size, 1 + left // (4 * workers))))
                left -= len(batch)
                # Bound to the function, since Dask would search arguments for its own tasks.
                sent.append(executor.submit(partial(_timed_batch, batch)))
                running.add(sent[-1])
            if not sent:
                return
            done, running = wait(running, 0.1, FIRST_COMPLETED)
            for future in done:
                trials, seconds = future.result()
                fitting = _BATCH_SECONDS * len(trials) / max(seconds, 1e-6)
                size = max(1, min(2 * size, int(fitting)))
            arrived = []
            while sent and sent[0] not in running:
                arrived += sent.popleft().result()[0]
            yield arrived
    finally:
        for future in running:
            future.cancel()


@contextmanager
def _cluster(address: str) -> Iterator[tuple["Executor", int]]:
    """An executor on a Dask scheduler, and the number of threads that its workers have."""
    try:
        distributed = importlib.import_module("distributed")
    except ImportError:
        raise PopmatchError("a scheduler needs Dask: pip install distributed") from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address} ({error})") from None
    with client:
        try:
            threads = sum(client.nthreads().values())
            yield client.get_executor(pure=False), max(threads, os.cpu_count() or 1)
        except PopmatchError:
            raise
        except Exception as error:
            raise WorkerError(
                f"the cluster at {address} failed ({type(error).__name__}: {error}). Its "
                "scheduler and workers need this release of popmatch"
            ) from error
