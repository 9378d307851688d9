"""Capacities, minimums and groups as one tree, up which agents flow from their houses.

>>> seats = Seats([2, 2])
>>> seats.add_group([0, 1], capacity=3)
>>> list(seats.path(1)), seats.capacities
([1, 2], [2, 2, 3])
"""

from collections.abc import Iterator, Sequence
from typing import Final, Self

from popmatch.model.instance import UNMATCHED, Instance

OUTSIDE: Final = UNMATCHED
"""The root, which has no limit. An agent with no house goes straight there."""
NOBODY: Final = -1
"""Who moves in a step up or down the tree."""


class Seats:
    """The limits of the *nodes*: the houses, then the groups, and last the outside."""

    def __init__(self, capacities: Sequence[int], minimums: Sequence[int] = ()) -> None:
        self.houses = len(capacities)
        self.capacities = list(capacities)
        self.minimums = list(minimums) or [0] * self.houses
        self.above = [OUTSIDE] * self.houses
        self.below: dict[int, Sequence[int]] = {}

    def add_group(self, houses: Sequence[int], capacity: int, minimum: int = 0) -> None:
        node = len(self.capacities)
        self.capacities.append(capacity)
        self.minimums.append(minimum)
        self.above.append(OUTSIDE)
        self.below[node] = houses
        for house in houses:
            self.above[house] = node

    @classmethod
    def left_in(cls, instance: Instance) -> Self:
        """What the fixed places leave of an instance's capacities, minimums and groups."""
        left = instance.remainder
        seats = cls(left.capacities, left.minimums)
        for group, capacity in zip(instance.groups, left.group_capacities, strict=True):
            seats.add_group(group.houses, capacity)
        return seats

    def path(self, node: int) -> Iterator[int]:
        """The node and those above it, short of the outside."""
        while node != OUTSIDE:
            yield node
            node = self.above[node]

    def children(self) -> dict[int, Sequence[int]]:
        """The nodes right below each group, and below the outside."""
        return self.below | {OUTSIDE: [n for n, above in enumerate(self.above) if above == OUTSIDE]}
