"""Independent runs of a randomised estimator: their sizes, their execution and their interval.

A run's random numbers depend on the seed and the run's number alone, and results are used in
order, so the answer is the same on any number of cores.
"""

import itertools
import math
import pickle
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any, TypeAlias, TypeVar

import numpy as np

from popmatch.base.processes import process_pool, usable_jobs
from popmatch.base.progress import Progress, Steps, finish

T = TypeVar("T")
Task: TypeAlias = Callable[[int, int], Steps[T]]
"""Takes a run's number and its size."""

FEWEST_RUNS = 10
_NORMAL_975 = 1.959963984540054
_STUDENT_975 = (12.706, 4.303, 3.182, 2.776, 2.571, 2.447)


def run_sizes(samples: int, largest: int, fewest: int = FEWEST_RUNS) -> Iterator[int]:
    """Nearly equal sizes that add up to `samples`."""
    runs = min(samples, max(fewest, -(-samples // largest)))
    return ((samples + number) // runs for number in range(runs))


def independent_runs(task: Task[T], sizes: Iterable[int], jobs: int) -> Iterator[Progress | T]:
    """Each run's result in turn, between snapshots of the progress within a run."""
    jobs = usable_jobs(jobs)
    if jobs == 1:
        for number, size in enumerate(sizes):
            yield (yield from task(number, size))
        return
    from concurrent.futures import wait

    packed = pickle.dumps(task)
    with process_pool(jobs) as pool:
        started = (pool.submit(_run_packed, packed, *run) for run in enumerate(sizes))
        waiting = deque(itertools.islice(started, 2 * jobs))
        while waiting:
            if wait([waiting[0]], 0.05).done:
                waiting.extend(itertools.islice(started, 1))
                yield waiting.popleft().result()
            else:
                yield Progress(f"sampling on {jobs} cores")


_unpack = lru_cache(1)(pickle.loads)


def _run_packed(task: bytes, number: int, size: int) -> Any:
    return finish(_unpack(task)(number, size))


class Tally:
    """The product of several factors, each the mean of its own unbiased runs."""

    def __init__(self, factors: int) -> None:
        self.samples = self.runs = 0
        self._top = np.full(factors, -np.inf)
        self._sums = np.zeros((2, factors))

    def add(self, logs: Sequence[float], samples: int) -> None:
        """Take one run's natural logarithm for each factor."""
        self.samples += samples
        self.runs += 1
        # A finite floor keeps the differences defined while every run has been 0.
        top = np.maximum(np.maximum(self._top, logs), -1e300)
        powers = np.array([[1], [2]])
        self._sums = self._sums * np.exp(powers * (self._top - top)) + np.exp(powers * (logs - top))
        self._top = top

    def log10s(self) -> list[float]:
        """Each factor's estimate, or -inf if all its runs were 0."""
        with np.errstate(divide="ignore"):
            logs = self._top + np.log(self._sums[0] / self.runs)
        return [float(log) / math.log(10) for log in logs]

    def effective_runs(self) -> float:
        """How many equal runs would be as informative, for the worst factor."""
        return float((self._sums[0] ** 2 / np.maximum(self._sums[1], 1)).min())

    def half_width(self) -> float | None:
        """Half of the product's 95% interval, as a natural logarithm. None after one run."""
        if self.runs < 2:
            return None
        spread = self.runs * self._sums[1] / np.maximum(self._sums[0], 1) ** 2 - 1
        error = math.sqrt(float(np.maximum(spread, 0).sum()) / (self.runs - 1))
        # Runs that agree say nothing of outcomes rarer than about 3 in `samples`.
        return math.hypot(student_975(self.runs - 1) * error, 3 / self.samples)


def student_975(freedom: int) -> float:
    """The 97.5% point of Student's t: tabled for few degrees, then by its series in 1/freedom."""
    if freedom <= len(_STUDENT_975):
        return _STUDENT_975[freedom - 1]
    z = _NORMAL_975
    return (
        z
        + (z**3 + z) / (4 * freedom)
        + (5 * z**5 + 16 * z**3 + 3 * z) / (96 * freedom**2)
        + (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / (384 * freedom**3)
    )
