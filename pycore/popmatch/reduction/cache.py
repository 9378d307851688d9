"""Remember work on an instance for as long as that instance lives."""

import weakref
from collections.abc import Callable
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar

from popmatch.base.progress import Steps
from popmatch.model.instance import Instance

T = TypeVar("T")
Hints = ParamSpec("Hints")


def per_instance(
    work: Callable[Concatenate[Instance, Hints], Steps[T]],
) -> Callable[Concatenate[Instance, Hints], Steps[T]]:
    """Further arguments may speed the work up, but must not change its result."""
    # Keyed by identity, because hashing an instance reads all of its lists.
    results: dict[int, T] = {}

    @wraps(work)
    def cached(instance: Instance, /, *hints: Hints.args, **named: Hints.kwargs) -> Steps[T]:
        key = id(instance)
        if key not in results:
            results[key] = yield from work(instance, *hints, **named)
            # Interleaved work on one instance registers this twice.
            weakref.finalize(instance, results.pop, key, None)
        return results[key]

    return cached
