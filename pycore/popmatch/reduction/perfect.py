"""The paper's graph G′, whose perfect matchings number |D|! times the popular matchings.

Dummy agents D take the even houses that a popular matching leaves empty, in any order.

>>> graph = perfect_matching_graph(Instance({"a1": [["h1", "h2", "h3"]]}))
>>> [vertex.kind for vertex in graph.left], graph.dummies
(['agent', 'dummy', 'dummy'], 2)
"""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from itertools import compress
from typing import TYPE_CHECKING, Any, Literal

from popmatch.base.display import Displayed
from popmatch.base.errors import MethodError
from popmatch.model.instance import UNMATCHED, Instance
from popmatch.model.refusal import refuse_rules
from popmatch.reduction.components import Component
from popmatch.reduction.decomposition import Houses, decompose

if TYPE_CHECKING:
    import networkx as nx


@dataclass(frozen=True, slots=True)
class Vertex:
    """A last resort carries its agent's name, and the dummies are ``d1``, ``d2``, …"""

    kind: Literal["agent", "dummy", "house", "last resort"]
    name: str


@dataclass(frozen=True)
class PerfectMatchingGraph(Displayed):
    """Agents then dummies on the left; houses then last resorts on the right.

    The sides are equally large unless the agents outnumber the houses that they may take. Then
    there are no dummies, no perfect matching and no popular matching.
    """

    left: tuple[Vertex, ...]
    right: tuple[Vertex, ...]
    neighbours: tuple[tuple[int, ...], ...]
    """For each left vertex, its neighbours' positions in `right`."""
    dummies: int

    def to_dict(self) -> dict[str, Any]:
        """The fields as plain data, ready for `json.dumps`."""
        return asdict(self)

    def to_networkx(self) -> "nx.Graph[Vertex]":
        """A graph on the `Vertex` objects, whose ``bipartite`` attribute is 0 on the left."""
        import networkx as nx

        graph: nx.Graph[Vertex] = nx.Graph()
        graph.add_nodes_from(self.left, bipartite=0)
        graph.add_nodes_from(self.right, bipartite=1)
        for vertex, neighbours in zip(self.left, self.neighbours, strict=True):
            graph.add_edges_from((vertex, self.right[other]) for other in neighbours)
        return graph


def perfect_matching_graph(instance: Instance) -> PerfectMatchingGraph:
    """Build G′. Raises `MethodError` if a house has a capacity above 1, or for groups."""
    refuse_rules(instance, "G′")
    if instance.has_capacities:
        raise MethodError(
            "G′ is defined only for houses of capacity 1: "
            "splitting a house into seats would change the count"
        )
    rules = decompose(instance)
    full = {house for house, must_fill in enumerate(rules.must_fill) if must_fill}
    return _graph(instance, dict(enumerate(rules.allowed)), full)


def undecided_graph(instance: Instance, components: Sequence[Component]) -> PerfectMatchingGraph:
    """G′ less the pairs that every popular matching has, and the edges that none has."""
    refuse_rules(instance, "G′")
    allowed = {
        agent: tuple(map(part.outer, options))
        for part in components
        for agent, options in zip(part.agents, part.options, strict=True)
    }
    full = {house for part in components for house in compress(part.houses, part.full)}
    return _graph(instance, allowed, full)


def _graph(instance: Instance, allowed: dict[int, Houses], full: set[int]) -> PerfectMatchingGraph:
    houses = sorted({house for own in allowed.values() for house in own} - {UNMATCHED})
    position = {house: place for place, house in enumerate(houses)}
    right = [Vertex("house", instance.houses[house]) for house in houses]
    even = [position[house] for house in houses if house not in full]
    neighbours = []
    for agent, own in allowed.items():
        if UNMATCHED in own:
            position[UNMATCHED] = len(right)
            even.append(len(right))
            right.append(Vertex("last resort", instance.agents[agent]))
        neighbours.append(tuple(position[house] for house in own))
    dummies = max(0, len(right) - len(neighbours))
    left = [Vertex("agent", instance.agents[agent]) for agent in allowed]
    left += [Vertex("dummy", f"d{number + 1}") for number in range(dummies)]
    neighbours += [tuple(even)] * dummies
    return PerfectMatchingGraph(tuple(left), tuple(right), tuple(neighbours), dummies)
