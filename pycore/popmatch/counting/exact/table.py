"""The two operations of the dense table, which counts partial flows by the open nodes' loads.

The table is a flat array. An operation views it with its own one or two axes picked out, so the
number of open nodes is not limited by numpy's number of dimensions.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from popmatch.counting.exact.folding import Core
from popmatch.counting.exact.network import Carriage, Network, Window
from popmatch.counting.exact.rings import Cells, Ring

_CLOSED = Window(0, 0)
_NOTHING = Carriage(0)
Index = tuple[slice, slice, slice, slice, slice]


class Term(NamedTuple):
    """Cells at `source` add to those at `target`, multiplied by `factors` unless that is None."""

    amount: int
    source: Index
    target: Index
    factors: list[int] | None


@dataclass(frozen=True, slots=True)
class Operation:
    """Settle the edge between two nodes, or close one node by summing over its loads.

    The table is viewed as (outer, first node, middle, second node, inner). A closing has no
    second node.
    """

    nodes: tuple[int, ...]
    strides: tuple[int, int, int]
    before: tuple[Window, Window]
    after: tuple[Window, Window]
    amounts: Window
    """The flows on the edge, or the loads of the node that closes."""
    carriage: Carriage = _NOTHING

    @property
    def closes(self) -> bool:
        return len(self.nodes) == 1

    @property
    def factor_axis(self) -> int:
        """The axis of the view along which a term's factors vary: the agent class's."""
        return 1 + 2 * self.nodes.index(min(self.nodes))

    def shape(self, windows: tuple[Window, Window]) -> tuple[int, int, int, int, int]:
        outer, middle, inner = self.strides
        return outer, windows[0].size, middle, windows[1].size, inner

    def cells(self, windows: tuple[Window, Window]) -> int:
        (outer, middle, inner), ((low, high), (least, most)) = self.strides, windows
        return outer * middle * inner * (high - low + 1) * (most - least + 1)

    def overlaps(self, flow: int) -> tuple[Window, Window]:
        """The loads of each node that stay within its next window when `flow` is added."""
        (a, b), (x, y) = self.before, self.after
        if not flow and a == x and b == y:
            return self.before
        return (
            Window(max(a.low, x.low - flow), min(a.high, x.high - flow)),
            Window(max(b.low, y.low - flow), min(b.high, y.high - flow)),
        )

    def terms(self, weights: list[list[int]]) -> Iterator[Term]:
        every = slice(None)
        if self.closes:
            whole = (every,) * 5
            # The node's last edge leaves its lowest load equal to that of its weights.
            for place, load in enumerate(self.amounts.loads):
                weight = weights[self.nodes[0]][place]
                source = (every, slice(place, place + 1), every, every, every)
                yield Term(load, source, whole, None if weight == 1 else [weight])
            return
        agents, vacancy_weights = self.carriage
        for flow in self.amounts.loads:
            first, second = self.overlaps(flow)
            if first.size < 1 or second.size < 1:
                continue
            loads = (first, second)[self.factor_axis // 2]
            factors = None
            if flow and agents > 1:
                factors = _choices(agents - loads.high, agents - loads.low, flow)
            elif vacancy_weights and vacancy_weights[flow] > 1:
                factors = [vacancy_weights[flow]] * loads.size
            (a, b), (x, y) = self.before, self.after
            source = (every, _cut(first, -a.low), every, _cut(second, -b.low), every)
            target = (every, _cut(first, flow - x.low), every, _cut(second, flow - y.low), every)
            yield Term(flow, source, target, factors)

    def scaled(self, cells: Cells, term: Term, ring: Ring) -> Cells:
        if term.factors is None:
            return cells
        shape = [1] * 5
        shape[self.factor_axis] = -1
        return ring.times(cells, ring.array(term.factors).reshape(shape))

    def apply(self, table: Cells, weights: list[list[int]], ring: Ring, *, reuse: bool) -> Cells:
        """The table after this operation. With `reuse`, the old one may be overwritten."""
        old = table.reshape(self.shape(self.before))
        terms = self.terms(weights)
        if self.closes:
            first = next(terms)
            new = self.scaled(old[first.source], first, ring)
            is_view, may_share = first.factors is None, reuse and self.amounts.size == 1
            if is_view and not may_share:
                new = new.copy()
        elif reuse and self._works_in_place():
            new = old
            next(terms)
        else:
            new = np.zeros(self.shape(self.after), dtype=table.dtype)
        for term in terms:
            _add(new[term.target], self.scaled(old[term.source], term, ring))
        return new.reshape(-1)

    def _works_in_place(self) -> bool:
        # A flow of 0 leaves the table as it is, and a flow of 1 reads no cell that it writes.
        return (
            self.before == self.after
            and self.amounts == (0, 1)
            and min(window.size for window in self.before) <= 2
            and max(self.carriage.vacancy_weights, default=1) == 1
        )


def _add(target: Cells, source: Cells) -> None:
    """Add in place. numpy is slow along a short last axis, so step through that in Python."""
    target, source = target.squeeze(), source.squeeze()
    if target.size > 4096 and target.shape[-1] <= 4:
        for column in range(target.shape[-1]):
            target[..., column] += source[..., column]
    else:
        target += source


def _cut(loads: Window, shift: int) -> slice:
    return slice(loads.low + shift, loads.high + shift + 1)


def _choices(fewest: int, most: int, flow: int) -> list[int]:
    """The ways to pick `flow` agents from `most` that are left, down to `fewest`."""
    ways = [math.comb(fewest, flow)]
    for left in range(fewest + 1, most + 1):
        ways.append(ways[-1] * left // (left - flow))
    return ways[::-1]


def operations(network: Network, core: Core, order: list[int]) -> Iterator[Operation]:
    """Settle the edges of each node in `order`, closing every node after its last edge."""
    left = {node: dict(edges) for node, edges in core.edges.items()}
    supply = {node: sum(edges.values()) for node, edges in left.items()}
    axes: dict[int, Window] = {}  # The open nodes, innermost axis first.

    def strides(first: int, second: int | None) -> tuple[int, int, int]:
        sizes, place = [1, 1, 1], 2
        for node, window in axes.items():
            if node == first:
                place = 0
            elif node == second:
                place = 1
            else:
                sizes[place] *= window.size
        return sizes[0], sizes[1], sizes[2]

    def close(node: int) -> Operation:
        loads = axes.setdefault(node, _CLOSED)
        operation = Operation((node,), strides(node, None), (loads, _CLOSED), (_CLOSED,) * 2, loads)
        del axes[node]
        return operation

    for node in order:
        # Neighbours that will close come first and new ones last, so the table grows late.
        for other in sorted(left[node], key=lambda n: (n not in axes, len(left[n]) > 1)):
            most = left[node].pop(other)
            del left[other][node]
            axes.setdefault(other, _CLOSED)
            axes.setdefault(node, _CLOSED)
            second, first = (end for end in axes if end in (node, other))
            view, before = strides(first, second), (axes[first], axes[second])
            for end in (first, second):
                supply[end] -= most
                low, high = core.windows[end]
                axes[end] = Window(max(0, low - supply[end]), min(high, axes[end].high + most))
            carriage = network.carriage(node, other)
            after = (axes[first], axes[second])
            yield Operation((first, second), view, before, after, Window(0, most), carriage)
            if not left[other]:
                yield close(other)
        yield close(node)
