"""A set of assignments that is given by each agent's options and by limits, and its pruning.

>>> face = Face(options=[(0, 1), (0,)], seats=Seats([1, 2]), home=[1, 0])
>>> pruned(face).options
[(1,), (0,)]

The best assignments under any costs form such a set: it is a face of the polytope of assignments.
Two of them differ by cycles of moves, so one shows which options and limits matter.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from popmatch.flows.hub import link_flows
from popmatch.flows.seats import Seats
from popmatch.reduction.components import strong_components


@dataclass(frozen=True)
class Face:
    """Every way to give each agent one of its `options` within the `seats`. `home` is one."""

    options: Sequence[tuple[int, ...]]
    seats: Seats
    home: Sequence[int]

    @cached_property
    def flows(self) -> list[int]:
        return link_flows(self.seats, self.home)

    @cached_property
    def part_of(self) -> list[int]:
        """A label for each node, equal where a cycle of moves passes through both."""
        arcs: list[list[int]] = [[] for _ in range(len(self.seats.above) + 1)]
        for houses, home in zip(self.options, self.home, strict=True):
            if len(houses) > 1:
                arcs[home] += houses
        for link, flow in zip(self.seats.links(), self.flows, strict=True):
            if flow < link.most:
                arcs[link.tail].append(link.head)
            if flow > link.least:
                arcs[link.head].append(link.tail)
        return strong_components(arcs)


@dataclass(frozen=True)
class Fit:
    """A level for each node, which is its price with the sign turned, and all that fits them."""

    levels: Sequence[int]
    face: Face


def pruned(face: Face) -> Face:
    """The same assignments, with every option used by one of them and every limit as tight."""
    part_of, seats = face.part_of, face.seats.copy()
    for node, above in enumerate(seats.above):
        if part_of[node] != part_of[above]:
            seats.pin(node, face.flows[node])
    seats.spread = [house for house in seats.spread if part_of[house] == part_of[seats.hub]]
    options = [
        tuple([house for house in houses if part_of[house] == part_of[home]])
        for houses, home in zip(face.options, face.home, strict=True)
    ]
    return Face(options, seats, face.home)
