"""An assignment by which to judge a choice of open houses, kept up to date as that choice changes.

Its cost counts the agents with no house, then those off their lists, then those without a first
choice. After a change only the agents near it are seated again, so a trial costs little even in a
large instance. The result always keeps the limits, and is the cheapest where all agents are near.
"""

from collections import Counter
from collections.abc import Iterable, Sequence, Set
from typing import Final

from popmatch.base.progress import Progress, Steps
from popmatch.election.standing import off_list_homes
from popmatch.flows.assignment import cheapest_assignment
from popmatch.flows.hub import deal
from popmatch.flows.seats import Seats
from popmatch.model.instance import UNMATCHED, Instance

STAGE: Final = "choosing the houses that run"

_NEAR: Final = 120
"""So many agents are seated again after a change."""


class TrialSeating:
    """`optional` has the houses that may close. The others' minimums must be possible."""

    def __init__(self, instance: Instance, optional: Sequence[int]) -> None:
        self.closed: set[int] = set()
        self.work = 0
        self._limits = Seats.left_in(instance)
        self._waived = set(optional)
        """The houses whose minimums are not asked for yet."""
        fixed, vetoes = dict(instance.fixed), dict(instance.vetoes)
        free = [agent for agent in range(len(instance.agents)) if agent not in fixed]
        self._off_list_cost = len(free) + 1
        self._no_house_cost = self._off_list_cost**2
        self._costs: list[dict[int, int]] = []
        self._admirers: list[list[int]] = [[] for _ in instance.houses]
        for number, agent in enumerate(free):
            ties = instance.remainder.preferences[agent]
            row = {h: int(h not in instance.preferences[agent][0]) for tie in ties for h in tie}
            for house in row:
                self._admirers[house].append(number)
            others = off_list_homes(ties, vetoes.get(agent, ()), self._limits)
            row |= dict.fromkeys(others, self._off_list_cost)
            self._costs.append(row | {UNMATCHED: self._no_house_cost})
        self.first_choices = Counter(h for row in self._costs for h in row if not row[h])
        self._houses = [UNMATCHED] * len(free)
        self._paid = [self._no_house_cost] * len(free)
        self._least_cost = 0
        """With every house open and no minimum, which no choice can beat."""

    def close_the_emptiest(self) -> Steps[None]:
        """Seat everyone as if there were no minimums, and close houses until none is short."""
        yield from self.seat_afresh()
        self._least_cost = sum(self._paid)
        while True:
            loads, minimums = Counter(self._houses), self._limits.minimums
            short = [h for h in sorted(self._waived - self.closed) if loads[h] < minimums[h]]
            if not short:
                break
            house = min(short, key=lambda h: (loads[h] / minimums[h], self.first_choices[h]))
            yield from self._reseat(
                self._near([house]), self.closed | {house}, only_if_better=False
            )
        self._waived = set()
        yield from self.seat_afresh()

    def seat_afresh(self) -> Steps[None]:
        yield from self._reseat(range(len(self._houses)), self.closed, only_if_better=False)

    def try_change(self, opening: Sequence[int], closing: Sequence[int]) -> Steps[bool]:
        """Make the change if it lowers the cost, or keeps it with fewer houses closed."""
        closed = self.closed.difference(opening).union(closing)
        self.work += len(self._admirers) // 10
        if not self._is_better(self._bound(closed), closed):
            yield Progress(STAGE)
            return False
        movers = self._near([*opening, *closing])
        return (yield from self._reseat(movers, closed, only_if_better=True))

    def _is_better(self, cost: int, closed: Set[int]) -> bool:
        return (cost, len(closed)) < (sum(self._paid), len(self.closed))

    def _bound(self, closed: Set[int]) -> int:
        """A cost that no assignment to the other houses can go below."""
        agents, limits = len(self._houses), self._limits
        running = [house for house in range(len(self._admirers)) if house not in closed]
        if sum(limits.minimums[house] for house in running) > agents:
            return self._no_house_cost * (agents + 1)
        placed = min(agents, sum(limits.capacities[house] for house in running))
        left_out = max(agents - placed, self._least_cost // self._no_house_cost)
        firsts = sum(min(limits.capacities[h], self.first_choices[h]) for h in running)
        bound = left_out * self._no_house_cost + max(0, agents - left_out - firsts)
        return max(bound, self._least_cost)

    def _near(self, changed: Sequence[int]) -> Sequence[int]:
        """Their tenants, those who would gain most by them, and then their neighbours."""
        if len(self._houses) <= _NEAR:
            return range(len(self._houses))
        tenants: dict[int, list[int]] = {}
        for agent, house in enumerate(self._houses):
            tenants.setdefault(house, []).append(agent)
        near = dict.fromkeys(agent for house in changed for agent in tenants.get(house, ()))
        wanted = len(near) + _NEAR

        def take(agents: Iterable[int], most: int) -> None:
            fresh = [agent for agent in agents if agent not in near]
            near.update(dict.fromkeys(fresh[: max(0, min(most, wanted - len(near)))]))

        for house in changed:
            gains = {a: self._paid[a] - self._costs[a][house] for a in self._admirers[house]}
            take(sorted(gains, key=gains.__getitem__, reverse=True), _NEAR // 2 // len(changed))
        if self._limits.spread:
            take(
                (a for a, paid in enumerate(self._paid) if paid >= self._off_list_cost), _NEAR // 8
            )
        houses = list(dict.fromkeys(house for agent in near for house in self._costs[agent]))
        for house in houses:
            if house not in (UNMATCHED, self._limits.hub):
                take((a for a in self._admirers[house] if self._paid[a] >= self._off_list_cost), 1)
                take(tenants.get(house, ()), _NEAR // 16)
        return sorted(near)

    def _reseat(
        self, movers: Sequence[int], closed: set[int], *, only_if_better: bool
    ) -> Steps[bool]:
        seats = self._seats_for(movers, closed)
        costs = [
            {house: cost for house, cost in self._costs[agent].items() if house not in closed}
            for agent in movers
        ]
        self.work += sum(map(len, costs)) + len(seats.capacities)
        homes = yield from cheapest_assignment(costs, seats, STAGE)
        yield Progress(STAGE)
        houses = deal(seats, homes)
        paid = [row[home] for row, home in zip(costs, homes, strict=True)]
        if only_if_better:
            loads = seats.loads(houses)
            cost = sum(self._paid) - sum(self._paid[agent] for agent in movers) + sum(paid)
            is_short = any(loads[house] < least for house, least in enumerate(seats.minimums))
            if is_short or not self._is_better(cost, closed):
                return False
        self.closed = closed
        for agent, house, cost in zip(movers, houses, paid, strict=True):
            self._houses[agent], self._paid[agent] = house, cost
        return True

    def _seats_for(self, movers: Sequence[int], closed: Set[int]) -> Seats:
        """What the agents who stay leave of the limits."""
        seats = self._limits.copy()
        loads = seats.loads(self._houses)
        moving = seats.loads([self._houses[agent] for agent in movers])
        for node in range(len(seats.capacities)):
            staying = loads[node] - moving[node]
            seats.capacities[node] -= staying
            waived = node in self._waived
            seats.minimums[node] = 0 if waived else max(0, seats.minimums[node] - staying)
        for house in closed:
            seats.pin(house, 0)
        seats.spread = [house for house in seats.spread if house not in closed]
        return seats
