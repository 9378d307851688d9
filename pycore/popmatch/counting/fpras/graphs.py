"""The components of G′, as the chain takes them.

*Twins* are vertices with the same neighbours, such as the dummies. If r twins on the left and c on
the right are more than the n vertices of a side, every perfect matching pairs at least r + c − n of
them with each other. The chain would spend its steps on shuffling those pairs, so most are set
aside, and a state is weighted by the number of matchings that it then stands for.

>>> from popmatch import finish
>>> houses = [f"h{number}" for number in range(100)]
>>> (graph,) = finish(chain_graphs(Instance({"a1": [houses], "a2": [houses[:2]]})))
>>> graph.whole, graph.dummies, graph.n
(100, 98, 4)
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from popmatch.base.errors import MethodError
from popmatch.base.progress import Progress, Steps
from popmatch.counting.weights import Indices
from popmatch.model.instance import Instance
from popmatch.model.refusal import refuse_rules
from popmatch.reduction import PerfectMatchingGraph, Shortage, perfect_matching_graph, reduce_steps
from popmatch.reduction.perfect import undecided_graph

_WORTH_SETTING_ASIDE = 0.35
"""The least share of the pairs, since weighting the states makes each step dearer."""


@dataclass(frozen=True)
class ChainGraph:
    """A bipartite graph with a perfect matching. The commonest twins come first on each side."""

    rows: tuple[tuple[int, ...], ...]
    """The neighbours of each kind of left vertex, as kinds of right vertex."""
    sizes: tuple[tuple[int, ...], tuple[int, ...]]
    """On each side, how many twins of each kind the chain has."""
    aside: int
    """The pairs of the two first kinds that it leaves out."""
    dummies: int

    @cached_property
    def n(self) -> int:
        return sum(self.sizes[0])

    @property
    def whole(self) -> int:
        """The vertices a side, with those set aside."""
        return self.n + self.aside

    @property
    def log_start(self) -> float:
        """The total weight at activity 1, where the dummies' order does not count."""
        orders = math.lgamma(self.whole + 1) - math.lgamma(self.dummies + 1)
        return math.log(self.n**2 + 1) + orders

    def kinds(self, side: int) -> Indices:
        return np.repeat(np.arange(len(self.sizes[side])), self.sizes[side])

    @cached_property
    def missing(self) -> np.ndarray:
        """True where there is no edge. It has a last row and column, all false, for "no vertex"."""
        by_kind = np.ones((len(self.rows), len(self.sizes[1])), dtype=bool)
        for kind, neighbours in enumerate(self.rows):
            by_kind[kind, list(neighbours)] = False
        return np.pad(by_kind[np.ix_(self.kinds(0), self.kinds(1))], (0, 1))


def chain_graphs(instance: Instance) -> Steps[list[ChainGraph]]:
    """Each component of G′ that is in doubt; or all of G′, so that the chain has some work.

    There are none if no matching is popular. Raises `MethodError` where G′ is not defined.
    """
    refuse_rules(instance, "the FPRAS")
    if instance.has_capacities:
        raise MethodError(
            "no FPRAS is known here: the paper's covers only houses of capacity 1, and splitting "
            "a house into seats would change the count. Use the method auto, exact or estimate"
        )
    reduced = yield from reduce_steps(instance)
    if isinstance(reduced, Shortage) or not instance.agents:
        return []
    graphs = []
    for part in reduced.components:
        graphs.append(chain_graph(undecided_graph(instance, [part])))
        yield Progress("building G′", 0.0)
    return graphs or [chain_graph(perfect_matching_graph(instance))]


def chain_graph(graph: PerfectMatchingGraph) -> ChainGraph:
    n, agents = len(graph.left), len(graph.left) - graph.dummies
    # The dummies' one long list is read once, not once for each.
    lists = Counter(tuple(sorted(own)) for own in graph.neighbours[:agents])
    if graph.dummies:
        lists[tuple(sorted(graph.neighbours[-1]))] += graph.dummies
    rows, left = _commonest_first(lists)
    columns: list[tuple[int, ...]] = _transposed(rows, n)
    distinct, right = _commonest_first(Counter(columns))
    forced = left[0] + right[0] - n
    # A few such pairs stay, or the states with one more of them would be hard to reach.
    aside = min(n - 2, forced - 1 - (n - max(left[0], right[0])) // 3)
    if aside < max(2, _WORTH_SETTING_ASIDE * n):
        aside = 0
    sizes = (left[0] - aside, *left[1:]), (right[0] - aside, *right[1:])
    return ChainGraph(tuple(_transposed(distinct, len(rows))), sizes, aside, graph.dummies)


def _commonest_first(
    lists: Counter[tuple[int, ...]],
) -> tuple[list[tuple[int, ...]], list[int]]:
    ranked = lists.most_common()
    return [own for own, _ in ranked], [times for _, times in ranked]


def _transposed(rows: Sequence[Sequence[int]], size: int) -> list[tuple[int, ...]]:
    columns: list[list[int]] = [[] for _ in range(size)]
    for row, neighbours in enumerate(rows):
        for column in neighbours:
            columns[column].append(row)
    return [tuple(column) for column in columns]
