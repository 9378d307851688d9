"""The graphs behind an answer, and their pictures."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Self, Unpack

from popmatch import hardness, pictures, reduction, switching
from popmatch.api.inputs.instances import as_instance
from popmatch.api.inputs.kinds import InstanceLike, MatchingLike, Options, plain
from popmatch.api.inputs.matchings import as_matching
from popmatch.base.progress import Steps
from popmatch.hardness.graphs import Graph, Pair
from popmatch.reduction import Explanation, PerfectMatchingGraph
from popmatch.switching import Switch, Switching


def explain(instance: InstanceLike, **options: Unpack[Options]) -> Explanation:
    """Show f(a), the even/odd/unreachable labels, s(a) and what follows from them."""
    return reduction.explain(as_instance(instance, options))


def perfect_matching_graph(
    instance: InstanceLike, **options: Unpack[Options]
) -> PerfectMatchingGraph:
    """Build G′. Raises `MethodError` if a house has a capacity above 1, or for a rule."""
    return reduction.perfect_matching_graph(as_instance(instance, options))


class SwitchingGraph(switching.SwitchingGraph):
    """Houses as vertices, and an `Edge` from each agent's house to every other that it may have.

    It never changes. An agent with a fixed place takes its seat and has no edge. Raises
    `RuleError` for any other rule, and `MatchingError` if `matching` is not popular.

    Wherever switches are taken, each may be a `Switch` or just its agents' names in order, unless
    a tie leaves open where the last of them goes.
    """

    def __init__(self, instance: InstanceLike, matching: MatchingLike) -> None:
        instance = as_instance(instance)
        super().__init__(instance, as_matching(matching, instance))

    def reduction(self, target: MatchingLike) -> tuple[Switch, ...]:
        """The paper's Reduction: the cycles, then the paths, that lead to the popular `target`.

        Made one after another, they pass through popular matchings only.
        """
        return super().reduction(as_matching(target, self.instance))


def switch(
    instance: InstanceLike,
    start: MatchingLike | None = None,
    target: MatchingLike | None = None,
    *,
    limit: int | None = 100,
    **options: Unpack[Options],
) -> Switching:
    """The switching graph of `start`, by default the matching that `solve` gives.

    Without `target` it lists up to `limit` switching paths and as many cycles; there can be
    exponentially many. With `target` it gives all those of the paper's Reduction.

    Raises `RuleError` for any rule but fixed places, and `MatchingError` if a matching is not
    popular.
    """
    instance = as_instance(instance, options)
    found = switching.switch(
        instance, as_matching(start, instance), as_matching(target, instance), limit=plain(limit)
    )
    if found.graph is None:
        return found
    # The same graph, as one of the public class.
    graph = SwitchingGraph.__new__(SwitchingGraph)
    vars(graph).update(vars(found.graph))
    return replace(found, graph=graph)


class MatchingSpace(pictures.MatchingSpace):
    """All popular matchings as points, joined where one switch leads from one to another.

    The tuples other than `links` are in the order of `iter_matchings`.
    """

    @classmethod
    def steps(cls, instance: InstanceLike, limit: int = 400) -> Steps[Self]:
        """Find and lay out the space. Raises `LimitError` if it has more than `limit` points."""
        return super().steps(as_instance(instance), plain(limit))


class BipartitePicture(pictures.BipartitePicture):
    """Two columns of boxes, each spread evenly over the height below room for its caption."""

    @staticmethod
    def house_order(instance: InstanceLike, agents: Sequence[int]) -> list[int]:
        """All houses, each near those of `agents` who want it most, so that few lines cross."""
        return pictures.BipartitePicture.house_order(as_instance(instance), agents)


def to_svg(
    instance: InstanceLike,
    graph: str = "matching",
    *,
    matching: MatchingLike | None = None,
    everyone: bool | None = None,
    **options: Unpack[Options],
) -> str:
    """Draw a matching, the first-choice graph, the paper's G′ ("perfect") or the switching graph.

    The first and the last show `matching`, by default a largest popular one. `everyone` says
    whether the switching graph has the edges that never turn, by default only if it is small.

    Raises `MethodError` where the instance has no such graph, and `LimitError` where it has too
    many edges to draw.
    """
    instance = as_instance(instance, options)
    return pictures.to_svg(
        instance, plain(graph), matching=as_matching(matching, instance), everyone=plain(everyone)
    )


def to_graph_matching(edges: Graph, matching: MatchingLike) -> list[Pair]:
    """The matching of the graph that a popular matching of ``construct(edges)`` stands for.

    Raises `MatchingError` if `matching` is not a popular matching of that instance.
    """
    return hardness.to_graph_matching(edges, as_matching(matching, None))
