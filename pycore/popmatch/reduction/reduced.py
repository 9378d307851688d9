"""The reduced graph: one largest popular matching, and the components in which others differ.

>>> reduce(Instance({"a1": ["h1", "h2"], "a2": ["h1"]})).assignment
(1, 0)
>>> reduce(Instance({agent: ["h1", "h2"] for agent in ("a1", "a2", "a3")}))
Shortage(agents=(0, 1, 2), houses=(0, 1))
"""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress

import numpy as np

from popmatch.base.progress import Steps, finish
from popmatch.model.instance import UNMATCHED, Instance
from popmatch.reduction import bulk
from popmatch.reduction.augmenting import Options, augment, reach
from popmatch.reduction.cache import per_instance
from popmatch.reduction.components import Component, SharedLimit, split
from popmatch.reduction.decomposition import Houses, decompose_steps


@dataclass(frozen=True)
class Shortage:
    """Why no popular matching exists: `agents` may take only `houses`, which have fewer seats."""

    agents: tuple[int, ...]
    houses: tuple[int, ...]
    groups: tuple[int, ...] = field(default=(), repr=False)
    """The groups whose limits keep some seats of `houses` from being used."""
    seating: tuple[int, ...] = field(default=(), repr=False)
    """An assignment that would be popular, were it not for the `stranded`."""
    stranded: tuple[int, ...] = field(default=(), repr=False)
    """The agents that it cannot give an allowed house, who are as few as can be."""


@dataclass(frozen=True)
class Reduced:
    """Every popular matching is `assignment` with each component solved anew, independently."""

    allowed: tuple[Houses, ...]
    capacities: tuple[int, ...]
    must_fill: tuple[bool, ...]
    assignment: tuple[int, ...]
    """One popular matching. That of `reduce` is a largest."""
    groups: tuple[SharedLimit, ...] = ()

    @cached_property
    def components(self) -> tuple[Component, ...]:
        parts = split(self.allowed, self.capacities, self.must_fill, self.assignment, self.groups)
        return tuple(parts)


def reduce(instance: Instance) -> Reduced | Shortage:
    """The reduced graph, or the shortage that rules out every popular matching.

    Raises `RuleError` for minimums, weights and `place`: see `election.regions` for those.
    """
    return finish(reduce_steps(instance))


@per_instance
def reduce_steps(instance: Instance) -> Steps[Reduced | Shortage]:
    rules = yield from decompose_steps(instance)
    # The first-choice matching fills the houses that must be full, and augmenting keeps them so.
    assignment = list(rules.matching)
    outside = len(instance.houses)
    optional = [houses[-1] == UNMATCHED for houses in rules.allowed]
    options = [
        (*houses[:-1], outside) if may_leave else houses
        for houses, may_leave in zip(rules.allowed, optional, strict=True)
    ]
    seats, groups = (*instance.capacities, len(assignment)), instance.groups
    full = set(compress(range(outside), rules.must_fill)) if groups else ()
    for phase, snapshot in enumerate(augment(options, seats, assignment, groups, full)):
        yield snapshot
        slow = phase == 2 and bulk.suits(instance, chooses=True)
        if slow and (short := (yield from _if_short(options, seats, assignment))):
            assignment = short
            break
    seating = [UNMATCHED if house == outside else house for house in assignment]
    if stranded := [agent for agent, house in enumerate(assignment) if house == UNMATCHED]:
        agents, nodes = reach(options, seats, assignment, stranded[:1], groups, full)
        agents = sorted(set(agents).difference(dict(instance.fixed)))
        return Shortage(
            agents=tuple(agents),
            houses=tuple(sorted({house for agent in agents for house in options[agent]})),
            groups=tuple(sorted(node - len(seats) for node in nodes if node >= len(seats))),
            seating=tuple(seating),
            stranded=tuple(stranded),
        )

    for agent, may_leave in enumerate(optional):
        if may_leave:
            options[agent] = options[agent][:-1]
    yield from augment(options, instance.capacities, seating, groups, full)
    limits = tuple(
        SharedLimit(group.houses, group.capacity, must_fill)
        for group, must_fill in zip(groups, rules.full_groups, strict=True)
    )
    return Reduced(
        allowed=rules.allowed,
        capacities=instance.capacities,
        must_fill=rules.must_fill,
        assignment=tuple(seating),
        groups=limits,
    )


def _if_short(
    options: Options, seats: tuple[int, ...], start: list[int]
) -> Steps[list[int] | None]:
    """A maximum matching, if it leaves someone out. Proving that is where `augment` is slowest.

    Which popular matching is found stays the choice of `augment`, whatever the instance's size.
    """
    home = np.array(start, np.intp)
    reached = yield from bulk.grow(bulk.Edges.of(options), seats, home)
    return home.tolist() if reached is not None and reached.any() else None
