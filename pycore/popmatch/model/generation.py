"""Seeded random instances.

>>> generate(3, 4, length=2, seed=1).rankings()
{'a1': ['h4', 'h1'], 'a2': ['h3', 'h2'], 'a3': ['h4', 'h1']}
>>> generate(100, 20, length=(2, 6), ties=0.3, capacity=(1, 8), skew=1, seed=1)
<CHAT instance: 100 agents, 20 houses>
"""

from bisect import bisect
from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise
from numbers import Number
from random import Random
from typing import Any

from popmatch.base.arguments import check_whole, choose_seed
from popmatch.base.errors import InputError
from popmatch.base.limits import check_limit
from popmatch.model.instance import Instance

__all__ = ["generate"]

_USUAL_LENGTH = 5
_MOST_SKEW = 20
"""Keeps the weight of the last house far above the smallest float."""
_MOST_SHARED = 2_000
"""Lists share their one-house ties, which saves time only while those fit the processor's cache."""


def generate(
    agents: int,
    houses: int,
    *,
    length: int | tuple[int, int] | None = None,
    ties: float = 0.0,
    capacity: int | tuple[int, int] = 1,
    skew: float = 0.0,
    seed: int | None = None,
) -> Instance:
    """Draw an instance with agents ``a1, a2, ...`` and houses ``h1, h2, ...``.

    `length` is the number of houses on a list (5 by default, or all if there are fewer) and
    `capacity` the seats of a house; a pair stands for a range, with both ends, to draw from evenly.
    `ties` is the probability that a house is tied with the one before it on a list.
    With `skew`, each next choice is house number i with odds proportional to 1 / i ** skew:
    0 makes all houses equally liked, and 1 is Zipf's law.

    A seed gives the same instance on every platform. Raises `InputError` for a bad argument.
    """
    checked = checked_parameters(agents, houses, length, ties, capacity, skew)
    lengths, capacities = _ends(checked["length"]), _ends(checked["capacity"])
    agents, houses, ties, skew = (checked[name] for name in ("agents", "houses", "ties", "skew"))

    # Of the methods of Random, Python keeps only random() the same from release to release.
    random = Random(choose_seed(seed)).random
    tails = list(accumulate(float(number) ** -skew for number in range(houses, 0, -1)))
    shared = [(house,) for house in range(houses)] if houses <= _MOST_SHARED else None
    preferences: list[Sequence[Sequence[int]]] = []
    for _ in range(agents):
        drawn = _draw_list(random, tails, _draw_whole(random, *lengths))
        # Drawn even where there are no ties, so that the chance of one changes nothing else.
        tied = [place for place in range(1, len(drawn)) if random() < ties]
        if tied:
            preferences.append(_joined(drawn, tied))
        else:
            preferences.append([shared[house] for house in drawn] if shared else list(zip(drawn)))
    return Instance.from_indices(
        (f"a{agent + 1}" for agent in range(agents)),
        (f"h{house + 1}" for house in range(houses)),
        [_draw_whole(random, *capacities) for _ in range(houses)],
        preferences,
    )


def checked_parameters(
    agents: int,
    houses: int,
    length: int | tuple[int, int] | None = None,
    ties: float = 0.0,
    capacity: int | tuple[int, int] = 1,
    skew: float = 0.0,
) -> dict[str, Any]:
    """The arguments of `generate` in one plain form, so that equivalent ones are equal."""
    check_whole("the number of agents", agents, 0)
    check_whole("the number of houses", houses, 1)
    lengths = _span("the list length", min(_USUAL_LENGTH, houses) if length is None else length, 0)
    capacities = _span("the capacity", capacity, 1)
    if lengths[1] > houses:
        raise InputError(f"a list cannot hold {lengths[1]} houses when there are only {houses}")
    if not isinstance(ties, Number) or not 0 <= ties <= 1:
        raise InputError(f"the tie probability must be from 0 to 1, not {ties!r}")
    if not isinstance(skew, Number) or not 0 <= skew <= _MOST_SKEW:
        raise InputError(f"the skew must be from 0 to {_MOST_SKEW}, not {skew!r}")
    check_limit("agents", agents)
    check_limit("houses", houses)
    check_limit("entries", int(agents) * lengths[1])
    check_limit("capacity", capacities[1])
    return {
        "agents": int(agents),
        "houses": int(houses),
        "length": lengths if lengths[0] < lengths[1] else lengths[0],
        "ties": float(ties),
        "capacity": capacities if capacities[0] < capacities[1] else capacities[0],
        "skew": float(skew),
    }


def _draw_list(random: Callable[[], float], tails: Sequence[float], length: int) -> list[int]:
    """Draw houses without replacement. `tails[i]` is the weight of the last i + 1 houses."""
    last = len(tails) - 1
    drawn: dict[int, None] = {}
    # Drawing only from the best-liked house that is left onwards keeps repeats rare at any skew.
    best, end, weight = 0, last, tails[last]
    while len(drawn) < length:
        house = last - bisect(tails, random() * weight, 0, end)
        drawn[house] = None
        if house == best:
            while best in drawn:
                best += 1
            end = last - best
            weight = tails[end]
    return list(drawn)


def _joined(houses: list[int], tied: list[int]) -> list[tuple[int, ...]]:
    """Tie groups, in which the house at each place of `tied` joins the one before it."""
    starts = sorted(set(range(len(houses) + 1)).difference(tied))
    return [tuple(houses[start:end]) for start, end in pairwise(starts)]


def _draw_whole(random: Callable[[], float], low: int, high: int) -> int:
    return low if low == high else low + (int(random() * 2**53) * (high - low + 1) >> 53)


def _ends(given: Any) -> tuple[int, int]:
    return tuple(given) if isinstance(given, (tuple, list)) and len(given) == 2 else (given, given)


def _span(what: str, given: int | tuple[int, int], least: int) -> tuple[int, int]:
    low, high = _ends(given)
    check_whole(what, low, least)
    check_whole(what, high, least)
    if low > high:
        raise InputError(f"{what} must run from low to high, not from {low} to {high}")
    return int(low), int(high)
