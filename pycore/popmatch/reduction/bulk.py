"""Maximum matchings of very many agents, by searching from all who wait at once, in numpy.

>>> from popmatch import finish
>>> home = np.full(3, UNMATCHED)
>>> finish(grow(Edges.of([(0, 1), (0,), (0,)]), [1, 1], home)).tolist(), home.tolist()
([True, False], [1, 0, -1])

Each waiting agent grows a tree of alternating paths, and the trees share no agent. A tree stops at
its first free seat, and all the paths that were found are followed together.
"""

from collections.abc import Sequence
from itertools import chain
from typing import Final, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from popmatch.base.progress import Progress, Steps
from popmatch.model.instance import UNMATCHED, Instance
from popmatch.reduction.cache import per_instance

Indices: TypeAlias = NDArray[np.intp]

_MANY_AGENTS: Final = 2_000
_MANY_TO_CHOOSE: Final = 20_000
_MOST_LAYERS: Final = 3_000
"""Long thin paths take a numpy call for each move, and are better left to plain Python."""


class Edges(NamedTuple):
    """Pairs of an agent and a house, in rising order of agents."""

    agents: Indices
    houses: Indices

    @classmethod
    def of(cls, options: Sequence[Sequence[int]]) -> Self:
        agents = np.repeat(np.arange(len(options)), _lengths(options))
        return cls(agents, np.fromiter(chain.from_iterable(options), np.intp, len(agents)))


def suits(instance: Instance, *, chooses: bool = False) -> bool:
    """Work that `chooses` among equally good results starts later, as people keep those results."""
    many = _MANY_TO_CHOOSE if chooses else _MANY_AGENTS
    return len(instance.agents) >= many and not instance.groups


@per_instance
def ranked_edges(instance: Instance) -> Steps[tuple[Edges, Indices]]:
    """Every entry of the remainder's lists, and its position from 0."""
    lists = instance.remainder.preferences
    ties, houses = Edges.of(list(chain.from_iterable(lists)))
    yield Progress("reading the lists")
    owners, ranks = _spread(_lengths(lists))
    return Edges(owners[ties], houses), ranks[ties]


def grow(
    edges: Edges, capacities: Sequence[int], home: Indices, stage: str = "reducing"
) -> Steps[NDArray[np.bool_] | None]:
    """Grow `home` in place into a maximum matching, as `augment` does but by other paths.

    Return which houses the unmatched agents then reach, or None on giving up part of the way.
    """
    degrees = np.bincount(edges.agents, minlength=len(home))
    first_edge = np.cumsum(degrees) - degrees
    seats = np.array([c if c < len(home) else len(home) for c in capacities], np.intp)
    layers = 0
    while True:
        seated = np.flatnonzero(home != UNMATCHED)
        loads = np.bincount(home[seated], minlength=len(seats))
        tenants, first_tenant = (
            seated[np.argsort(home[seated], kind="stable")],
            loads.cumsum() - loads,
        )
        room, reached = seats - loads, np.zeros(len(seats), np.bool_)
        root, parent = np.arange(len(home)), np.arange(len(home))
        served = np.zeros(len(home), np.bool_)
        frontier, ends = np.flatnonzero(home == UNMATCHED), []
        while len(frontier):
            if (layers := layers + 1) > _MOST_LAYERS:
                return None
            which, position = _spread(degrees[frontier])
            agents = frontier[which]
            houses = edges.houses[first_edge[agents] + position]
            free = room[houses] > 0
            ends.append(end := _claims(agents[free], houses[free], root, room))
            served[root[end.agents]] = True
            onward = ~(free | reached[houses] | served[root[agents]])
            order = np.argsort(houses[onward], kind="stable")
            agents, houses = agents[onward][order], houses[onward][order]
            entered, first, callers = np.unique(houses, return_index=True, return_counts=True)
            reached[entered] = True
            # A house's tenants are dealt out among the agents who reach it.
            which, position = _spread(loads[entered])
            frontier = tenants[first_tenant[entered][which] + position]
            parent[frontier] = agents[first[which] + position % callers[which]]
            root[frontier] = root[parent[frontier]]
            yield Progress(stage)
        if not served.any():
            return reached
        movers, targets = map(np.concatenate, zip(*ends, strict=True))
        while len(movers):
            left, home[movers] = home[movers], targets
            movers, targets = parent[movers[left != UNMATCHED]], left[left != UNMATCHED]


def _claims(agents: Indices, houses: Indices, root: Indices, room: Indices) -> Edges:
    """Take free seats, at most one for each tree."""
    _, single = np.unique(root[agents], return_index=True)
    order = single[np.argsort(houses[single], kind="stable")]
    agents, houses = agents[order], houses[order]
    fits = np.arange(len(houses)) - np.searchsorted(houses, houses) < room[houses]
    np.subtract.at(room, houses[fits], 1)
    return Edges(agents[fits], houses[fits])


def _lengths(rows: Sequence[Sequence[object]]) -> Indices:
    return np.fromiter(map(len, rows), np.intp, len(rows))


def _spread(lengths: Indices) -> tuple[Indices, Indices]:
    """For each item of rows of these lengths, its row and its position in that row."""
    rows = np.repeat(np.arange(len(lengths)), lengths)
    return rows, np.arange(len(rows)) - (lengths.cumsum() - lengths)[rows]
