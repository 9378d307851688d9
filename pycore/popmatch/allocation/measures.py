"""The figures by which an assignment is judged: its profile, its size and its margin.

>>> profile_of(Instance({"a1": ["h1", "h2", "h3"], "a2": ["h1"]}), [2, 0])
(1, 0, 1)
"""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from popmatch.allocation.verdict import priced_margin_steps
from popmatch.base.progress import Progress, Steps, batches, relay
from popmatch.election.standing import election_steps
from popmatch.model.instance import UNMATCHED, Instance, Preference
from popmatch.reduction import bulk
from popmatch.reduction.augmenting import augment
from popmatch.reduction.cache import per_instance

_COUNTING = "finding the most who can be placed"
_FEW = 20
_VOTING = "looking for the strongest rival"


def profile_of(instance: Instance, assignment: Sequence[int]) -> tuple[int, ...]:
    ranks = [0] * (len(instance.houses) + 1)
    for ties, house in zip(instance.preferences, assignment, strict=True):
        if house != UNMATCHED:
            for rank, tie in enumerate(ties):
                if house in tie:
                    ranks[rank] += 1
                    break
    while ranks and not ranks[-1]:
        ranks.pop()
    return tuple(ranks)


def placed_in(assignment: Sequence[int]) -> int:
    return len(assignment) - assignment.count(UNMATCHED)


@per_instance
def most_placed_steps(instance: Instance, assignment: Sequence[int]) -> Steps[int]:
    """How many agents the largest matching places. `assignment` is a head start."""
    if instance.place != "any":
        return (yield from election_steps(instance)).placed
    lists = instance.preferences if instance.is_plain else instance.remainder.preferences
    waiting = [agent for agent, home in enumerate(assignment) if home == UNMATCHED and lists[agent]]
    bound = placed_in(assignment) + len(waiting)
    if not waiting:
        return bound
    if len(waiting) * _FEW < len(lists):
        # Where few wait, the tenants of their houses can mostly make way, and no one else is read.
        wanted = {UNMATCHED}.union(*(tie for agent in waiting for tie in lists[agent]))
        near = [agent for agent, home in enumerate(assignment) if home in wanted]
        if (yield from _grown(instance, lists, assignment, near)) == bound:
            return bound
    if bulk.suits(instance):
        (edges, _), home = (yield from bulk.ranked_edges(instance)), np.array(assignment, np.intp)
        if (yield from bulk.grow(edges, instance.capacities, home, _COUNTING)) is not None:
            return int((home != UNMATCHED).sum())
    return (yield from _grown(instance, lists, assignment, range(len(lists))))


def _grown(
    instance: Instance,
    lists: Sequence[Preference],
    assignment: Sequence[int],
    movers: Sequence[int],
) -> Steps[int]:
    options: list[tuple[int, ...]] = [()] * len(lists)
    for batch in batches(movers):
        for agent in batch:
            options[agent] = tuple(chain(*lists[agent]))
        yield Progress(_COUNTING)
    largest = list(assignment)
    steps = augment(options, instance.capacities, largest, instance.groups)
    yield from relay(steps, lambda _: Progress(_COUNTING))
    return placed_in(largest)


def margin_steps(instance: Instance, assignment: Sequence[int]) -> Steps[int]:
    """The most that any matching beats `assignment` by."""
    if bulk.suits(instance) and instance.is_plain:
        margin = yield from _margin_in_bulk(instance, np.array(assignment, np.intp))
        if margin is not None:
            return margin
    return (yield from priced_margin_steps(instance, assignment))[0]


def _margin_in_bulk(instance: Instance, own: bulk.Indices) -> Steps[int | None]:
    """Against no house at all, a house gains an agent's vote by 2, 1 or 0.

    The heaviest matching weighs as much as two largest ones: that of the edges of weight 2, and
    that of the edges that keep some weight when the first one's least vertex cover is taken off.
    """
    (agents, houses), ranks = yield from bulk.ranked_edges(instance)
    own_rank, held = np.zeros(len(own), np.intp), houses == own[agents]
    own_rank[agents[held]] = ranks[held]
    weights = np.where(own[agents] == UNMATCHED, 1, 1 + np.sign(own_rank[agents] - ranks))
    margin = -int(held.sum())
    for weight in (2, 1):
        home, heavy = np.full(len(own), UNMATCHED, np.intp), weights == weight
        edges = bulk.Edges(agents[heavy], houses[heavy])
        if (reached := (yield from bulk.grow(edges, instance.capacities, home, _VOTING))) is None:
            return None
        margin += int((home != UNMATCHED).sum())
        weights = weights - reached[houses] - ((home != UNMATCHED) & ~reached[home])[agents]
    return margin
