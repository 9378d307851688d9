"""Turn odds that keep the limits up to rounding into odds that keep them exactly.

Amounts that are all but round are made round. The edges that still carry a fraction of an agent
then fall into connected parts, and each part's errors add up to a whole number of agents, which is
0 since they are tiny. So passing the errors along a spanning tree removes them. No edge is taken
past a whole number, and so none past a limit.
"""

from collections.abc import Iterator
from typing import Final

from popmatch.base.errors import CostError
from popmatch.base.progress import Progress, Steps
from popmatch.flows.seats import Seats
from popmatch.lottery.mixed.flow import Flow
from popmatch.lottery.mixed.problem import STAGE

NOISE: Final = 1e-9
"""So small a part of an agent is taken for the solver's error."""
_ROUND: Final = 10**4


def keep_limits_exactly(flow: Flow, seats: Seats) -> Steps[None]:
    """The limits are those of `seats`, which may be tighter than the instance's."""
    amounts, unit = flow.amounts, flow.unit
    step, noise = unit // _ROUND, round(unit * NOISE)
    for edge, amount in enumerate(amounts):
        if (over := (amount + noise) % step) <= 2 * noise:
            amounts[edge] = amount + noise - over
    for edge, least, most in _limits(flow, seats):
        amounts[edge] = max(least, min(most, amounts[edge]))
    yield Progress(STAGE, 1.0)
    while any(surplus := flow.surpluses()):
        yield Progress(STAGE, 1.0)
        stopped = False
        for node, edge in reversed(_spanning_forest(flow)):
            tail, head = flow.ends[edge]
            whole = amounts[edge] // unit * unit
            wanted = amounts[edge] + (surplus[node] if node == tail else -surplus[node])
            surplus[tail + head - node] += surplus[node]
            surplus[node] = 0
            amounts[edge] = max(whole, min(whole + unit, wanted))
            stopped |= amounts[edge] != wanted
        if any(surplus) and not stopped:
            raise CostError("the mixed lottery's odds could not be worked out accurately enough")
        yield Progress(STAGE, 1.0)


def _limits(flow: Flow, seats: Seats) -> Iterator[tuple[int, int, int]]:
    """The edge that leaves each house and group, with its least and most units."""
    houses = len(flow.instance.houses)
    for edge, holder in flow.holders():
        node = holder if holder < houses else holder - houses + seats.houses
        taken = sum(seats.taken[house] for house in seats.below.get(node, [node]))
        least, most = taken + seats.minimums[node], taken + seats.capacities[node]
        yield edge, least * flow.unit, most * flow.unit


def _spanning_forest(flow: Flow) -> list[tuple[int, int]]:
    """Each node but the roots, with the fractional edge to its parent. Parents come first."""
    edges, forest = flow.fractional(), []
    seen = [False] * len(edges)
    # Roots are taken in the order of the edges, which is that of the names.
    for root in [flow.end, *(tail for tail, _ in flow.ends)]:
        if seen[root]:
            continue
        seen[root], queue = True, [root]
        for node in queue:
            for edge in edges[node]:
                if not seen[other := sum(flow.ends[edge]) - node]:
                    seen[other] = True
                    queue.append(other)
                    forest.append((other, edge))
    return forest
