"""A popular matching under minimums, or the knowledge that there is none.

>>> from popmatch import finish
>>> finish(popular_steps(Instance({"a1": ["h1", "h2"], "a2": ["h1"]}, minimums={"h2": 1})))
[1, 0]

By duality, a matching is popular exactly if the houses, the groups and the outside have whole
*levels*, which are prices with the sign turned, such that:

- an agent has one of its best options on its highest level, or one on the level below that is the
  best there and better than those;
- a house or group is full if it is below the level of the node above it, and at its minimum if it
  is over that level.

All start at level 0. While no matching fits the levels, the nodes that are short of agents rise by
one. No node ever passes its level in a true certificate, since agents who could go to a node that
is at its true level have no option that is not. This follows the algorithm for popular assignments
of Kavitha, Király, Matuschke, Schlotter and Schmidt-Kraepelin.
"""

from collections.abc import Iterator, Sequence
from typing import Final

from popmatch.allocation.seats import NOBODY, OUTSIDE, Seats
from popmatch.base.progress import Progress, Steps, batches
from popmatch.model.instance import UNMATCHED, Instance, Preference

_STAGE: Final = "finding a popular matching"


def popular_steps(instance: Instance) -> Steps[list[int] | None]:
    """The minimums must be possible."""
    seats, lists = _seats(instance), instance.remainder.preferences
    levels = [0] * (len(seats.capacities) + 1)
    # The lowest certificate skips no level. Nothing in use is two levels below the outside, and
    # each level over the outside's holds a house with a minimum.
    highest = 1 + sum(map(bool, seats.minimums))
    home = [UNMATCHED] * len(lists)
    while levels[OUTSIDE] <= 1 and max(levels) <= highest:
        options = []
        for batch in batches(lists):
            options += [_options(ties, levels, seats.capacities) for ties in batch]
            yield Progress(_STAGE)
        home = [house if house in own else own[0] for house, own in zip(home, options, strict=True)]
        if not (short := (yield from _Flow(seats, levels, options, home).short_nodes())):
            return instance.with_fixed(home)
        for node in short:
            levels[node] += 1
    return None


def _seats(instance: Instance) -> Seats:
    """A group that its minimums fill is no longer a group: each house takes just its minimum."""
    left = instance.remainder
    seats = Seats(left.capacities, left.minimums)
    for (_, _, houses), capacity in zip(instance.groups, left.group_capacities, strict=True):
        if (least := sum(left.minimums[house] for house in houses)) < capacity:
            seats.add_group(houses, capacity, least)
        else:
            for house in houses:
                seats.capacities[house] = left.minimums[house]
    return seats


def _options(ties: Preference, levels: Sequence[int], capacities: Sequence[int]) -> list[int]:
    places = [[house for house in tie if capacities[house]] for tie in ties] + [[OUTSIDE]]
    top = max([levels[house] for tie in places for house in tie])
    lower: list[int] = []
    for tie in places:
        if best := [house for house in tie if levels[house] == top]:
            break
        lower = lower or [house for house in tie if levels[house] == top - 1]
    return lower + best


class _Flow:
    """Agents in their options, and a flow from each node to the one above that its level allows.

    A node may receive more or less than it passes on. The outside is owed every agent.
    """

    def __init__(
        self, seats: Seats, levels: Sequence[int], options: Sequence[list[int]], home: list[int]
    ) -> None:
        self.above, self.home = seats.above, home
        self.surplus = [0] * len(levels)
        self.surplus[OUTSIDE] = -len(home)
        self.applicants: list[list[int]] = [[] for _ in levels]
        for agent, houses in enumerate(options):
            self.surplus[home[agent]] += 1
            for house in houses if len(houses) > 1 else ():
                self.applicants[house].append(agent)
        self.below: list[list[int]] = [[] for _ in levels]
        self.more, self.less = [0] * len(levels), [0] * len(levels)
        """How far the flow from each node to the one above can rise, and fall."""
        for node, above in enumerate(seats.above):
            least = (seats.capacities if levels[node] < levels[above] else seats.minimums)[node]
            most = (seats.minimums if levels[node] > levels[above] else seats.capacities)[node]
            flow = min(max(self.surplus[node], least), most)
            self.more[node], self.less[node] = most - flow, flow - least
            self.surplus[node] -= flow
            self.surplus[above] += flow
            self.below[above].append(node)

    def short_nodes(self) -> Steps[list[int]]:
        """Push each surplus towards a lack. Return the nodes that still lead to a lack, if any."""
        while True:
            order = [node for node in range(OUTSIDE, len(self.above)) if self.surplus[node] < 0]
            depth = dict.fromkeys(order, 0)
            arcs: dict[int, list[tuple[int, int]]] = {}
            for node in order:
                for source, mover in self._arcs_into(node):
                    if source not in depth:
                        depth[source] = depth[node] + 1
                        order.append(source)
                    if depth[source] > depth[node]:
                        arcs.setdefault(source, []).append((node, mover))
            if not any(self.surplus[node] > 0 for node in order):
                return order
            for source in reversed(order):
                for node, mover in arcs.get(source, ()):
                    if self.surplus[source] > 0:
                        self._push(source, node, mover)
            yield Progress(_STAGE)

    def _arcs_into(self, node: int) -> Iterator[tuple[int, int]]:
        for agent in self.applicants[node]:
            yield self.home[agent], agent
        for lower in self.below[node]:
            if self.more[lower]:
                yield lower, NOBODY
        if self.less[node]:
            yield self.above[node], NOBODY

    def _push(self, source: int, node: int, mover: int) -> None:
        if mover != NOBODY:
            if self.home[mover] != source:
                return
            self.home[mover], amount = node, 1
        else:
            rising = source != OUTSIDE and self.above[source] == node
            lower = source if rising else node
            used, freed = (self.more, self.less) if rising else (self.less, self.more)
            amount = min(self.surplus[source], used[lower])
            used[lower] -= amount
            freed[lower] += amount
        self.surplus[source] -= amount
        self.surplus[node] += amount
