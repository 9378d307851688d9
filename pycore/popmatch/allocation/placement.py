"""Whom an answer leaves out, and whether a rule would place them.

>>> from popmatch import finish
>>> instance = Instance({"a1": ["h1", "h2"], "a2": ["h1"]})
>>> placement = finish(placement_steps(instance, {"a1": "h1"}))
>>> placement.left_out, placement.most_on_lists, placement.remedy
(('a2',), 2, 'most')
"""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, Final

from popmatch.allocation.expectation import TOLERANCE, OddsTable, holds_odds, index_odds
from popmatch.allocation.measures import most_placed_steps
from popmatch.allocation.obstacle import Obstacle, describe_too_few_seats
from popmatch.base.display import Displayed
from popmatch.base.progress import Progress, Steps, paced
from popmatch.election.standing import election_steps
from popmatch.model.instance import UNMATCHED, Instance
from popmatch.model.rules import Place
from popmatch.reduction.cache import per_instance

_DIGITS: Final = 6
"""Of an expected number of agents. Beyond them lies the rounding of the odds."""


@dataclass(frozen=True)
class Placement(Displayed):
    """How many of the `agents` a matching or a lottery places, beside how many could be."""

    agents: int
    placed: float
    """A whole number for a matching, and the average for a lottery."""
    most_on_lists: int
    """How many can have a house that they ranked or are fixed to, as under ``place="most"``."""
    most: int
    """How many can have any house that they did not veto, as under ``place="all"``."""
    remedy: Place | None
    """The mildest rule that would place more, if any would."""
    left_out: tuple[str, ...]
    """The agents that have no house, or some chance of none."""
    off_list: tuple[str, ...]
    """The agents that have a house that they did not rank, or some chance of one."""
    closed: tuple[str, ...]
    """The houses that `close_short` closed."""
    shortage: Obstacle | None
    """Under ``most`` or ``all``, why some are left out even so."""

    def to_dict(self) -> dict[str, Any]:
        """The fields as plain data, ready for `json.dumps`."""
        return asdict(self)


def placement_steps(
    instance: Instance, answer: Mapping[str, str | None] | OddsTable
) -> Steps[Placement]:
    """Of a matching or a table of odds. Raises `MatchingError` if it breaks a limit."""
    return paced(_placement(instance, answer))


def _placement(instance: Instance, answer: Any) -> Steps[Placement]:
    yield Progress("finding the most who can be placed")
    if holds_odds(answer):
        chances = index_odds(instance, answer)
        start = instance.with_fixed([UNMATCHED] * len(chances))
        housed = [math.fsum(p for h, p in own.items() if h != UNMATCHED) for own in chances]
        possible = [(a, house) for a, own in enumerate(chances) for house, p in own.items() if p]
    else:
        start = instance.index_matching(answer)
        housed = [float(house != UNMATCHED) for house in start]
        possible = list(enumerate(start))
    placed = round(math.fsum(housed), _DIGITS)
    left_out = [agent for agent, chance in enumerate(housed) if chance < 1 - TOLERANCE]

    shortage = None
    if instance.place == "any":
        most_on_lists = yield from most_placed_steps(instance, start)
    else:
        election = yield from election_steps(instance)
        most_on_lists = election.placed - election.off_list
        if election.placed < len(instance.agents):
            shortage = describe_too_few_seats(instance, election)
    everyone = most_on_lists == len(instance.agents)
    most = most_on_lists if everyone else (yield from _most_anywhere(instance))
    remedy: Place | None = "most" if placed < most_on_lists else "all" if placed < most else None
    return Placement(
        agents=len(instance.agents),
        placed=int(placed) if placed.is_integer() else placed,
        most_on_lists=most_on_lists,
        most=most,
        remedy=remedy,
        left_out=tuple(instance.agents[agent] for agent in left_out),
        off_list=_off_list(instance, possible),
        closed=tuple(instance.houses[house] for house in instance.closed),
        shortage=shortage,
    )


def _off_list(instance: Instance, possible: list[tuple[int, int]]) -> tuple[str, ...]:
    """Of these pairs of an agent and a house that it may get."""
    if instance.place != "all":
        return ()
    agents = [agent for agent, house in possible if instance.is_off_list(agent, house)]
    return tuple(instance.agents[agent] for agent in dict.fromkeys(agents))


@per_instance
def _most_anywhere(instance: Instance) -> Steps[int]:
    """Minimums that can be met never lower this number."""
    if instance.place == "all":
        return (yield from election_steps(instance)).placed
    if instance.vetoes or instance.conflicts:
        return (yield from election_steps(instance.replace(place="all", minimums=()))).placed
    seats = sum(instance.capacities)
    for group in instance.groups:
        seats -= max(0, sum(instance.capacities[house] for house in group.houses) - group.capacity)
    return min(seats, len(instance.agents))
