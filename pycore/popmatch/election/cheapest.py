"""All the cheapest assignments at once, where costs are small whole numbers.

>>> from popmatch.base.progress import finish
>>> costs = [{0: 0, 1: 1}, {0: 0, 1: 1, 2: 3}]
>>> finish(cheapest_fit(costs, Seats([1, 1, 1]), [0, 0], "seating")).face.options
[(0, 1), (0, 1)]

Each agent takes a home whose cost, less its level, is least. While no assignment fits, the nodes
that lack agents rise until more can come. One rise lets many agents move, so this is far quicker
than `flows.assignment` where many assignments cost the same. Larger costs are taken a few bits at
a time, each round starting from the levels of the last.
"""

from collections.abc import Iterator, Mapping, Sequence, Set
from typing import Final

from popmatch.base.progress import Progress, Steps, batches
from popmatch.election.face import Face, Fit
from popmatch.flows.assignment import Costs
from popmatch.flows.balance import Balance, least_rise, link_rises
from popmatch.flows.seats import Seats

_BITS_A_ROUND: Final = 3


def cheapest_fit(costs: Costs, seats: Seats, start: Sequence[int], stage: str) -> Steps[Fit]:
    """`costs[agent]` maps homes to costs. Some assignment must fit; `start` need not."""
    sizes = {abs(cost) for row in costs if len(row) > 1 for cost in row.values()}
    levels = [0] * (len(seats.above) + 1)
    # A few distinct costs take few rises, however large they are.
    bits = max(sizes).bit_length() if len(sizes) > 2**_BITS_A_ROUND else 0
    for shift in reversed(range(_BITS_A_ROUND, bits, _BITS_A_ROUND)):
        rough = [{home: cost >> shift for home, cost in row.items()} for row in costs]
        fit = yield from _ascend(rough, seats, start, levels, stage)
        start, levels = fit.face.home, [level << _BITS_A_ROUND for level in fit.levels]
    return (yield from _ascend(costs, seats, start, levels, stage))


def _ascend(
    costs: Costs, seats: Seats, home: Sequence[int], levels: list[int], stage: str
) -> Steps[Fit]:
    links = seats.links()
    options = [tuple(row) for row in costs]
    choosers = [agent for agent, row in enumerate(costs) if len(row) > 1]
    affected = choosers
    while True:
        for batch in batches(affected):
            for agent in batch:
                row = costs[agent]
                least = min([cost - levels[house] for house, cost in row.items()])
                options[agent] = tuple([h for h, cost in row.items() if cost - levels[h] == least])
            yield Progress(stage)
        limits = seats.at_levels(levels)
        balance = Balance(limits, options, home)
        lacking = set((yield from balance.lacking(stage)))
        home = balance.home
        if not lacking:
            return Fit(levels, Face(options, limits, home))
        affected = [agent for agent in choosers if not lacking.isdisjoint(costs[agent])]
        elsewhere = [(costs[a], home[a]) for a in affected if home[a] not in lacking]
        rise = least_rise(link_rises(links, levels, lacking), _rises(elsewhere, levels, lacking))
        assert rise is not None, "no assignment fits the limits"
        for node in lacking:
            levels[node] += rise
        yield Progress(stage)


def _rises(
    agents: Sequence[tuple[Mapping[int, int], int]], levels: Sequence[int], lacking: Set[int]
) -> Iterator[int]:
    """The rises at which these agents, each with its costs and home, would as soon move in."""
    for row, home in agents:
        paid = row[home] - levels[home]
        yield min([cost - levels[house] for house, cost in row.items() if house in lacking]) - paid
