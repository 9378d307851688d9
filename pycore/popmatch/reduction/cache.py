"""Remember work on an instance for as long as that instance lives."""

import weakref
from collections.abc import Callable
from functools import wraps
from typing import TypeVar

from popmatch.base.progress import Steps
from popmatch.model.instance import Instance

T = TypeVar("T")


def per_instance(work: Callable[[Instance], Steps[T]]) -> Callable[[Instance], Steps[T]]:
    # Keyed by identity, because hashing an instance reads all of its lists.
    results: dict[int, T] = {}

    @wraps(work)
    def cached(instance: Instance) -> Steps[T]:
        key = id(instance)
        if key not in results:
            results[key] = yield from work(instance)
            # Interleaved work on one instance registers this twice.
            weakref.finalize(instance, results.pop, key, None)
        return results[key]

    return cached
