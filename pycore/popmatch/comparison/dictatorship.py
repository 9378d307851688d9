"""Serial dictatorship: in turn, each agent takes the best that those before it have left.

>>> from popmatch import finish
>>> finish(dictatorship_steps(Instance({"a1": [["h1", "h2"]], "a2": ["h1"]}), [0, 1]))
[1, 0]

An agent chooses a tie, not a house: it gives way within that tie to those who follow, so the result
is Pareto optimal. A choice is open only if the agents still to come can then keep every rule.
"""

from collections.abc import Iterator, Sequence
from typing import Final, TypeAlias

from popmatch.base.progress import Progress, Steps
from popmatch.election.face import Face
from popmatch.election.standing import Election, election_steps
from popmatch.flows.hub import hub_loads
from popmatch.flows.seating import WAITING, Seating
from popmatch.flows.seats import NOBODY, OUTSIDE
from popmatch.model.instance import UNMATCHED, Instance

Way: TypeAlias = dict[int, tuple[int, int]]
"""For each node, the agent whose move leads to it, if any, and the node before."""

_STAGE: Final = "letting the agents choose in turn"
_WORK_PER_STEP: Final = 30_000


def dictatorship_steps(instance: Instance, order: Sequence[int]) -> Steps[list[int]]:
    """`order` lists every agent once. The minimums must be possible."""
    election = yield from election_steps(instance)
    choosing = _Choosing(election.face or (yield from _meeting_minimums(election, order)))
    for turn, agent in enumerate(order):
        choosing.choose(agent, election.lists[agent])
        if choosing.work > _WORK_PER_STEP:
            choosing.work = 0
            yield Progress(_STAGE, turn / len(order))
    return election.assignment(choosing.home)


def _meeting_minimums(election: Election, order: Sequence[int]) -> Steps[Face]:
    """Until its turn, an agent may be sent anywhere to meet a minimum. The last are sent first."""
    lists, seats = election.lists, election.seats
    options: list[tuple[int, ...]] = [(UNMATCHED,)] * len(lists)
    start = [UNMATCHED] * len(lists)
    if needy := seats.needy():
        seating = Seating(seats.minimums[: seats.houses], len(lists))
        for place, agent in enumerate(reversed(order)):
            houses = [house for tie in lists[agent] for house in tie if house in needy]
            seating.offer(place, houses)
            options[agent] = (*houses, UNMATCHED)
        yield from seating.grow(_STAGE)
        for agent, house in zip(reversed(order), seating.house, strict=True):
            start[agent] = UNMATCHED if house == WAITING else house
    return Face(options, seats, start)


class _Choosing:
    """An assignment that keeps every limit, and each agent among its `options`."""

    def __init__(self, face: Face) -> None:
        self.seats, self.options, self.home = face.seats, list(face.options), list(face.home)
        self.loads = [0] * (len(self.seats.capacities) + 1)
        self.movable: list[dict[int, None]] = [{} for _ in self.loads]
        self.below = self.seats.children()
        self.shut: set[int] = set()
        """Nodes from which no chain of moves leads outside. Options only shrink, so none will."""
        self.work = 0
        for agent, house in enumerate(face.home):
            self._enter(agent, house)
        self.sent = hub_loads(self.seats, face.home)
        for house, agents in self.sent.items():
            self._count(house, agents)

    def choose(self, agent: int, ties: Sequence[tuple[int, ...]]) -> None:
        """Bind the agent to its first tie from which a chain of moves makes up for its leaving."""
        goal = self.home[agent]
        self.movable[goal].pop(agent, None)
        self.work += 10
        way: Way = {}
        for tie in ties:
            if self._search(agent, tie, goal, way):
                self.options[agent] = tie
                break
            if OUTSIDE not in way:
                self.shut.update(way)
                way = {}
        node, mover = goal, NOBODY
        while mover != agent:
            mover, before = way[node]
            if mover != NOBODY:
                self._leave(mover)
                self._enter(mover, node)
            elif self.seats.hub in (before, node):
                house, agents = (node, 1) if before == self.seats.hub else (before, -1)
                self.sent[house] += agents
                self._count(house, agents)
            node = before

    def _search(self, agent: int, tie: tuple[int, ...], goal: int, way: Way) -> bool:
        shut = set() if goal in self.shut else self.shut
        queue = [house for house in tie if house not in way and house not in shut]
        way.update(dict.fromkeys(queue, (agent, goal)))
        for node in queue:
            if goal in way:
                break
            for other, mover in self._arcs(node):
                self.work += 1
                if other not in way and other not in shut:
                    way[other] = mover, node
                    queue.append(other)
                    if other == goal:
                        break
        return goal in way

    def _arcs(self, node: int) -> Iterator[tuple[int, int]]:
        seats, loads = self.seats, self.loads
        if node != OUTSIDE and loads[node] < seats.capacities[node]:
            yield seats.above[node], NOBODY
        for lower in self.below.get(node, ()):
            if loads[lower] > seats.minimums[lower]:
                yield lower, NOBODY
        if node == seats.hub:
            yield from ((house, NOBODY) for house in seats.spread)
        elif self.sent[node]:
            yield seats.hub, NOBODY
        for tenant in self.movable[node]:
            for other in self.options[tenant]:
                yield other, tenant

    def _enter(self, agent: int, house: int) -> None:
        self.home[agent] = house
        if len(self.options[agent]) > 1:
            self.movable[house][agent] = None
        self._count(house, 1)

    def _leave(self, agent: int) -> None:
        self.movable[self.home[agent]].pop(agent, None)
        self._count(self.home[agent], -1)

    def _count(self, house: int, agents: int) -> None:
        for node in () if house == self.seats.hub else self.seats.path(house):
            self.loads[node] += agents
