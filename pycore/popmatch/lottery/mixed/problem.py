"""The instance as the solver sees it: equal lists merged, and only what can matter kept.

Everything is put in the order of the names, so the order of the rows cannot change a single bit.

>>> from popmatch.base.progress import finish
>>> lists = {"a1": ["h1", "h2", "h3"], "a2": ["h1", "h2"], "a3": ["h3", "h1"]}
>>> from popmatch.election.standing import election_steps
>>> instance = Instance(lists, {"h1": 1, "h2": 2, "h3": 1})
>>> problem = finish(problem_of(instance, finish(election_steps(instance))))
>>> problem.kinds
[Kind(agents=[0, 1], ties=((0,), (1,)), weight=1), Kind(agents=[2], ties=((2,),), weight=1)]
>>> problem.limits
[Limit(houses=(0,), least=0, most=1)]

The solver knows nothing of a hub. It sees a house that must be full, with a *stand-in* for each of
its seats. Stand-ins do not care where they go, so each agent who comes sends one on to a house.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Final, NamedTuple

from popmatch.base.progress import Progress, Steps, batches
from popmatch.election.standing import Election
from popmatch.flows.seats import OUTSIDE, Seats
from popmatch.model.instance import UNMATCHED, Instance, Preference

STAGE: Final = "working out the odds"

_KINDS_PER_STEP: Final = 64


class Kind(NamedTuple):
    """Agents with the same options and weight. Their last tie may be `UNMATCHED`."""

    agents: list[int]
    ties: Preference
    weight: int = 1


class Limit(NamedTuple):
    """A house or a group that has a price. `most` is None where it cannot be exceeded."""

    houses: tuple[int, ...]
    least: int
    most: int | None


@dataclass(frozen=True)
class Problem:
    kinds: list[Kind]
    limits: list[Limit]
    has_stand_ins: bool
    """Whether the last of the `kinds` is that of the stand-ins."""


def problem_of(instance: Instance, election: Election) -> Steps[Problem]:
    """The problem of the agents who have no fixed place."""
    fixed, seats = dict(instance.fixed), election.seats
    alike: dict[tuple[Preference, int], list[int]] = {}
    for batch in batches(range(len(instance.agents))):
        for agent in batch:
            if agent not in fixed:
                alike.setdefault((election.lists[agent], election.weights[agent]), []).append(agent)
        yield Progress(STAGE)

    order = sorted(range(len(instance.houses)), key=instance.houses.__getitem__)
    place = {house: position for position, house in enumerate([*order, seats.hub, UNMATCHED])}
    stand_ins = []
    if election.off_list and seats.spread:
        homes = tuple(sorted([*seats.spread, seats.hub], key=place.__getitem__))
        stand_ins.append(Kind(list(range(election.off_list)), (homes,)))
        seats = seats.copy()
        seats.pin(seats.hub, election.off_list)
        order.append(seats.hub)
    demand = _Demand(seats)
    for house in stand_ins[0].ties[0] if stand_ins else ():
        demand.add(house, election.off_list)
    untrimmed = [Kind(agents, ties, weight) for (ties, weight), agents in alike.items()]

    kinds: dict[tuple[Preference, int], Kind] = {}
    for some in batches((yield from _trimmed(untrimmed, demand))):
        for agents, ties, weight in some:
            ties = tuple([tuple(sorted(t, key=place.__getitem__)) if t[1:] else t for t in ties])
            key = tuple([tuple([place[house] for house in tie]) for tie in ties])
            kinds.setdefault((key, weight), Kind([], ties, weight)).agents.extend(agents)
        yield Progress(STAGE)

    groups = sorted(zip(instance.groups, seats.below, strict=True))
    nodes = [((house,), house) for house in order] + [(g.houses, node) for g, node in groups]
    limits = []
    for houses, node in nodes:
        crowded = demand.wanted[node] > seats.capacities[node]
        if crowded or seats.minimums[node]:
            most = seats.capacities[node] if crowded else None
            limits.append(Limit(houses, seats.minimums[node], most))
    return Problem([*(kinds[key] for key in sorted(kinds)), *stand_ins], limits, bool(stand_ins))


class _Demand:
    """How many agents may come to each node. A house is *roomy* while all of them would fit."""

    def __init__(self, seats: Seats) -> None:
        self.seats = seats
        self.wanted = [0] * len(seats.capacities)
        self.roomy = [True] * (seats.houses + 1)
        """The last entry serves `UNMATCHED`."""
        self._members = dict(seats.below)

    def add(self, house: int, agents: int) -> list[int]:
        """Count more agents, and return the houses that this crowds."""
        if house == UNMATCHED:
            return []
        room, group = self.seats.capacities[house], self.seats.above[house]
        before = self.wanted[house]
        self.wanted[house] += agents
        crowded = [house] if before + agents > room else []
        if group != OUTSIDE:
            self.wanted[group] += min(before + agents, room) - min(before, room)
            if self.wanted[group] > self.seats.capacities[group]:
                crowded += self._members.pop(group, [])
        for other in crowded:
            self.roomy[other] = False
        return crowded


def _trimmed(kinds: Sequence[Kind], demand: _Demand) -> Steps[list[Kind]]:
    """Cut each list after its first tie with a roomy house, but keep the houses with minimums.

    No lottery and no rival gains by sending an agent further down. Lists start empty and grow
    only while all of their houses are crowded, which leaves as many houses roomy as can be.
    """
    needy = demand.seats.needy()
    if needy:
        for batch in batches(kinds):
            for agents, ties, _ in batch:
                for house in [house for tie in ties for house in tie if house in needy]:
                    demand.add(house, len(agents))
            yield Progress(STAGE)
    depths = [0] * len(kinds)
    pending = list(range(len(kinds)))
    relying: dict[int, list[int]] = {}

    def descend(number: int) -> Iterator[int]:
        agents, ties, _ = kinds[number]
        for tie in ties:
            depths[number] += 1
            for house in tie:
                for crowded in () if house in needy else demand.add(house, len(agents)):
                    pending.extend(relying.pop(crowded, ()))
            yield from (house for house in tie if demand.roomy[house])

    descents = [descend(number) for number in range(len(kinds))]
    while pending:
        number = pending.pop()
        if (refuge := next(descents[number], None)) is not None:
            relying.setdefault(refuge, []).append(number)
        if not number % _KINDS_PER_STEP:
            yield Progress(STAGE)

    trimmed = []
    for (agents, ties, weight), depth in zip(kinds, depths, strict=True):
        rest = [tuple([h for h in tie if h in needy]) for tie in ties[depth:]] if needy else []
        trimmed.append(Kind(agents, (*ties[:depth], *filter(None, rest)), weight))
        if not len(trimmed) % _KINDS_PER_STEP:
            yield Progress(STAGE)
    return trimmed
