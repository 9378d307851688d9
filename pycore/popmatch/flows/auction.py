"""The cheapest assignment within plain capacities, found in rounds of rising prices.

>>> from popmatch.base.progress import finish
>>> finish(auction([{0: 1, 1: 2}, {0: 1, 1: 5}], [1, 1], "assigning"))
[1, 0]

Where several assignments are cheapest, this chooses the rival that `check` names and the matching
that `solve` optimises for an instance without rules. People keep those, so the choice must not
change. Everything else uses `cheapest_assignment`, which is more general.

This is the primal-dual method. Houses have prices, which start at 0. Every seated agent has a house
that is cheapest for it with the price added, and only full houses have a price; so once everyone is
seated, the assignment is optimal. Each round seats all who fit at today's prices, then adds to each
price what it would cost to make room in that house. That opens a way to a free seat for every
waiting agent at once, which takes far fewer rounds than opening only the cheapest way.
"""

from collections.abc import Mapping, Sequence
from heapq import heappop, heappush

from popmatch.base.progress import Progress, Steps, batches
from popmatch.flows.seating import WAITING, Seating
from popmatch.model.instance import UNMATCHED

_PAIRS_PER_STEP = 20_000


def auction(
    costs: Sequence[Mapping[int, int]], capacities: Sequence[int], stage: str
) -> Steps[list[int]]:
    """`costs[agent]` maps the agent's options, which may include `UNMATCHED`, to their costs.

    Some assignment of every agent must exist.
    """
    seating = Seating(capacities, len(costs))
    prices = [0] * len(seating.room)
    least = [0] * len(costs)
    applicants: list[list[int]] = [[] for _ in prices]
    stakes = []
    for batch in batches(range(len(costs))):
        for agent in batch:
            stakes.append(max(costs[agent].values()) - min(costs[agent].values()))
            for house in costs[agent]:
                applicants[house].append(agent)
        yield Progress(stage)
    # Those with the most to lose go first, which leaves fewer choices to be undone.
    seating.waiting.sort(key=stakes.__getitem__, reverse=True)
    while True:
        for batch in batches(range(len(costs))):
            for agent in batch:
                seating.options[agent], least[agent] = _cheapest_options(costs[agent], prices)
            yield Progress(stage)
        yield from seating.grow(stage)
        if not seating.waiting:
            return seating.house
        yield from _raise_prices(seating, costs, applicants, prices, least, stage)


def _cheapest_options(costs: Mapping[int, int], prices: Sequence[int]) -> tuple[list[int], int]:
    houses: list[int] = []
    least = 0
    for house, cost in costs.items():
        total = cost + prices[house]
        if not houses or total < least:
            houses, least = [house], total
        elif total == least:
            houses.append(house)
    return houses, least


def _raise_prices(
    seating: Seating,
    costs: Sequence[Mapping[int, int]],
    applicants: Sequence[Sequence[int]],
    prices: list[int],
    least: Sequence[int],
    stage: str,
) -> Steps[None]:
    """Dijkstra's search, backwards from the free seats. An agent's move costs what it loses."""
    home = seating.house
    free = [house for house in range(UNMATCHED, len(prices) - 1) if seating.room[house]]
    queue = [(0, house) for house in free]
    distance = dict.fromkeys(free, 0)
    furthest = scanned = 0
    while queue:
        length, house = heappop(queue)
        if length > distance[house]:
            continue
        base = length + prices[house]
        for agent in applicants[house]:
            own, further = home[agent], base + costs[agent][house] - least[agent]
            if further > furthest:
                furthest = further
            if own != WAITING and (own not in distance or further < distance[own]):
                distance[own] = further
                heappush(queue, (further, own))
        if (scanned := scanned + len(applicants[house]) + 1) > _PAIRS_PER_STEP:
            scanned = 0
            yield Progress(stage)
    # A house in which no room can be made rises so far that no waiting agent prefers it.
    for house in range(len(prices) - 1):
        prices[house] += distance.get(house, furthest)
