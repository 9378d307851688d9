"""Houses for the agents in the hub, to whom all of its houses are the same.

>>> deal(Seats([2, 2], [0, 1], hub=True), [0, 2, 2])
[0, 1, 0]

The limits form a tree, so nothing is lost by meeting the houses' minimums first and the groups'
next. Each further agent goes to the emptiest house, which makes the numbers as even as they can be.
"""

from collections import Counter
from collections.abc import Sequence
from heapq import heapify, heappop, heapreplace

from popmatch.flows.seats import Seats


def deal(seats: Seats, home: Sequence[int], before: Sequence[int] = ()) -> list[int]:
    """The assignment with a house in place of the hub. Some such must fit the limits.

    Where they can, agents keep the house that they had `before`.
    """
    waiting = [agent for agent, house in enumerate(home) if house == seats.hub]
    held = {agent: before[agent] for agent in waiting} if before else {}
    vacancies = hub_loads(seats, home, Counter(held.values()))
    dealt = list(home)
    for agent, house in held.items():
        if vacancies[house]:
            vacancies[house] -= 1
            dealt[agent] = house
    unseated = [agent for agent in waiting if dealt[agent] == seats.hub]
    houses = list(vacancies.elements())
    for agent, house in zip(unseated, houses, strict=True):
        dealt[agent] = house
    return dealt


def hub_loads(
    seats: Seats, home: Sequence[int], wished: Counter[int] | None = None
) -> Counter[int]:
    """How many of the hub's agents each house takes, keeping to the `wished` numbers if it can."""
    sent: Counter[int] = Counter()
    if seats.hub not in home:
        return sent
    loads, wishes = seats.loads(home), wished or Counter()

    def turn(house: int) -> tuple[bool, int, int]:
        return sent[house] >= wishes[house], seats.taken[house] + loads[house], house

    def send(agents: int, houses: Sequence[int]) -> None:
        queue = [turn(house) for house in houses]
        heapify(queue)
        while agents > 0 and loads[seats.hub] and queue:
            house = queue[0][-1]
            if all(loads[node] < seats.capacities[node] for node in seats.path(house)):
                for node in seats.path(house):
                    loads[node] += 1
                sent[house] += 1
                loads[seats.hub] -= 1
                agents -= 1
                heapreplace(queue, turn(house))
            else:
                heappop(queue)

    reached = set(seats.spread)
    for house in seats.spread:
        send(seats.minimums[house] - loads[house], [house])
    for group, houses in seats.below.items():
        send(seats.minimums[group] - loads[group], [h for h in houses if h in reached])
    send(loads[seats.hub], seats.spread)
    return sent


def link_flows(seats: Seats, home: Sequence[int]) -> list[int]:
    """The agents on each of `Seats.links`, under an assignment that fits the limits."""
    sent = hub_loads(seats, home)
    housed = [house for house in home if house != seats.hub]
    loads = seats.loads([*housed, *sent.elements()])
    return [*loads[:-1], *(sent[house] for house in seats.spread)]
