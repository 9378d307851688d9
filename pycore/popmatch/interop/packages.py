"""The instances of preflibtools and the graphs of networkx, without importing either."""

from collections import defaultdict
from numbers import Real
from typing import Any

from popmatch.base.errors import InputError
from popmatch.model.instance import Instance
from popmatch.wording import shown


def preflib_text(ballots: Any) -> str:
    """A PrefLib file. The package's own writer needs a path, and reorders the voters."""
    if not hasattr(ballots, "multiplicity"):
        raise InputError("a preflibtools instance must be ordinal or categorical")
    numbers = {key: number for number, key in enumerate(ballots.alternatives_name, 1)}
    categories = getattr(ballots, "categories_name", {}).values()
    lines = [f"# DATA TYPE: {ballots.data_type}", f"# NUMBER ALTERNATIVES: {len(numbers)}"]
    if categories:
        lines.append(f"# NUMBER CATEGORIES: {len(categories)}")
    for kind, names in (
        ("CATEGORY", categories),
        ("ALTERNATIVE", ballots.alternatives_name.values()),
    ):
        for number, name in enumerate(names, 1):
            lines.append(f"# {kind} NAME {number}: {' '.join(str(name).split())}")
    for order, voters in ballots.multiplicity.items():
        ties = [",".join(str(numbers.get(key, key)) for key in tie) for tie in order]
        lines.append(f"{voters}: {','.join(t if t.isdigit() else f'{{{t}}}' for t in ties)}")
    return "\n".join(lines) + "\n"


def graph_instance(graph: Any) -> Instance:
    """Agents have ``bipartite=0``, or else are the tails of the arcs of a directed graph.

    An edge may have a ``rank``, and a house a ``capacity``. Without ranks, an agent's houses tie.
    """
    sides = dict(graph.nodes(data="bipartite"))
    if not set(sides.values()) <= {0, 1}:
        if not graph.is_directed():
            raise InputError(
                "the graph does not say which vertices are agents: give them the attribute "
                "bipartite=0 and the houses bipartite=1, or use a DiGraph from agents to houses. "
                "For the hardness construction, pass construct(graph)"
            )
        sides = {vertex: int(not graph.out_degree(vertex)) for vertex in graph}
    names = {vertex: str(vertex) for vertex in graph}
    lists: dict[Any, defaultdict[float, set[str]]] = {
        vertex: defaultdict(set) for vertex, side in sides.items() if not side
    }
    ranked = any("rank" in data or "weight" in data for *_, data in graph.edges(data=True))
    for u, v, data in graph.edges(data=True):
        edge, rank = f"the edge between {shown(u)} and {shown(v)}", data.get("rank")
        if sides[u] == sides[v]:
            raise InputError(f"{edge} joins two {'houses' if sides[u] else 'agents'}")
        if ranked and not (isinstance(rank, Real) and rank == rank):
            raise InputError(f"{edge} needs a number as its attribute rank, where lower is better")
        agent, house = (v, u) if sides[u] else (u, v)
        lists[agent][rank or 0].add(names[house])
    seats = graph.nodes(data="capacity", default=1)
    houses = {names[vertex]: seats[vertex] for vertex, side in sides.items() if side}
    agents = {names[agent]: [ties[rank] for rank in sorted(ties)] for agent, ties in lists.items()}
    if len(agents) + len(houses) < len(graph):
        raise InputError("two vertices of the graph have the same name once written as text")
    return Instance(agents, houses)
