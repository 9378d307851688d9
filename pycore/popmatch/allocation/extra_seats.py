"""More seats, with which a popular matching exists (Kavitha and Nasre).

>>> from popmatch.base.progress import finish
>>> from popmatch.reduction import reduce
>>> instance = Instance({agent: ["h1", "h2"] for agent in ("a1", "a2", "a3")})
>>> finish(extra_seats_steps(instance, reduce(instance)))
ExtraSeats(houses={'h1': 1}, groups={}, fewest=True)

Each agent that the reduced graph leaves over gets a new seat at a first choice. Everyone then has
an allowed house and all that must be full is full, so the matching is popular. Under rules
that may be more than enough, so each new seat is then taken back if the reduction can do without.
"""

from collections import Counter
from typing import Final, NamedTuple

from popmatch.base.progress import Progress, Steps
from popmatch.model.instance import Instance
from popmatch.model.remainder import within
from popmatch.model.rules import NO_GROUP
from popmatch.reduction import Shortage, reduce_steps

_TRIALS_WORK: Final = 100_000
"""Agents and houses, over all the reductions that try to do without a seat."""


class ExtraSeats(NamedTuple):
    houses: dict[str, int]
    groups: dict[str, int]
    fewest: bool
    """Whether it is proven that no smaller total, over houses and groups, is enough."""


def extra_seats_steps(instance: Instance, shortage: Shortage) -> Steps[ExtraSeats]:
    houses, groups = _seat_the_stranded(instance, shortage)
    if _one_seat_places_one(instance):
        return ExtraSeats(houses, groups, fewest=True)
    trials = _TRIALS_WORK // (len(instance.agents) + len(instance.houses))
    for seats in (houses, groups):
        for name in list(seats):
            while seats[name] and (trials := trials - 1) >= 0:
                yield Progress("counting the seats that are missing")
                seats[name] -= 1
                reduced = yield from reduce_steps(instance.with_extra_seats(houses, groups))
                if isinstance(reduced, Shortage):
                    seats[name] += 1
                    break
            if not seats[name]:
                del seats[name]
    return ExtraSeats(houses, groups, fewest=sum(houses.values()) + sum(groups.values()) == 1)


def _seat_the_stranded(
    instance: Instance, shortage: Shortage
) -> tuple[dict[str, int], dict[str, int]]:
    left, loads = instance.remainder, Counter(shortage.seating)
    group_room = [g.capacity - sum(loads[house] for house in g.houses) for g in instance.groups]
    houses: Counter[int] = Counter()
    groups: Counter[int] = Counter()

    def lacks(house: int) -> tuple[bool, bool]:
        group = left.group_of[house]
        no_room = group != NO_GROUP and group_room[group] <= 0
        return no_room, loads[house] >= instance.capacities[house]

    for agent in shortage.stranded:
        first = left.preferences[agent][0]
        house = first[0] if len(first) == 1 else min(first, key=lambda h: (sum(lacks(h)), lacks(h)))
        in_group, in_house = lacks(house)
        houses[house] += in_house
        loads[house] += 1
        if (group := left.group_of[house]) != NO_GROUP:
            groups[group] += in_group
            group_room[group] -= 1
    return (
        {instance.houses[house]: seats for house, seats in sorted(houses.items()) if seats},
        {instance.groups[group].name: seats for group, seats in sorted(groups.items()) if seats},
    )


def _one_seat_places_one(instance: Instance) -> bool:
    """Whether one more seat is known to make room for at most one more agent.

    That is not known of groups. Nor does it hold where a seat reopens a house that fixed places
    have filled, for that changes first choices. A house with 0 seats is closed, and stays so.
    """
    if not instance.has_rules:
        return True
    lists, fixed = instance.remainder.preferences, dict(instance.fixed)
    with_seats = {house for house, seats in enumerate(instance.capacities) if seats}
    return not instance.groups and all(
        agent in fixed or within(ties, with_seats) == lists[agent]
        for agent, ties in enumerate(instance.preferences)
    )
