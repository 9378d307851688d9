"""The paper's proof that counting is #P-hard with capacities, as a construction to run.

The matchings of a bipartite graph correspond one to one to the popular matchings of its instance.

>>> edges = [("u", "v"), ("u", "w")]
>>> construct(edges).rankings()
{'u*': ['u', "u'"], 'u-v': ['u', 'v'], 'u-w': ['u', 'w']}
>>> popular = to_popular_matching(edges, [("u", "w")])
>>> popular
{'u*': 'u', 'u-v': 'u', 'u-w': 'w'}
>>> to_graph_matching(edges, popular)
[('u', 'w')]
>>> count_graph_matchings(edges)
3
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Final

from popmatch.base.errors import CostError, MatchingError
from popmatch.hardness.graphs import Graph, Pair, edges_of, matching_in
from popmatch.model.instance import Instance, Matching

_MOST_STATES: Final = 200_000


@dataclass(frozen=True)
class _Construction:
    instance: Instance
    copy_agents: dict[str, str]
    """For each left vertex u, the agent of the edge u′ → u."""
    edge_agents: dict[Pair, str]


def construct(edges: Graph) -> Instance:
    """The instance with as many popular matchings as the graph has matchings, the empty one too.

    A left vertex u gives a house ``u`` with a seat for each of its edges, a house ``u'`` with one
    seat, and an agent ``u*`` who ranks u, then u′. A right vertex v gives a house with one seat.
    An edge gives an agent ``u-v`` who ranks u, then v. If the sides share a name, all names get
    ``L`` or ``R`` in front, and there is a warning.

    `edges` are pairs of a left and a right name, or a networkx graph, whose sides are found.
    Raises `InputError` if that graph is not bipartite.
    """
    return _build(edges_of(edges, warn=True)).instance


def to_popular_matching(edges: Graph, chosen: Iterable[Any]) -> Matching:
    """The popular matching of ``construct(edges)`` that stands for the graph's matching `chosen`.

    Raises `MatchingError` if `chosen` is not a matching of the graph.
    """
    built = _build(edges_of(edges))
    pairs = matching_in(edges, chosen, built.edge_agents)
    for pair in pairs:
        if pair not in built.edge_agents:
            raise MatchingError(f"{pair[0]!r} and {pair[1]!r} are not joined in the graph")
    for end, side in enumerate(("left", "right")):
        for vertex, uses in Counter(pair[end] for pair in pairs).items():
            if uses > 1:
                raise MatchingError(f"{side} vertex {vertex!r} is in {uses} of the chosen edges")
    # House u has one seat too few, and the agent that goes without says where u is matched.
    second = set((built.copy_agents | {u: built.edge_agents[u, v] for u, v in pairs}).values())
    instance = built.instance
    lists = zip(instance.agents, instance.preferences, strict=True)
    return instance.name_matching([ties[agent in second][0] for agent, ties in lists])


def to_graph_matching(edges: Graph, matching: Mapping[str, str | None]) -> list[Pair]:
    """The matching of the graph that a popular matching of ``construct(edges)`` stands for."""
    built = _build(edges_of(edges))
    instance = built.instance
    assignment = instance.index_matching(matching)
    ranks = {agent: instance.rank(a, assignment[a]) for a, agent in enumerate(instance.agents)}
    for agent, rank in ranks.items():
        if rank is None:
            raise MatchingError(f"the matching is not popular: it leaves {agent!r} unmatched")
    loads = Counter(assignment)
    for (first,), _ in instance.preferences:
        if loads[first] < instance.capacities[first]:
            house = instance.houses[first]
            raise MatchingError(f"the matching is not popular: it leaves a seat in {house!r} free")
    return [pair for pair, agent in built.edge_agents.items() if ranks[agent] == 2]


def count_graph_matchings(edges: Graph) -> int:
    """Count the matchings of a small or narrow graph directly, the empty one included.

    This shares nothing with `count`. Raises `CostError` if the graph is too wide.
    """
    neighbours: defaultdict[str, list[str]] = defaultdict(list)
    for u, v in edges_of(edges, warn=True):
        neighbours[u].append(v)
    to_come = Counter(v for row in neighbours.values() for v in row)
    bits = {v: 1 << position for position, v in enumerate(to_come)}
    # Matchings of the left vertices so far, by which of the right vertices still to come they use.
    ways = Counter({0: 1})
    for row in neighbours.values():
        to_come.subtract(row)
        keep = ~sum(bits[v] for v in row if not to_come[v])
        before, ways = ways, Counter()
        for used, number in before.items():
            for bit in (0, *(bits[v] for v in row if not used & bits[v])):
                ways[(used | bit) & keep] += number
            if len(ways) > _MOST_STATES:
                raise CostError("this graph is too wide for a direct count of its matchings")
    return ways[0]


def grid_edges(k: int) -> list[Pair]:
    """The k × k grid, whose vertex in row 1 and column 2 is ``r1c2``."""
    cells = range(1, k + 1)
    return [
        (f"r{row}c{column}", f"r{r}c{c}")
        for row in cells
        for column in cells
        if (row + column) % 2 == 0
        for r, c in ((row - 1, column), (row, column - 1), (row, column + 1), (row + 1, column))
        if r in cells and c in cells
    ]


def _build(pairs: list[Pair]) -> _Construction:
    degrees = Counter(u for u, _ in pairs)
    left, right = ("L", "R") if any(v in degrees for _, v in pairs) else ("", "")
    houses = {left + u: degree for u, degree in degrees.items()} | {right + v: 1 for _, v in pairs}
    agents: dict[str, list[str]] = {}
    copy_agents, edge_agents = {}, {}
    for u in degrees:
        copy = _unused(f"{left}{u}'", houses)
        houses[copy] = 1
        copy_agents[u] = f"{left}{u}*"
        agents[copy_agents[u]] = [left + u, copy]
    for u, v in pairs:
        edge_agents[u, v] = _unused(f"{left}{u}-{right}{v}", agents)
        agents[edge_agents[u, v]] = [left + u, right + v]
    return _Construction(Instance(agents, houses), copy_agents, edge_agents)


def _unused(name: str, taken: Mapping[str, object]) -> str:
    while name in taken:
        name += "'"
    return name
