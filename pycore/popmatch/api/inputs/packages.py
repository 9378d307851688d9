"""The instances of preflibtools and the graphs of networkx, without importing either."""

from collections import defaultdict
from numbers import Real
from typing import Any, TypeAlias

from popmatch.api.inputs.kinds import plain
from popmatch.base.caller import warn_caller
from popmatch.base.errors import InputError
from popmatch.formats import ReadError
from popmatch.model.instance import Instance
from popmatch.wording import shown

_Ties: TypeAlias = defaultdict[float, set[str]]
"""An agent's houses, by the number on their edges."""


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


def graph_instance(graph: Any, numbers: str | None = None) -> Instance:
    """Agents have ``bipartite=0``, or else are the tails of the arcs of a directed graph.

    A house may have a ``capacity``. An edge may have a ``rank``, or else a ``weight``, of which
    `numbers` says which end is best. Without either, an agent's houses tie.
    """
    is_house = _sides(graph)
    names = {vertex: str(vertex) for vertex in graph}
    if len(set(names.values())) < len(graph):
        raise InputError("two vertices of the graph have the same name once written as text")
    stated = {key for *_, data in graph.edges(data=True) for key in data}
    attribute = next((key for key in ("rank", "weight") if key in stated), None)
    lists: dict[str, _Ties] = {names[v]: defaultdict(set) for v in graph if not is_house[v]}
    for u, v, data in graph.edges(data=True):
        edge = f"the edge between {shown(u)} and {shown(v)}"
        if is_house[u] == is_house[v]:
            raise InputError(f"{edge} joins two {'houses' if is_house[u] else 'agents'}")
        number = data.get(attribute) if attribute else 0
        if not (isinstance(plain(number), Real) and number == number):
            raise InputError(f"{edge} needs a number as its attribute {attribute}")
        agent, house = (v, u) if is_house[u] else (u, v)
        lists[names[agent]][float(number)].add(names[house])

    if numbers is None and attribute == "weight":
        _doubt_weights(lists)
    agents = {
        agent: [ties[number] for number in sorted(ties, reverse=numbers == "scores")]
        for agent, ties in lists.items()
    }
    seats = graph.nodes(data="capacity", default=1)
    return Instance(agents, {names[v]: seats[v] for v in graph if is_house[v]})


def _sides(graph: Any) -> dict[Any, bool]:
    """Whether each vertex is a house. A vertex's own mark is final."""
    marks = dict(graph.nodes(data="bipartite"))
    if not graph.is_directed() and any(mark not in (0, 1) for mark in marks.values()):
        raise InputError(
            "the graph does not say which vertices are agents: give them the attribute "
            "bipartite=0 and the houses bipartite=1, or use a DiGraph from agents to houses. "
            "For the hardness construction, pass construct(graph)"
        )
    return {
        vertex: bool(mark) if mark in (0, 1) else not graph.out_degree(vertex)
        for vertex, mark in marks.items()
    }


def _doubt_weights(lists: dict[str, _Ties]) -> None:
    """networkx calls every number a weight, whether more of it is better or worse."""
    if all(len(ties) <= 1 for ties in lists.values()):
        return
    if not all(map(_are_ranks, lists.values())):
        raise ReadError(
            "the edges' weights may be scores, where higher is better, or costs",
            option="numbers",
            choices=("scores", "costs"),
        )
    warn_caller(
        "the edges' weights were read as ranks, where 1 is best; if higher is better, "
        'pass numbers="scores"'
    )


def _are_ranks(ties: _Ties) -> bool:
    """From 1, and after a tie either 1, 1, 2 or 1, 1, 3."""
    previous, ahead = 0.0, 0
    for number in sorted(ties):
        if number not in (previous + 1, ahead + 1):
            return False
        previous, ahead = number, ahead + len(ties[number])
    return True
