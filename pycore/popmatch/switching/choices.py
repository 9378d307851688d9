"""The houses between which each agent's edges run, which are the same in every popular matching.

A *vertex* is a house's index, or ``len(houses) + a`` for the last resort of agent a.

>>> choices = Choices(Instance({"a1": [["h1", "h2"]], "a2": ["h1"], "a3": ["h1", "h2"]}))
>>> choices.options
{0: (1,), 1: (0, 3), 2: (0, 4)}
"""

from collections import Counter
from collections.abc import Mapping

from popmatch.base.errors import MatchingError
from popmatch.model.instance import UNMATCHED, Instance
from popmatch.model.refusal import refuse_rules
from popmatch.reduction import decompose
from popmatch.switching.edges import Edge


def refuse_limits(instance: Instance) -> None:
    refuse_rules(instance, "the switching graph")


class Choices:
    """The reduced graph on vertices. Agents with a fixed place or an empty list are left out."""

    def __init__(self, instance: Instance) -> None:
        refuse_limits(instance)
        self.instance = instance
        self._rules = rules = decompose(instance)
        lists = instance.remainder.preferences
        self.options = {
            a: tuple([self.vertex(a, house) for house in rules.allowed[a]])
            for a, ties in enumerate(lists)
            if ties
        }
        """The vertices that a popular matching may give each agent, first choices first."""
        self.idle: dict[int, int] = {}
        """For strict lists, the paper's s(a) of each agent that is sure of its first choice."""
        if not instance.has_ties:
            for a, options in self.options.items():
                if len(options) == 1:
                    later = (h for (h,) in lists[a][1:] if not rules.must_fill[h])
                    self.idle[a] = self.vertex(a, next(later, UNMATCHED))

    def vertex(self, a: int, house: int) -> int:
        return len(self.instance.houses) + a if house == UNMATCHED else house

    def ends(self, a: int) -> tuple[int, ...]:
        """The vertices that the agent's edges join."""
        return (*self.options[a], self.idle[a]) if a in self.idle else self.options[a]

    def name(self, vertex: int) -> str | None:
        houses = self.instance.houses
        return houses[vertex] if vertex < len(houses) else None

    def seats(self, vertex: int) -> int:
        seats = self.instance.capacities
        return seats[vertex] if vertex < len(seats) else 1

    def must_fill(self, vertex: int) -> bool:
        return vertex < len(self.instance.houses) and self._rules.must_fill[vertex]

    def weight(self, a: int, tail: int, head: int) -> int:
        """The agent's vote. If its options differ in rank, the better ones must be full."""
        return -1 if a in self.idle else self.must_fill(head) - self.must_fill(tail)

    def edge(self, a: int, tail: int, head: int) -> Edge:
        agent = self.instance.agents[a]
        return Edge(agent, self.name(tail), self.name(head), self.weight(a, tail, head))

    def homes(self, matching: Mapping[str, str | None]) -> list[int]:
        """Each agent's vertex. Raises `MatchingError`, with a reason, if it is not popular."""
        assignment = self.instance.index_matching(matching)
        homes = [self.vertex(a, house) for a, house in enumerate(assignment)]
        if reason := self._objection(homes):
            raise MatchingError(f"the matching is not popular: {reason}")
        return homes

    def _objection(self, homes: list[int]) -> str | None:
        instance, first = self.instance, self._rules.first
        seats = instance.remainder.capacities
        content = Counter(homes[a] for a in self.options if homes[a] in first[a])
        for a, options in self.options.items():
            agent = instance.agents[a]
            for house in () if homes[a] in first[a] else first[a]:
                if content[house] < seats[house]:
                    return (
                        f"{agent!r} ranks {self.name(house)!r} first, "
                        "and a seat there is free or has gone to an agent who does not"
                    )
            if homes[a] not in options:
                wanted = [self._quoted(vertex) for vertex in options[:6]]
                if len(options) > 6:
                    wanted[5] = f"one of {len(options) - 5:,} more"
                return (
                    f"the house of {agent!r} must be {' or '.join(wanted)}, "
                    f"but is {self._quoted(homes[a])}"
                )
        for house, name in enumerate(instance.houses):
            if self.must_fill(house) and content[house] < seats[house]:
                return f"more agents could have a first choice if {name!r} were full"
        return None

    def _quoted(self, vertex: int) -> str:
        return "none" if self.name(vertex) is None else repr(self.name(vertex))
