"""Long work as a generator of progress snapshots.

A generator of type ``Steps[T]`` yields a `Progress` at least every 100 ms or so and returns a
``T``. The caller draws the snapshots, and stops the work by no longer asking for them.

>>> def work():
...     yield Progress("adding", 0.5)
...     return 1 + 1
>>> finish(work())
2
"""

import time
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Final, TypeAlias, TypeVar

T = TypeVar("T")

BATCH: Final = 500
"""So many agents take under 100 ms in a browser, even with lists of a few hundred houses."""


@dataclass(frozen=True, slots=True)
class Progress:
    """What is being done, the share that is done if known, and the best answer so far."""

    stage: str
    fraction: float | None = None
    partial: Any = None
    """A result of the type that the work returns, where it has one before its end."""
    phases: tuple[Any, ...] = ()
    """The records of the phases that are finished, where the work keeps any."""


Steps: TypeAlias = Generator[Progress, None, T]


def finish(steps: Steps[T], watch: Callable[[Progress], object] | None = None) -> T:
    """Run `steps` to the end and return its result, passing each snapshot to `watch`."""
    while True:
        try:
            snapshot = next(steps)
        except StopIteration as end:
            result: T = end.value
            return result
        if watch is not None:
            watch(snapshot)


def relay(steps: Steps[T], change: Callable[[Progress], Progress | None]) -> Steps[T]:
    """The same work, with each snapshot passed through `change`, which drops it by giving None."""
    while True:
        try:
            snapshot = next(steps)
        except StopIteration as end:
            result: T = end.value
            return result
        if changed := change(snapshot):
            yield changed


def portion(steps: Steps[T], start: float, stop: float) -> Steps[T]:
    """The same work, reported as the part of a larger job from `start` to `stop`."""
    span = stop - start
    return relay(steps, lambda s: Progress(s.stage, min(1.0, start + span * (s.fraction or 0))))


def paced(steps: Steps[T]) -> Steps[T]:
    """The same work, less the snapshots that follow within 20 ms and bring no new answer."""
    shown, partial = float("-inf"), None

    def sift(snapshot: Progress) -> Progress | None:
        nonlocal shown, partial
        now = time.perf_counter()
        if now - shown < 0.02 and snapshot.partial is partial:
            return None
        shown, partial = now, snapshot.partial
        return snapshot

    return relay(steps, sift)


def batches(items: Sequence[T]) -> Iterator[Sequence[T]]:
    """A pass over the agents in pieces, between which `Steps` can yield.

    >>> [len(batch) for batch in batches(range(1200))]
    [500, 500, 200]
    """
    for start in range(0, len(items), BATCH):
        yield items[start : start + BATCH]
