"""The steps of decimation: which agents are decided at random, and what is summed exactly.

Agents, contested houses and groups are the nodes of a graph, and a solution is a flow on its edges.
A node's *weights* give the ways to finish it for each load. As in the exact engine, a group fills
the empty seats of its houses with vacancies.

A node with at most one edge is *folded* away exactly. When none is left, the agent on the most
edges is *decided*, which removes it too. So chance enters only where it breaks cycles.
"""

import heapq
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Final, NamedTuple, TypeAlias

from popmatch.reduction import Component

MOST_SEATS: Final = 16
"""The most edges that a node may take. Their odds, multiplied, must fit a float."""
_MOST_VACANCIES = 64

Edges: TypeAlias = dict[int, dict[int, None]]
"""Each node's neighbours, as an ordered set."""


class Step(NamedTuple):
    """Remove `node`: by a decision if it has two or more `neighbours` left, and else by folding."""

    node: int
    neighbours: tuple[int, ...]


@dataclass(frozen=True)
class Graph:
    """Agents come first and then groups, which together are the `senders`, and then houses."""

    senders: int
    weights: list[list[int]]
    edges: Edges
    """An agent's neighbours are in the order of its options."""
    wide: list[int]
    """The groups with a house of several seats, whose edges can carry more than 1."""


def graph_of(component: Component) -> Graph | None:
    """The graph, or None if a limit is too large."""
    contested = component.contested()
    senders = len(component.agents) + len(component.groups)
    houses = [house for house in range(len(component.houses)) if contested[house]]
    if any(component.capacities[house] > MOST_SEATS for house in houses):
        return None
    nodes = {house: node for node, house in enumerate(houses, senders)}
    edges: Edges = {node: {} for node in range(senders + len(houses))}
    weights = []
    for agent, options in enumerate(component.options):
        edges[agent] = {nodes[house]: None for house in options if contested[house]}
        weights.append([len(options) - len(edges[agent]), 1])
    filled = {house for house in houses if component.full[house]}
    wide = []
    for node, group in enumerate(component.groups, len(weights)):
        seats = sum(component.capacities[house] for house in group.houses)
        if seats > len(group.houses) or seats > MOST_SEATS:
            wide.append(node)
        if seats > _MOST_VACANCIES:
            return None
        edges[node] = {nodes[house]: None for house in group.houses}
        filled.update(group.houses)
        least = max(0, seats - group.capacity)
        most = least if group.full else seats
        weights.append([int(vacancies >= least) for vacancies in range(most + 1)])
    for house in houses:
        may_stop_short = int(house not in filled)
        weights.append([may_stop_short] * component.capacities[house] + [1])
    for sender in range(senders):
        for node in edges[sender]:
            edges[node][sender] = None
    # Two weights mark a node whose messages are single numbers, and no node may have fewer.
    for node in (house for group in wide for house in edges[group]):
        weights[node] += [0] * (3 - len(weights[node]))
    return Graph(senders, [own + [0] * (2 - len(own)) for own in weights], edges, wide)


def steps(graph: Graph, agents: int) -> Iterator[tuple[Step, Edges]]:
    """Each step, with the edges that are there before it. Their dictionary is reused."""
    edges = {node: dict(neighbours) for node, neighbours in graph.edges.items()}
    leaves = deque(node for node in edges if len(edges[node]) < 2)

    def priority(agent: int) -> tuple[int, int, int]:
        return -len(edges[agent]), -sum([len(edges[house]) for house in edges[agent]]), agent

    waiting = sorted(map(priority, range(agents)))
    while edges:
        if leaves:
            node = leaves.popleft()
        else:
            # Every cycle has an agent on it. Priorities only fall, so they are checked lazily.
            stated = heapq.heappop(waiting)
            if (node := stated[2]) not in edges:
                continue
            if (actual := priority(node)) > stated:
                heapq.heappush(waiting, actual)
                continue
        yield Step(node, tuple(edges[node])), edges
        for other in edges.pop(node):
            del edges[other][node]
            if len(edges[other]) == 1:
                leaves.append(other)
