"""Why an instance has no popular matching, in names and in plain words.

>>> from popmatch.reduction import reduce
>>> instance = Instance({agent: ["h1", "h2"] for agent in ("a1", "a2", "a3")})
>>> print(describe_shortage(instance, reduce(instance)).message)
No matching is popular: 3 agents (a1, a2 and a3) would all need a place in h1 or h2, but there are
only 2 seats. ...
"""

from collections.abc import Sequence
from dataclasses import dataclass

from popmatch.base.display import Displayed
from popmatch.model.instance import Instance
from popmatch.reduction import Shortage
from popmatch.wording import plural

_MOST_NAMES = 6


@dataclass(frozen=True)
class Obstacle(Displayed):
    """A popular matching would have to put all `agents` in `houses`, which have too few `seats`."""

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


def _some(names: Sequence[str], conjunction: str) -> str:
    if len(names) == 1:
        return names[0]
    if len(names) > _MOST_NAMES:
        names = [*names[: _MOST_NAMES - 1], f"{len(names) - _MOST_NAMES + 1:,} others"]
    return f"{', '.join(names[:-1])} {conjunction} {names[-1]}"
