"""Running tasks here, on an executor or on a Dask cluster. Trials come back in the tasks' order."""

import os
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Final, TypeAlias

from popmatch.base.processes import WorkerError, process_pool, usable_jobs
from popmatch.experiments.cluster import Cluster, connected, is_dask
from popmatch.experiments.trial import Task, Trial, run_batch, trial_steps

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

Arrivals: TypeAlias = Generator[list[Trial], None, None]
"""The trials that have ended since the last step, which may be none."""
_Batch: TypeAlias = tuple[list[Trial], float]
"""Trials, and the seconds that they took."""
_Submit: TypeAlias = Callable[[Callable[[], _Batch]], "Future[_Batch]"]

_BATCH_SECONDS: Final = 0.05
"""Long enough to hide the cost of sending a batch, and short enough to stop soon."""
_WAIT_SECONDS: Final = 0.1


def run_tasks(
    tasks: Iterator[Task],
    total: int,
    *,
    jobs: int | None,
    executor: "Executor | None",
    scheduler: str | None,
) -> Arrivals:
    """Raises `WorkerError` if the workers cannot go on."""
    if scheduler is not None:
        with connected(scheduler) as client:
            yield from _on_cluster(tasks, total, Cluster(client), jobs)
    elif is_dask(executor):
        yield from _on_cluster(tasks, total, Cluster(executor), jobs)
    elif executor is not None:
        with _broken_executor_reported():
            yield from _in_batches(tasks, total, executor.submit, jobs or os.cpu_count() or 1)
    elif (workers := usable_jobs(jobs or 1)) > 1:
        with process_pool(workers) as pool:
            yield from _in_batches(tasks, total, pool.submit, workers)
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


def _on_cluster(tasks: Iterator[Task], total: int, cluster: Cluster, jobs: int | None) -> Arrivals:
    with cluster.failures_reported():
        workers = jobs or max(cluster.threads(), os.cpu_count() or 1)
        with closing(_in_batches(tasks, total, cluster.submit, workers)) as arrivals:
            for arrived in arrivals:
                yield arrived
                cluster.watch()


@contextmanager
def _broken_executor_reported() -> Iterator[None]:
    from concurrent.futures import BrokenExecutor, CancelledError

    try:
        yield
    except BrokenExecutor as error:
        raise WorkerError(
            "the executor has lost a worker: it could not start, or it was killed, perhaps for "
            "lack of memory. Try again with a new executor"
        ) from error
    except CancelledError as error:
        raise WorkerError("the executor was shut down before its work was done") from error


def _timed_batch(tasks: list[Task]) -> _Batch:
    start = time.perf_counter()
    return run_batch(tasks), time.perf_counter() - start


def _in_batches(tasks: Iterator[Task], left: int, submit: _Submit, workers: int) -> Arrivals:
    """Only a few batches are out at once, so stopping is quick and files are read as needed."""
    from concurrent.futures import FIRST_COMPLETED, wait

    sent: deque[Future[_Batch]] = deque()
    running: set[Future[_Batch]] = set()
    size = 1
    try:
        while left or sent:
            while len(running) < 2 * workers and left:
                # The last batches shrink, so that the workers end together.
                batch = list(islice(tasks, min(size, 1 + left // (4 * workers))))
                left -= len(batch)
                sent.append(submit(partial(_timed_batch, batch)))
                running.add(sent[-1])
            wait(running, _WAIT_SECONDS, FIRST_COMPLETED)
            # `wait` overlooks a future that was cancelled before it started.
            done = {future for future in running if future.done()}
            running -= done
            failed = {future for future in done if future.cancelled() or future.exception()}
            arrived = []
            while sent and sent[0] not in running and sent[0] not in failed:
                arrived += sent.popleft().result()[0]
            yield arrived
            for future in done:
                # A failure is raised here, once the rows before it are out.
                trials, seconds = future.result()
                fitting = _BATCH_SECONDS * len(trials) / max(seconds, 1e-6)
                size = max(1, min(2 * size, int(fitting)))
    finally:
        for future in running:
            future.cancel()
