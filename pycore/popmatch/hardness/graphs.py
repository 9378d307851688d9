"""A bipartite graph as its edges, each a pair of a left and a right name.

>>> edges_of([(1, "v"), ["1", "v"], (2, "v")])
[('1', 'v'), ('2', 'v')]

In an edge list the two sides name their vertices apart, so ``("1", "1")`` is an ordinary edge. A
networkx graph has one name for each vertex and lists an edge either way round, so its sides are
found. An edge that is given twice counts once.
"""

from collections import Counter
from collections.abc import Container, Hashable, Iterable
from numbers import Integral
from os import PathLike
from typing import Any, Final, TypeAlias

from popmatch.base.caller import is_a, warn_caller
from popmatch.base.errors import InputError
from popmatch.formats import read_graph
from popmatch.wording import shown

Pair: TypeAlias = tuple[str, str]
Graph: TypeAlias = Iterable[Any] | PathLike[str]
"""Pairs of names, a networkx graph or its edges, or the path of an edge list."""

_NETWORKX: Final = (
    "networkx.Graph",
    "networkx.classes.reportviews.OutEdgeView",
    "networkx.classes.reportviews.OutEdgeDataView",
)


def edges_of(graph: Graph, *, warn: bool = False) -> list[Pair]:
    """With `warn`, a list whose sides share a name is doubted: it may be of a graph's edges."""
    if is_a(graph, *_NETWORKX):
        return _oriented(graph)
    pairs = read_graph(graph) if isinstance(graph, (str, PathLike)) else _distinct(graph)
    if warn and (both := {left for left, _ in pairs} & {right for _, right in pairs}):
        warn_caller(f"{min(both)!r} is in both columns, and is taken as a vertex of each side")
    return pairs


def matching_in(graph: Graph, chosen: Iterable[Any], edges: Container[Pair]) -> list[Pair]:
    """Some edges of `graph`, named and turned as in `edges`."""
    if not is_a(graph, *_NETWORKX):
        return _distinct(chosen)
    named = _distinct((str(u), str(v)) for u, v in chosen)
    return list(dict.fromkeys((v, u) if (v, u) in edges else (u, v) for u, v in named))


def _distinct(edges: Any) -> list[Pair]:
    if is_a(edges, "pandas.DataFrame"):
        edges = edges.to_numpy(dtype=object)
    if not isinstance(edges, Iterable):
        raise InputError(f"expected pairs of names or a networkx graph, not {shown(edges)}")
    pairs: dict[Pair, None] = {}
    for position, edge in enumerate(edges, 1):
        match edge.tolist() if is_a(edge, "numpy.ndarray") else edge:
            case (u, v) if _is_name(u) and _is_name(v):
                pairs[str(u), str(v)] = None
            case _:
                raise InputError(f"edge {position}: expected a left and a right name, not {edge!r}")
    return list(pairs)


def _is_name(name: object) -> bool:
    if isinstance(name, str):
        return bool(name.strip())
    return isinstance(name, Integral) and not isinstance(name, bool)


def _oriented(graph: Any) -> list[Pair]:
    """Vertices whose ``bipartite`` attribute is 0 go on the left, as far as the edges allow."""
    whole = is_a(graph, "networkx.Graph")
    edges = [edge[:2] for edge in (graph.edges if whole else graph)]
    neighbours: dict[Hashable, list[Hashable]] = {}
    for u, v in edges:
        neighbours.setdefault(u, []).append(v)
        neighbours.setdefault(v, []).append(u)
    for name, times in Counter(map(str, neighbours)).most_common(1):
        if times > 1:
            raise InputError(f"{times} vertices of the graph have the name {name!r}")
    on_left: dict[Hashable, bool] = {}
    for start in neighbours:
        if start in on_left:
            continue
        on_left[start] = not whole or graph.nodes[start].get("bipartite") != 1
        found = [start]
        for vertex in found:
            for other in neighbours[vertex]:
                if other not in on_left:
                    on_left[other] = not on_left[vertex]
                    found.append(other)
                elif on_left[other] == on_left[vertex]:
                    raise InputError(
                        f"the graph is not bipartite: the edge between {shown(vertex)} and "
                        f"{shown(other)} closes a cycle of odd length"
                    )
    return _distinct((str(u), str(v)) if on_left[u] else (str(v), str(u)) for u, v in edges)
