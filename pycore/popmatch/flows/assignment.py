"""The cheapest way to give every agent a house, in exact integers of any size.

>>> from popmatch.base.progress import finish
>>> finish(cheapest_assignment([{0: 1, 1: 2}, {0: 1, 1: 5}], Seats([1, 1]), "assigning"))
[1, 0]

Agents flow to houses, from there to groups, and out. They are added one by one, each by the
cheapest chain of moves that ends outside (successive shortest paths). Every house and group has a
price, and every seated agent has a house that is cheapest for it with the price added. So no move
has a negative cost, Dijkstra's search finds the chain, and the assignment is optimal throughout.
When searches grow long, one search backwards from the outside shows all of them the way.

`check` rests on this and on nothing in `popmatch.reduction`, so that each can test the other.
"""

from collections.abc import Mapping, Sequence
from heapq import heapify, heappop, heappush
from typing import Final, TypeAlias

from popmatch.base.progress import Progress, Steps, batches
from popmatch.flows.seats import NOBODY, OUTSIDE, Seats
from popmatch.model.instance import UNMATCHED

Costs: TypeAlias = Sequence[Mapping[int, int]]

_WORK_PER_STEP: Final = 30_000
_PATIENCE: Final = 4
"""Searches may read every option so many times before it pays to look ahead."""
_MANY: Final = 12
"""From so many tenants or options on, it pays not to read them all in every search."""


def cheapest_assignment(
    costs: Costs, seats: Seats, stage: str, *, crowding: int = 0
) -> Steps[list[int]]:
    """`costs[agent]` maps the agent's options, such as `UNMATCHED` or the hub, to their costs.

    Some assignment of every agent must fit the capacities. Minimums are met as far as they can be,
    whatever the cost. The k-th agent in a house costs another k times `crowding`. Agents who share
    one mapping object are quicker to place.
    """
    return (yield from priced_assignment(costs, seats, stage, crowding=crowding))[0]


def priced_assignment(
    costs: Costs, seats: Seats, stage: str, *, crowding: int = 0
) -> Steps[tuple[list[int], list[int]]]:
    """`cheapest_assignment`, with the price of each node."""
    stakes: list[int] = []
    work = 0
    for row in costs:
        stakes.append(max(row.values()) - min(row.values()))
        if (work := work + len(row) + 4) > _WORK_PER_STEP:
            work = 0
            yield Progress(stage)
    assigner = _Assigner(costs, seats, crowding, bonus=sum(stakes) + crowding * len(costs) ** 2 + 1)
    patience = _PATIENCE * (sum(map(len, costs)) + len(seats.capacities))
    # Those with the most to lose go first, which leaves fewer choices to be undone.
    waiting = sorted(range(len(costs)), key=stakes.__getitem__, reverse=True)
    if any(seats.minimums):
        # The first agents alone would have to meet the minimums by ever longer chains of moves.
        later = []
        for batch in batches(waiting):
            later += [agent for agent in batch if not assigner.seat_at_once(agent)]
            yield Progress(stage)
        waiting = later
    for done, agent in enumerate(waiting):
        assigner.work += len(costs[agent]) + 4
        if not assigner.seat_at_once(agent):
            yield from assigner.seat_by_moves(agent, stage)
            if assigner.searched > patience:
                yield from assigner.look_ahead(stage)
        if assigner.is_due():
            yield Progress(stage, done / len(waiting))
    return assigner.home, assigner.prices


class _Assigner:
    def __init__(self, costs: Costs, seats: Seats, crowding: int, bonus: int) -> None:
        self.costs, self.seats, self.crowding, self.bonus = costs, seats, crowding, bonus
        self.home = [UNMATCHED] * len(costs)
        self.room = [*seats.capacities, len(costs) + 1]
        self.above = [*seats.above, OUTSIDE]
        self.tenants: dict[int, dict[int, None]] = {}
        self.offers: dict[int, dict[int, list[tuple[int, int]]]] = {}
        """For a crowded house and each other house, a heap of what tenants would pay to move."""
        self.prices = [0] * len(self.room)
        self.fees = [0] * len(self.room)
        """What the next agent through each node costs."""
        self.nearness = [0] * len(self.room)
        """The order in which the last look ahead found the nodes."""
        self.applicants: list[list[int]] = []
        self.spread = set(seats.spread)
        self.sent = {seats.hub: 0} if seats.spread else {}
        """The agents that the hub sends to each house. The hub is here so that searches read it."""
        self.work = self.searched = 0
        if crowding or any(seats.minimums):
            for node in reversed(range(len(seats.capacities))):
                self.fees[node] = self._fee(node, 1)
                self.prices[node] = self.fees[node] + self.prices[seats.above[node]]
        if seats.spread:
            self.prices[seats.hub] = min(self.prices[house] for house in seats.spread)

    def is_due(self) -> bool:
        """Whether it is time for a snapshot."""
        if due := self.work > _WORK_PER_STEP:
            self.work = 0
        return due

    def _fee(self, node: int, place: int) -> int:
        fee = (self.seats.taken[node] + place) * self.crowding if node < self.seats.houses else 0
        return fee - self.bonus if place <= self.seats.minimums[node] else fee

    def seat_at_once(self, agent: int) -> bool:
        """Seat the agent if one of its cheapest houses has a seat to give at today's prices."""
        prices, room, fees, above = self.prices, self.room, self.fees, self.above
        least = choice = None
        for house, cost in self.costs[agent].items():
            total = cost + prices[house]
            if least is None or total < least:
                least, choice = total, None
            elif total > least or choice is not None:
                continue
            if room[house] and room[up := above[house]] and prices[house] == fees[house] + fees[up]:
                choice = house
        if choice is None:
            return False
        self._enter(agent, choice)
        for node in self.seats.path(choice):
            self._pass(node, 1)
        return True

    def seat_by_moves(self, root: int, stage: str) -> Steps[None]:
        """Seat `root` by the cheapest chain of moves."""
        costs, prices, room, tenants = self.costs, self.prices, self.room, self.tenants
        distance = {house: cost + prices[house] for house, cost in costs[root].items()}
        way = dict.fromkeys(distance, (root, OUTSIDE))
        """How each node is reached: by which agent's move, if any, and from which node."""
        # Among equals, nodes with room go first, then those last seen near it, then the oldest.
        near = self.nearness
        queue = [(far, 0 if room[node] else near[node] + 1, node) for node, far in distance.items()]
        heapify(queue)
        settled, twins = [], {id(costs[root])}
        order, step = 1, 0 if self.applicants else 1
        while True:
            length, _, node = heappop(queue)
            if distance.get(OUTSIDE) == length:
                break
            if length > distance[node]:
                continue
            settled.append(node)
            work, order = 1, order + step
            base = length - prices[node]
            if (
                room[node]
                or node not in tenants
                or node in self.offers
                or node in self.sent
                or len(tenants[node]) > _MANY
            ):
                for other, cost, mover in self._arcs(node):
                    work += 1
                    further = base + cost + prices[other]
                    if other not in distance or further < distance[other]:
                        distance[other], way[other] = further, (mover, node)
                        heappush(queue, (further, 0 if room[other] else near[other] + order, other))
                if distance.get(OUTSIDE) == length:
                    break
            if node not in self.offers:
                for mover in tenants.get(node, ()):
                    row = costs[mover]
                    if len(row) > _MANY:
                        # Equal agents pay the same, so the nearest has made every move of theirs.
                        if id(row) in twins:
                            continue
                        twins.add(id(row))
                    work += len(row) + 4
                    start = base - row[node]
                    for other, cost in row.items():
                        further = start + cost + prices[other]
                        if other not in distance or further < distance[other]:
                            distance[other], way[other] = further, (mover, node)
                            turn = 0 if room[other] else near[other] + order
                            heappush(queue, (further, turn, other))
            self.work += work
            self.searched += work
            if self.is_due():
                yield Progress(stage)
        for node in settled:
            prices[node] += length - distance[node]
        self._follow(root, way)

    def look_ahead(self, stage: str) -> Steps[None]:
        """Add to each price the cost of making room there, so that the ways out cost nothing."""
        costs, prices, home, seats = self.costs, self.prices, self.home, self.seats
        if not self.applicants:
            self.applicants = [[] for _ in prices]
            for agent, row in enumerate(costs):
                for house in row:
                    self.applicants[house].append(agent)
        below = seats.children()
        self.nearness = [len(prices)] * len(prices)
        distance, queue = {OUTSIDE: 0}, [(0, 0, OUTSIDE)]
        found = furthest = 0
        while queue:
            length, _, node = heappop(queue)
            if length > distance[node]:
                continue
            self.nearness[node], found, furthest = found, found + 1, length
            arcs = [(lower, self.fees[lower]) for lower in below.get(node, ()) if self.room[lower]]
            if self.above[node] != OUTSIDE and (load := seats.capacities[node] - self.room[node]):
                arcs.append((self.above[node], -self._fee(node, load)))
            if node in self.spread:
                arcs.append((seats.hub, 0))
            elif node == seats.hub:
                arcs += [(house, 0) for house, agents in self.sent.items() if agents]
            for agent in self.applicants[node]:
                if (own := home[agent]) != OUTSIDE:
                    arcs.append((own, costs[agent][node] - costs[agent][own]))
            for other, cost in arcs:
                further = length + cost + prices[node] - prices[other]
                if other not in distance or further < distance[other]:
                    distance[other] = further
                    heappush(queue, (further, found, other))
            self.work += len(self.applicants[node]) + 4
            if self.is_due():
                yield Progress(stage)
        for node in range(len(prices) - 1):
            prices[node] += distance.get(node, furthest)
        self.searched = 0

    def _arcs(self, node: int) -> list[tuple[int, int, int]]:
        """The steps from a node, as where to, at what cost and who moves, but for few tenants'."""
        seats, room = self.seats, self.room
        arcs = [(seats.above[node], self.fees[node], NOBODY)] if room[node] else []
        for house in seats.below.get(node, ()):
            if load := seats.capacities[house] - room[house]:
                arcs.append((house, -self._fee(house, load), NOBODY))
        if node == seats.hub:
            arcs += [(house, 0, NOBODY) for house in seats.spread]
        elif self.sent.get(node):
            arcs.append((seats.hub, 0, NOBODY))
        if node not in self.offers and len(self.tenants.get(node, ())) > _MANY:
            self.offers[node] = {}
            for tenant in self.tenants[node]:
                self._offer(tenant, node)
        for other, heap in self.offers.get(node, {}).items():
            while heap and self.home[heap[0][1]] != node:
                heappop(heap)
            if heap:
                arcs.append((other, *heap[0]))
        return arcs

    def _follow(self, root: int, way: dict[int, tuple[int, int]]) -> None:
        node, mover = OUTSIDE, NOBODY
        while mover != root:
            mover, before = way[node]
            if mover == NOBODY:
                if before == self.seats.hub:
                    self.sent[node] = self.sent.get(node, 0) + 1
                elif node == self.seats.hub:
                    self.sent[before] -= 1
                elif self.seats.above[before] == node:
                    self._pass(before, 1)
                else:
                    self._pass(node, -1)
            else:
                if mover != root:
                    del self.tenants[before][mover]
                self._enter(mover, node)
            node = before

    def _pass(self, node: int, agents: int) -> None:
        """Change the number of agents that flow from a node to the one above."""
        self.room[node] -= agents
        if self.crowding or self.seats.minimums[node]:
            self.fees[node] = self._fee(node, self.seats.capacities[node] - self.room[node] + 1)

    def _enter(self, agent: int, house: int) -> None:
        self.home[agent] = house
        if house != OUTSIDE:
            self.tenants.setdefault(house, {})[agent] = None
            if house in self.offers:
                self._offer(agent, house)

    def _offer(self, agent: int, house: int) -> None:
        row, offers = self.costs[agent], self.offers[house]
        for other, cost in row.items():
            if other != house:
                heappush(offers.setdefault(other, []), (cost - row[house], agent))
