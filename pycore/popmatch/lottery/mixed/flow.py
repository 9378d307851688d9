"""Odds as a flow in whole units: from classes of agents, through houses and groups, to the end.

One agent is `Flow.unit` units, so the flow is exact and the same on every machine. The edges are
in the order of the names, which the draw depends on: see docs/methods/lotteries.md.

>>> flow = Flow(Instance({"a1": ["h1"], "a2": ["h1"]}), [Class([0, 1], {0: 0.5, UNMATCHED: 0.5})])
>>> flow.ends, flow.amounts
([(0, 1), (0, 2), (1, 2)], [1000000000000, 1000000000000, 1000000000000])
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Final, NamedTuple

from popmatch.model.instance import UNMATCHED, Instance

_FINEST: Final = 10**12
_DIGITS_KEPT: Final = 15
"""Of a number in a spreadsheet. Every amount has at most so many, so a chance gives it back."""


class Class(NamedTuple):
    """Agents who all have these chances."""

    agents: list[int]
    chances: Mapping[int, float]


class Flow:
    """Nodes are numbered: the classes, the houses, the groups and the end."""

    def __init__(self, instance: Instance, classes: Sequence[Class]) -> None:
        self.instance, self.classes = instance, classes
        self.unit: int = min(_FINEST, 10 ** (_DIGITS_KEPT - len(str(len(instance.agents) - 1))))
        self.ends: list[tuple[int, int]] = []
        self.amounts: list[int] = []
        self.houses: list[int] = []
        """The house of each edge that leaves a class. Those edges come first."""
        first_group = len(classes) + len(instance.houses)
        self.end = first_group + len(instance.groups)
        order = sorted(range(len(instance.houses)), key=instance.houses.__getitem__)
        place = {house: position for position, house in enumerate([*order, UNMATCHED])}
        self._inflow = [0] * (self.end + 1)
        for node, (agents, chances) in enumerate(classes):
            for house in sorted(chances, key=place.__getitem__):
                top, bottom = float(chances[house]).as_integer_ratio()
                amount = (2 * top * len(agents) * self.unit + bottom) // (2 * bottom)
                self._add(node, self.end if house == UNMATCHED else len(classes) + house, amount)
                self.houses.append(house)
        above = {
            h: first_group + n for n, group in enumerate(instance.groups) for h in group.houses
        }
        groups = sorted(range(len(instance.groups)), key=instance.groups.__getitem__)
        for house in order:
            node = len(classes) + house
            self._add(node, above.get(house, self.end), self._inflow[node])
        for group in groups:
            self._add(first_group + group, self.end, self._inflow[first_group + group])

    def _add(self, tail: int, head: int, amount: int) -> None:
        self.ends.append((tail, head))
        self.amounts.append(amount)
        self._inflow[head] += amount

    def surpluses(self) -> list[int]:
        """By how much more enters each node than leaves it."""
        surplus = [len(agents) * self.unit for agents, _ in self.classes]
        surplus += [0] * (self.end - len(surplus)) + [-sum(surplus)]
        for (tail, head), amount in zip(self.ends, self.amounts, strict=True):
            surplus[tail] -= amount
            surplus[head] += amount
        return surplus

    def fractional(self) -> list[list[int]]:
        """For each node, its edges that do not carry a whole number of agents, in order."""
        edges: list[list[int]] = [[] for _ in range(self.end + 1)]
        for edge, (tail, head) in enumerate(self.ends):
            if self.amounts[edge] % self.unit:
                edges[tail].append(edge)
                edges[head].append(edge)
        return edges

    def holders(self) -> Iterator[tuple[int, int]]:
        """The edge that leaves each house and group, with its index. Groups follow the houses."""
        for edge in range(len(self.houses), len(self.ends)):
            yield edge, self.ends[edge][0] - len(self.classes)

    def limits(self) -> Iterator[tuple[int, str, int, int]]:
        """The edge that leaves each house and group, its name, and the least and most units."""
        instance, minimums = self.instance, dict(self.instance.minimums)
        for edge, house in self.holders():
            if house < len(instance.houses):
                name, seats = f"house {instance.houses[house]!r}", instance.capacities[house]
            else:
                group = instance.groups[house - len(instance.houses)]
                name, seats = f"group {group.name!r}", group.capacity
            yield edge, name, minimums.get(house, 0) * self.unit, seats * self.unit

    def shares(self) -> list[dict[int, int]]:
        """For each class, its units in each house that it has any in."""
        shares: list[dict[int, int]] = [{} for _ in self.classes]
        for (node, _), house, amount in zip(self.ends, self.houses, self.amounts, strict=False):
            if amount:
                shares[node][house] = amount
        return shares
