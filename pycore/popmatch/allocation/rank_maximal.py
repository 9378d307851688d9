"""A rank-maximal matching, popular or not: the most first choices, then the most second, and so on.

>>> from popmatch import Instance, finish
>>> finish(rank_maximal_steps(Instance({"a1": ["h1", "h2"], "a2": ["h1"]})))
[1, 0]

Edges arrive rank by rank, and the matching grows to a maximum each time. The houses that waiting
agents then reach, with the agents that they do not reach, are a minimum vertex cover. A matching
stays maximum exactly if it matches the whole cover by edges with one end in it. So the cover gets
no later edges, and edges with both ends in it go. With rules, it is a cheapest assignment instead.
"""

import numpy as np

from popmatch.allocation.objectives import best_overall_steps
from popmatch.base.progress import Progress, Steps, batches
from popmatch.flows.seating import WAITING, Seating
from popmatch.model.instance import UNMATCHED, Instance
from popmatch.reduction import bulk

_STAGE = "finding a rank-maximal matching"
_LONG = 30


def rank_maximal_steps(instance: Instance) -> Steps[list[int]]:
    if not instance.is_plain:
        return (yield from best_overall_steps(instance, "rank-maximal", _STAGE))
    if bulk.suits(instance, chooses=True) and (found := (yield from _in_bulk(instance))):
        return found
    lists = instance.preferences
    seating = Seating(
        instance.capacities, len(lists), sieve=max(map(len, lists), default=0) > _LONG
    )
    seat = seating.house
    closed: set[int] = set()
    open_agents = [agent for agent, ties in enumerate(lists) if ties]
    rank = 0
    while open_agents:
        added = False
        for batch in batches(open_agents):
            for agent in batch:
                if not closed.issuperset(tie := lists[agent][rank]):
                    seating.offer(
                        agent, tie if len(tie) == 1 else [h for h in tie if h not in closed]
                    )
                    added = True
            yield Progress(_STAGE)
        rank += 1
        if added or rank == 1:
            reached = set((yield from seating.grow(_STAGE)))
            closed |= reached
            covered = [a for a, home in enumerate(seat) if home != WAITING and home not in reached]
            seating.withdraw(covered, reached)
            reached.add(WAITING)
        open_agents = [a for a in open_agents if seat[a] in reached and rank < len(lists[a])]
    return [UNMATCHED if house == WAITING else house for house in seat]


def _in_bulk(instance: Instance) -> Steps[list[int] | None]:
    """The same rounds on arrays, unless `bulk.grow` gives up."""
    (agents, houses), ranks = yield from bulk.ranked_edges(instance)
    home = np.full(len(instance.agents), UNMATCHED, np.intp)
    open_agents, closed = np.ones(len(home), np.bool_), np.zeros(len(instance.houses), np.bool_)
    live = np.zeros(len(ranks), np.bool_)
    for rank in range(int(ranks.max(initial=-1)) + 1):
        fresh = (ranks == rank) & open_agents[agents] & ~closed[houses]
        if fresh.any():
            live |= fresh
            edges = bulk.Edges(agents[live], houses[live])
            if (
                reached := (yield from bulk.grow(edges, instance.capacities, home, _STAGE))
            ) is None:
                return None
            uncovered = (home == UNMATCHED) | reached[home]
            closed |= reached
            open_agents &= uncovered
            live &= uncovered[agents] | ~reached[houses]
        yield Progress(_STAGE)
    return list(home.tolist())
