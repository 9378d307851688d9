"""The instance as the solver sees it: equal lists merged, and only what can matter kept.

Everything is put in the order of the names, so the order of the rows cannot change a single bit.

>>> from popmatch.base.progress import finish
>>> lists = {"a1": ["h1", "h2", "h3"], "a2": ["h1", "h2"], "a3": ["h3", "h1"]}
>>> problem = finish(problem_of(Instance(lists, {"h1": 1, "h2": 2, "h3": 1})))
>>> problem.kinds
[Kind(agents=[0, 1], ties=((0,), (1,))), Kind(agents=[2], ties=((2,),))]
>>> problem.limits
[Limit(houses=(0,), least=0, most=1)]
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Final, NamedTuple

from popmatch.base.progress import Progress, Steps, batches
from popmatch.model.instance import UNMATCHED, Instance, Preference
from popmatch.model.remainder import Remainder
from popmatch.model.rules import NO_GROUP

STAGE: Final = "working out the odds"


class Kind(NamedTuple):
    """Agents with the same options. `UNMATCHED` is the last tie of those who may come to it."""

    agents: list[int]
    ties: Preference


class Limit(NamedTuple):
    """A house or a group that has a price. `most` is None where it cannot be exceeded."""

    houses: tuple[int, ...]
    least: int
    most: int | None


@dataclass(frozen=True)
class Problem:
    kinds: list[Kind]
    limits: list[Limit]


def problem_of(instance: Instance) -> Steps[Problem]:
    """The problem of the agents who have no fixed place."""
    left, fixed = instance.remainder, dict(instance.fixed)
    alike: dict[Preference, list[int]] = {}
    for batch in batches(range(len(instance.agents))):
        for agent in batch:
            if agent not in fixed:
                alike.setdefault(left.preferences[agent], []).append(agent)
        yield Progress(STAGE)
    demand = _Demand(left)
    lists = yield from _trimmed([Kind(agents, ties) for ties, agents in alike.items()], demand)

    order = sorted(range(len(instance.houses)), key=instance.houses.__getitem__)
    place = {house: position for position, house in enumerate([*order, UNMATCHED])}
    kinds: dict[Preference, Kind] = {}
    for some in batches(lists):
        for agents, ties in some:
            ties = tuple([tuple(sorted(t, key=place.__getitem__)) if t[1:] else t for t in ties])
            key = tuple([tuple([place[house] for house in tie]) for tie in ties])
            kinds.setdefault(key, Kind([], ties)).agents.extend(agents)
        yield Progress(STAGE)

    limits = [
        Limit((house,), left.minimums[house], left.capacities[house] if crowded else None)
        for house in order
        if (crowded := demand.houses[house] > left.capacities[house]) or left.minimums[house]
    ]
    limits += [
        Limit(group.houses, 0, seats)
        for group, seats, wanted in sorted(
            zip(instance.groups, left.group_capacities, demand.groups, strict=True)
        )
        if wanted > seats
    ]
    return Problem([kinds[key] for key in sorted(kinds)], limits)


class _Demand:
    """How many agents may come to each house. It is *roomy* while all of them would fit."""

    def __init__(self, left: Remainder) -> None:
        self.left = left
        self.houses = [0] * len(left.capacities)
        self.groups = [0] * len(left.group_capacities)
        self.roomy = [True] * len(self.houses)
        self._members: dict[int, list[int]] = {}
        for house, group in enumerate(left.group_of):
            self._members.setdefault(group, []).append(house)

    def add(self, house: int, agents: int) -> list[int]:
        """Count more agents, and return the houses that this crowds."""
        seats, group = self.left.capacities[house], self.left.group_of[house]
        before = self.houses[house]
        self.houses[house] += agents
        crowded = [house] if before + agents > seats else []
        if group != NO_GROUP:
            self.groups[group] += min(before + agents, seats) - min(before, seats)
            if self.groups[group] > self.left.group_capacities[group]:
                crowded += self._members.pop(group, [])
        for other in crowded:
            self.roomy[other] = False
        return crowded


def _trimmed(kinds: Sequence[Kind], demand: _Demand) -> Steps[list[Kind]]:
    """Cut each list after its first tie with a roomy house, but keep the houses with minimums.

    No lottery and no rival gains by sending an agent further down. Lists start empty and grow
    only while all of their houses are crowded, which leaves as many houses roomy as can be.
    """
    floors = demand.left.minimums
    if any(floors):
        for batch in batches(kinds):
            for agents, ties in batch:
                for needy in [house for tie in ties for house in tie if floors[house]]:
                    demand.add(needy, len(agents))
            yield Progress(STAGE)
    depths = [0] * len(kinds)
    pending = list(range(len(kinds)))
    relying: dict[int, list[int]] = {}

    def descend(number: int) -> Iterator[int]:
        agents, ties = kinds[number]
        for tie in ties:
            depths[number] += 1
            for house in tie:
                for crowded in () if floors[house] else demand.add(house, len(agents)):
                    pending.extend(relying.pop(crowded, ()))
            yield from (house for house in tie if demand.roomy[house])
        depths[number] += 1

    descents = [descend(number) for number in range(len(kinds))]
    while pending:
        number = pending.pop()
        if (refuge := next(descents[number], None)) is not None:
            relying.setdefault(refuge, []).append(number)
        if not number % 64:
            yield Progress(STAGE)

    trimmed = []
    for (agents, ties), depth in zip(kinds, depths, strict=True):
        rest = [tuple([h for h in tie if floors[h]]) for tie in ties[depth:]] if any(floors) else []
        trimmed.append(Kind(agents, (*(*ties, (UNMATCHED,))[:depth], *filter(None, rest))))
        if not len(trimmed) % 64:
            yield Progress(STAGE)
    return trimmed
