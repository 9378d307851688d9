"""What is left to decide once the fixed places are taken.

>>> from popmatch import Instance
>>> left = Instance(
...     {"a1": ["h1", "h2"], "a2": []},
...     groups={"g1": {"capacity": 2, "houses": ["h1", "h2"]}},
...     fixed={"a2": "h1"},
... ).remainder
>>> left.preferences, left.capacities, left.group_capacities
((((1,),), ()), (0, 1), (1,))
"""

from collections.abc import Container, Sequence
from dataclasses import dataclass

from popmatch.model.rules import NO_GROUP, Group, Pairs, Preference


@dataclass(frozen=True)
class Remainder:
    """Lists and limits, under the instance's own indices."""

    preferences: tuple[Preference, ...]
    """Empty for a fixed agent, and without the houses that have no seat left."""
    capacities: tuple[int, ...]
    """0 for every house of a group that has no seat left."""
    minimums: tuple[int, ...]
    """For each house, how many more agents it needs."""
    group_of: tuple[int, ...]
    """For each house, its position in `Instance.groups`, or `NO_GROUP`."""
    group_capacities: tuple[int, ...]


def remainder_of(
    *,
    preferences: tuple[Preference, ...],
    capacities: Sequence[int],
    groups: Sequence[Group],
    minimums: Pairs,
    fixed: Pairs,
) -> Remainder:
    seats, needed = list(capacities), [0] * len(capacities)
    for house, least in minimums:
        needed[house] = least
    for _, house in fixed:
        seats[house] -= 1
        needed[house] = max(0, needed[house] - 1)

    group_of, group_seats = [NO_GROUP] * len(seats), []
    for number, group in enumerate(groups):
        taken = sum(capacities[house] - seats[house] for house in group.houses)
        group_seats.append(group.capacity - taken)
        for house in group.houses:
            group_of[house] = number
            if taken == group.capacity:
                seats[house] = 0

    if fixed:
        settled = dict(fixed)
        preferences = tuple(() if a in settled else ties for a, ties in enumerate(preferences))
    if not all(seats):
        with_seats = {house for house, left in enumerate(seats) if left}
        preferences = tuple(within(ties, with_seats) for ties in preferences)
    return Remainder(
        preferences=preferences,
        capacities=tuple(seats),
        minimums=tuple(needed),
        group_of=tuple(group_of),
        group_capacities=tuple(group_seats),
    )


def within(ties: Preference, houses: Container[int]) -> Preference:
    """The list with only these houses on it."""
    kept = [tuple([house for house in tie if house in houses]) for tie in ties]
    return tuple([tie for tie in kept if tie])
