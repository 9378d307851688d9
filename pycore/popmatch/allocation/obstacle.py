"""Why an instance has no popular matching, or too few seats, in names and in plain words.

>>> from popmatch.reduction import reduce
>>> instance = Instance({agent: ["h1", "h2"] for agent in ("a1", "a2", "a3")})
>>> print(describe_shortage(instance, reduce(instance)).message)
No matching is popular: 3 agents (a1, a2 and a3) would all need a place in h1 or h2, but there are
only 2 seats. ...
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

from popmatch.base.display import Displayed
from popmatch.election.standing import Election
from popmatch.model.instance import UNMATCHED, Instance
from popmatch.reduction import Shortage
from popmatch.wording import plural, some

_MOST_NAMES = 6


@dataclass(frozen=True)
class Obstacle(Displayed):
    """A popular matching would have to put all `agents` in `houses`, which have too few `seats`.

    Under minimums, weights or `place`, no such set need exist, and there is only the `message`.
    """

    agents: tuple[str, ...]
    houses: tuple[str, ...]
    seats: int
    message: str
    groups: tuple[str, ...] = ()
    """The groups whose limits keep the number of `seats` down."""


def describe_shortage(instance: Instance, shortage: Shortage) -> Obstacle:
    agents = tuple(instance.agents[agent] for agent in shortage.agents)
    houses = tuple(instance.houses[house] for house in shortage.houses)
    groups = tuple(instance.groups[group].name for group in shortage.groups)
    # All of them but one have a seat, and no other seat is within their reach.
    seats = len(agents) - 1
    room = f"there {'is' if seats == 1 else 'are'} only {plural(seats, 'seat')}"
    if groups:
        room += f" for them within the limit{'s' * (len(groups) > 1)} of {_some(groups, 'and')}"
    elif any(house in shortage.houses for _, house in instance.fixed):
        room += " beside the fixed places"
    message = (
        f"No matching is popular: {len(agents):,} agents ({_some(agents, 'and')}) would all need a "
        f"place in {_some(houses, 'or')}, but {room}. "
        "A popular matching gives each agent a first choice, or else the best house on their list "
        "that first choices need not fill; with anything worse, some other matching wins the vote."
    )
    return Obstacle(agents, houses, seats, message, groups)


def describe_no_levels() -> Obstacle:
    message = (
        "No matching is popular under these rules: whichever one is chosen, another that keeps "
        "them wins the vote."
    )
    return Obstacle(agents=(), houses=(), seats=0, message=message)


def describe_too_few_seats(instance: Instance, election: Election) -> Obstacle:
    """The agents who vie for the last seats under ``most`` or ``all``, and their houses."""
    vying, wanted = _vying(instance, election)
    agents = tuple(instance.agents[agent] for agent in sorted(vying))
    houses = tuple(instance.houses[house] for house in sorted(wanted))
    left_out = len(instance.agents) - election.placed
    seats = len(agents) - left_out
    groups = tuple(
        group.name
        for group in instance.groups
        if group.capacity < sum(instance.capacities[h] for h in group.houses)
        and not wanted.isdisjoint(group.houses)
    )
    who = f"{plural(len(agents), 'agent')} ({_some(agents, 'and')})"
    if not houses:
        cause = f"there is no seat that {_some(agents, 'or')} may be given"
    else:
        everywhere = instance.place == "all" and not instance.vetoes
        where = "any house" if everywhere else f"only {_some(houses, 'or')}"
        cause = f"{who} may be given {where}, with {plural(seats, 'seat')} for them"
        if groups:
            cause += f" within the limit{'s' * (len(groups) > 1)} of {_some(groups, 'and')}"
    message = f"{plural(left_out, 'agent')} must go without a house: {cause}."
    return Obstacle(agents=agents, houses=houses, seats=seats, message=message, groups=groups)


def _vying(instance: Instance, election: Election) -> tuple[set[int], set[int]]:
    """Who is left out in one largest matching, and all whose places they could take in turn."""
    assert election.face is not None
    assignment, fixed = election.assignment(election.face.home), dict(instance.fixed)
    left, vetoes = instance.remainder, dict(instance.vetoes)
    tenants: dict[int, list[int]] = {}
    for agent, house in enumerate(assignment):
        if agent not in fixed:
            tenants.setdefault(house, []).append(agent)
    loads = Counter(assignment)
    unseen = {house for house, seats in enumerate(left.capacities) if seats}
    vying, wanted = tenants.pop(UNMATCHED), set[int]()
    for agent in vying:
        if instance.place == "all":
            houses = unseen.difference(vetoes.get(agent, ()))
        else:
            houses = unseen.intersection(chain(*left.preferences[agent]))
        unseen -= houses
        wanted |= houses
        for house in houses:
            # A free seat that nobody can take is in a full group, so its other houses are in play.
            has_room = loads[house] < instance.capacities[house]
            for other in instance.groups[left.group_of[house]].houses if has_room else [house]:
                vying += tenants.pop(other, ())
    return set(vying), wanted


def _some(names: Sequence[str], conjunction: str) -> str:
    """Unlike `some`, this never hides a single name, and its words are in released messages."""
    if len(names) > _MOST_NAMES:
        names = [*names[: _MOST_NAMES - 1], f"{len(names) - _MOST_NAMES + 1:,} others"]
    return some(names, _MOST_NAMES, last=conjunction)
