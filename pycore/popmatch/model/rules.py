"""The rules of an allocation beyond each house's seats, by index, and the checks of each.

*Groups* of houses share a capacity, a house may have a *minimum*, and *fixed* places are settled
beforehand. *Place* says how many agents must be housed, *vetoes* where they may not be sent, and
*weights* how many times their votes count. A matching is popular if none that keeps the rules wins
the vote.

>>> checked_weights({1: 3, 0: 1}, ["a1", "a2"])
((1, 3),)
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Final, Literal, NamedTuple, TypeAlias, get_args

from popmatch.base.errors import InputError, MethodError
from popmatch.wording import plural

Rule: TypeAlias = Literal["groups", "minimums", "fixed", "place", "vetoes", "weights"]
Place: TypeAlias = Literal["any", "most", "all"]
Pairs: TypeAlias = tuple[tuple[int, int], ...]
Vetoes: TypeAlias = tuple[tuple[int, tuple[int, ...]], ...]
Preference: TypeAlias = tuple[tuple[int, ...], ...]

RULES: Final[tuple[Rule, ...]] = get_args(Rule)
PLACES: Final[tuple[Place, ...]] = get_args(Place)
NO_GROUP: Final = -1
MOST_WEIGHT: Final = 1_000_000
"""The mixed lottery works in floating point, where one vote must not vanish beside another."""


class RuleError(MethodError):
    """A method cannot keep the kind of `rule` that the instance has."""

    def __init__(self, message: str, rule: Rule | None = None) -> None:
        super().__init__(message)
        self.rule = rule


class Group(NamedTuple):
    """Houses that take at most `capacity` agents together, such as a supervisor's projects."""

    name: str
    capacity: int
    houses: tuple[int, ...]


class Excess(NamedTuple):
    """A house or group, in words, that is given more agents than it has room for."""

    holder: str
    load: int
    room: int


def checked_groups(
    groups: Iterable[tuple[str, int, Iterable[int]]], houses: Sequence[str]
) -> tuple[Group, ...]:
    checked = tuple(Group(name, seats, tuple(sorted(own))) for name, seats, own in groups)
    owners: dict[int, str] = {}
    for name, capacity, members in checked:
        if type(capacity) is not int or capacity < 0:
            raise InputError(
                f"group {name!r}: the capacity must be a whole number of at least 0, "
                f"not {capacity!r}"
            )
        for house in members:
            check_index(f"group {name!r}", "house", house, houses)
            if owners.get(house) == name:
                raise InputError(f"group {name!r} lists {houses[house]!r} twice")
            if house in owners:
                raise InputError(
                    f"house {houses[house]!r} is in the groups {owners[house]!r} and {name!r}, "
                    "but a house can be in only one"
                )
            owners[house] = name
    return checked


def checked_minimums(
    minimums: dict[int, int], houses: Sequence[str], capacities: Sequence[int]
) -> Pairs:
    for house, least in minimums.items():
        check_index("a minimum", "house", house, houses)
        if type(least) is not int or least < 0:
            raise InputError(
                f"house {houses[house]!r}: the minimum must be a whole number of at least 0, "
                f"not {least!r}"
            )
        if least > capacities[house]:
            raise InputError(
                f"house {houses[house]!r}: the minimum of {least:,} is above "
                f"its {plural(capacities[house], 'seat')}"
            )
    return tuple(sorted((house, least) for house, least in minimums.items() if least))


def checked_place(place: object) -> Place:
    for known in PLACES:
        if isinstance(place, str) and place == known:
            return known
    raise InputError(f"place must be any, most or all, not {place!r}")


def checked_weights(weights: Mapping[int, int], agents: Sequence[str]) -> Pairs:
    for agent, weight in weights.items():
        check_index("a weight", "agent", agent, agents)
        if type(weight) is not int or not 1 <= weight <= MOST_WEIGHT:
            raise InputError(
                f"agent {agents[agent]!r}: the weight must be a whole number from 1 to "
                f"{MOST_WEIGHT:,}, not {weight!r}"
            )
    return tuple(sorted((agent, weight) for agent, weight in weights.items() if weight > 1))


def checked_vetoes(
    vetoes: Mapping[int, Iterable[int]],
    *,
    agents: Sequence[str],
    houses: Sequence[str],
    preferences: Sequence[Preference],
    fixed: Mapping[int, int],
) -> Vetoes:
    checked = {agent: tuple(sorted(set(vetoed))) for agent, vetoed in vetoes.items()}
    for agent, vetoed in checked.items():
        check_index("a veto", "agent", agent, agents)
        ranked = {house for tie in preferences[agent] for house in tie}
        for house in vetoed:
            check_index(f"a veto of {agents[agent]!r}", "house", house, houses)
            if house in ranked:
                raise InputError(f"agent {agents[agent]!r} both ranks and vetoes {houses[house]!r}")
            if fixed.get(agent) == house:
                raise InputError(
                    f"agent {agents[agent]!r} vetoes {houses[house]!r} but is fixed to it"
                )
    return tuple(sorted((agent, vetoed) for agent, vetoed in checked.items() if vetoed))


def excesses(
    loads: Counter[int], houses: Sequence[str], capacities: Sequence[int], groups: Sequence[Group]
) -> Iterator[Excess]:
    """The limits that are passed with so many agents in each house."""
    for house, load in loads.items():
        if load > capacities[house]:
            yield Excess(f"house {houses[house]!r}", load, capacities[house])
    for group in groups:
        load = sum(loads[house] for house in group.houses)
        if load > group.capacity:
            yield Excess(f"group {group.name!r}", load, group.capacity)


def check_index(holder: str, kind: str, index: int, names: Sequence[str]) -> None:
    if not 0 <= index < len(names):
        raise InputError(f"{holder} has the {kind} index {index}, outside 0..{len(names) - 1}")
