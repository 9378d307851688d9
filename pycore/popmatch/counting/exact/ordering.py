"""Search for a narrow order in which to finish the nodes of a network.

Finishing a node settles all of its edges. A node with some edges settled and some not is *open*,
and each open node is an axis of the table, so the cost is exponential in how many are open at
once. Nodes of both sides may be open together.

The search uses integers and a fixed seed alone: the order decides which matching a seed draws,
so it has to be the same on every platform.
"""

import math

from popmatch.base.progress import Progress, Steps
from popmatch.base.randomness import Chance
from popmatch.counting.exact.folding import Core

_BIT = 16
"""Widths are in sixteenths of a bit."""
_SLACK = 3 * _BIT
"""An axis is counted at its longest, so an order this far over the limit may still fit."""
_CELLS_PER_LOOK = 1500
"""Cells cells that justify one look at an edge. This keeps the search near a fifth of the time."""
_LOOKS_WITHOUT_ORDER = 150_000
_MOST_LOOKS = 3_000_000


def search_order(
    core: Core, senders: int, most_cells: int, hopeless_cost: float
) -> Steps[list[int] | None]:
    """The cheapest of several randomised greedy orders, or None if none is narrow enough.

    The nodes from `senders` on are house classes. An order that touches over `hopeless_cost` cells
    earns no longer search.
    """
    search = _Search(core, senders)
    widest = round(_BIT * math.log2(max(most_cells, 1))) + _SLACK
    best: list[int] | None = None
    least, attempt = math.inf, 0
    allowed: float = _LOOKS_WITHOUT_ORDER
    while attempt < len(search.sides) or search.looks < allowed:
        yield Progress("choosing an order")
        found = yield from search.greedy(attempt, widest, least)
        if found is not None:
            best, least = found
            if least <= hopeless_cost:
                allowed = min(least // _CELLS_PER_LOOK, _MOST_LOOKS)
            if least < _CELLS_PER_LOOK * search.looks:
                break
        attempt += 1
    return best


def _cost(edges: int, width: int) -> int:
    """About the cells that finishing a node touches. Below one bit, 2**x is taken as 1 + x."""
    whole_bits, fraction = divmod(width, _BIT)
    return (edges + 4) * (_BIT + fraction) * (1 << whole_bits) // (4 * _BIT)


class _Search:
    def __init__(self, core: Core, senders: int) -> None:
        self.edges = core.edges
        self.rng = Chance(0)
        self.looks = 0
        self.bits = {}
        for node, edges in core.edges.items():
            low, high = core.windows[node]
            longest = min(high, sum(edges.values()) - low) + 1
            self.bits[node] = round(_BIT * math.log2(longest))
        nodes = sorted(core.edges, key=lambda node: len(core.edges[node]))
        houses = [node for node in nodes if node >= senders]
        self.sides = [nodes, houses, [node for node in nodes if node < senders]]

    def greedy(
        self, attempt: int, widest: int, least: float
    ) -> Steps[tuple[list[int], int] | None]:
        """Always finish the node that widens the table least. Gives the order and its cost."""
        rng, bits = self.rng, self.bits
        side = self.sides[attempt % 3]
        eligible = set(side)
        # An open node's share of credit for each edge settled, which favours closing it soon.
        patience = rng.choice((4, 8, 12, 16))
        noise = rng.choice((1, 2, 4, 6))
        self.looks += len(self.edges)
        opened: set[int] = set()
        scores: dict[int, int] = {}
        order: list[int] = []
        width = cost = 0
        # Each side starts once from its node with the fewest edges, and then from one with few.
        place = min(rng.randrange(len(side)), rng.randrange(len(side))) if attempt > 2 else 0
        node = side[place]
        if sum([bits[other] for other in (node, *self.edges[node])]) > widest:
            # Where lists are long every attempt ends here, and should not pay for copying them.
            self.looks += len(self.edges[node]) + 20
            return None
        left = {node: list(edges) for node, edges in self.edges.items()}
        while True:
            order.append(node)
            neighbours = left.pop(node)
            width += sum([bits[other] for other in (node, *neighbours) if other not in opened])
            opened.update(neighbours)
            stale = set(neighbours)
            peak = width
            width -= bits[node]
            for other in neighbours:
                left[other].remove(node)
                stale.update(left[other])
                if not left[other]:
                    del left[other]
                    width -= bits[other]
            cost += _cost(len(neighbours), peak)
            self.looks += len(neighbours) + 20
            if peak > widest or cost >= least:
                return None
            if not left:
                return order, cost
            scores.pop(node, None)
            for other in sorted(stale):
                if other not in left:
                    scores.pop(other, None)
                elif other in eligible:
                    score = -bits[other] * 16 if other in opened else 0
                    for beyond in left[other]:
                        remaining = len(left[beyond])
                        if beyond not in opened:
                            score += bits[beyond] * 16
                        score -= bits[beyond] * (16 if remaining == 1 else patience) // remaining
                    scores[other] = score + rng.getrandbits(4) * noise
                    self.looks += len(left[other]) + 3
            node = min(scores, key=scores.__getitem__)
            if len(order) % 16 == 0:
                yield Progress("choosing an order")
