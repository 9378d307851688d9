"""Capacities, minimums and groups as one tree, up which agents flow from their houses.

>>> seats = Seats([2, 2])
>>> seats.add_group([0, 1], capacity=3)
>>> list(seats.path(1)), seats.capacities
([1, 2], [2, 2, 3])

There may also be a *hub*, which stands for "any house". It is a last house with no seats of its
own, whose agents flow on into the houses of its `spread`. That takes one link for each house, where
a tie on every list would take one for each agent and house.
"""

import copy
from collections.abc import Iterator, Sequence
from typing import Final, NamedTuple, Self

from popmatch.model.instance import UNMATCHED, Instance

OUTSIDE: Final = UNMATCHED
"""The root, which has no limit. An agent with no house goes straight there."""
NOBODY: Final = -1
"""Who moves in a step along a link."""
NO_HUB: Final = -2
UNLIMITED: Final = 2**60


class Link(NamedTuple):
    """From `least` to `most` agents flow from one node to another."""

    tail: int
    head: int
    least: int
    most: int


class Seats:
    """The limits of the *nodes*: the houses, then the groups, and last the outside.

    `OUTSIDE` is -1, so in a list with an entry for every node it indexes the last.
    """

    def __init__(
        self, capacities: Sequence[int], minimums: Sequence[int] = (), *, hub: bool = False
    ) -> None:
        self.hub = len(capacities) if hub else NO_HUB
        self.spread = [house for house, seats in enumerate(capacities) if seats] if hub else []
        self.capacities = [*capacities, 0] if hub else list(capacities)
        self.houses = len(self.capacities)
        self.minimums = [*minimums, *[0] * (self.houses - len(minimums))]
        self.taken = [0] * self.houses
        """The agents that each house has besides, on whom these limits no longer bear."""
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
        """What the fixed places leave of the limits, with a hub if all are to be placed."""
        left = instance.remainder
        seats = cls(left.capacities, left.minimums, hub=instance.place == "all")
        for group, capacity in zip(instance.groups, left.group_capacities, strict=True):
            seats.add_group(group.houses, capacity)
        for _, house in instance.fixed:
            seats.taken[house] += 1
        return seats

    def copy(self) -> Self:
        """Seats whose limits can be changed without changing these."""
        other = copy.copy(self)
        other.capacities, other.minimums = list(self.capacities), list(self.minimums)
        return other

    def pin(self, node: int, load: int) -> None:
        self.minimums[node] = self.capacities[node] = load

    def at_levels(self, levels: Sequence[int]) -> Self:
        """The limits that hold where agents are drawn to higher levels.

        A node below the level of the one above it is full, and one over it is at its minimum.
        """
        seats = self.copy()
        for node, above in enumerate(self.above):
            if levels[node] < levels[above]:
                seats.pin(node, self.capacities[node])
            elif levels[node] > levels[above]:
                seats.pin(node, self.minimums[node])
        seats.spread = [house for house in self.spread if levels[house] == levels[self.hub]]
        return seats

    def path(self, node: int) -> Iterator[int]:
        """The node and those above it, short of the outside."""
        while node != OUTSIDE:
            yield node
            node = self.above[node]

    def children(self) -> dict[int, Sequence[int]]:
        """The nodes right below each group, and below the outside."""
        return self.below | {OUTSIDE: [n for n, above in enumerate(self.above) if above == OUTSIDE]}

    def links(self) -> list[Link]:
        """Each node's link to the one above it, and then those of the hub."""
        tree = map(Link, range(len(self.above)), self.above, self.minimums, self.capacities)
        return [*tree, *(Link(self.hub, house, 0, UNLIMITED) for house in self.spread)]

    def loads(self, home: Sequence[int]) -> list[int]:
        """How many of these agents are in or below each node. The last entry has those outside."""
        loads = [0] * (len(self.above) + 1)
        for house in home:
            loads[house] += 1
        for group, houses in self.below.items():
            loads[group] = sum(loads[house] for house in houses)
        return loads

    def needy(self) -> set[int]:
        """The houses where an agent may be needed to meet a minimum: theirs, or one further on."""
        needy = {house for house in range(self.houses) if self.minimums[house]}
        for group, houses in self.below.items():
            if self.minimums[group]:
                needy.update(houses)
        if not needy.isdisjoint(self.spread):
            needy.add(self.hub)
        return needy
