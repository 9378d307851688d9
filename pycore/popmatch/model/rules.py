"""The rules of an allocation beyond each house's seats, and what they leave to be decided.

*Groups* of houses share a capacity, *minimums* are floors under houses, and *fixed* places are
settled beforehand. With rules, a matching is popular if none that keeps the rules wins the vote.

>>> from popmatch import Instance
>>> instance = Instance(
...     {"a1": ["h1", "h2"], "a2": []},
...     groups={"g1": {"capacity": 2, "houses": ["h1", "h2"]}},
...     fixed={"a2": "h1"},
... )
>>> instance.groups, instance.fixed
((Group(name='g1', capacity=2, houses=(0, 1)),), ((1, 0),))
>>> left = instance.remainder
>>> left.preferences, left.capacities, left.group_capacities
((((1,),), ()), (0, 1), (1,))
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Final, Literal, NamedTuple, TypeAlias, get_args

from popmatch.base.errors import InputError, MatchingError, MethodError
from popmatch.wording import plural

if TYPE_CHECKING:
    from popmatch.model.instance import Instance, Preference

Rule: TypeAlias = Literal["groups", "minimums", "fixed"]
Pairs: TypeAlias = tuple[tuple[int, int], ...]

RULES: Final[tuple[Rule, ...]] = get_args(Rule)
NO_GROUP: Final = -1

_NOUNS: Final = {
    "groups": "groups of houses that share a limit",
    "minimums": "minimums",
    "fixed": "fixed places",
}
_WAYS_ON: Final = {
    "groups": "solve, check, compare, the exact and estimated counts and both lotteries keep them",
    "minimums": "check, compare and the mixed lottery (--lottery mixed) keep them",
    "fixed": "solve, check, compare, count and both lotteries keep them",
}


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


@dataclass(frozen=True)
class Remainder:
    """What is left to decide once the fixed places are taken, under the instance's own indices."""

    preferences: "tuple[Preference, ...]"
    """Empty for a fixed agent, and without the houses that have no seat left."""
    capacities: tuple[int, ...]
    """0 for every house of a group that has no seat left."""
    minimums: tuple[int, ...]
    """For each house, how many more agents it needs."""
    group_of: tuple[int, ...]
    """For each house, its position in `Instance.groups`, or `NO_GROUP`."""
    group_capacities: tuple[int, ...]


def refuse_rules(instance: "Instance", what: str, *kinds: Rule) -> None:
    """Raise `RuleError`, a `MethodError`, if the instance has rules that `what` cannot keep.

    Minimums that the fixed places meet by themselves stand in no one's way.
    """
    for kind in instance.rules:
        if kind in kinds and (kind != "minimums" or any(instance.remainder.minimums)):
            raise RuleError(
                f"{what} cannot keep {_NOUNS[kind]}. Instead, {_WAYS_ON[kind]}; "
                f"or set them aside with --ignore {kind}",
                kind,
            )


def remainder_of(instance: "Instance") -> Remainder:
    seats, lists = list(instance.capacities), instance.preferences
    floors, group_of = [0] * len(seats), [NO_GROUP] * len(seats)
    for house, least in instance.minimums:
        floors[house] = least
    for _, house in instance.fixed:
        seats[house] -= 1
        floors[house] = max(0, floors[house] - 1)
    limits = []
    for number, (_, capacity, houses) in enumerate(instance.groups):
        limits.append(capacity - sum(instance.capacities[h] - seats[h] for h in houses))
        for house in houses:
            group_of[house] = number
            if not limits[-1]:
                seats[house] = 0
    if instance.fixed:
        settled = dict(instance.fixed)
        lists = tuple(() if agent in settled else ties for agent, ties in enumerate(lists))
    if not all(seats):
        lists = tuple(
            tuple(filter(None, [tuple([h for h in tie if seats[h]]) for tie in ties]))
            for ties in lists
        )
    return Remainder(lists, tuple(seats), tuple(floors), tuple(group_of), tuple(limits))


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
            _check_index(f"group {name!r}", "house", house, houses)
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
        _check_index("a minimum", "house", house, houses)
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


def check_fixed(instance: "Instance") -> None:
    for agent, house in instance.fixed:
        _check_index("a fixed place", "agent", agent, instance.agents)
        _check_index("a fixed place", "house", house, instance.houses)
    for place, load, room in _excesses(instance, Counter(house for _, house in instance.fixed)):
        raise InputError(f"{place} has {plural(load, 'fixed place')} but room for {room}")


def check_loads(instance: "Instance", loads: Counter[int]) -> None:
    """Raise `MatchingError` if so many agents in each house break a capacity or a minimum."""
    for place, load, room in _excesses(instance, loads):
        raise MatchingError(f"{place} is given {plural(load, 'agent')} but has room for {room}")
    for house, least in instance.minimums:
        if loads[house] < least:
            raise MatchingError(
                f"house {instance.houses[house]!r} is given {plural(loads[house], 'agent')} "
                f"but has a minimum of {least}"
            )


def _excesses(instance: "Instance", loads: Counter[int]) -> Iterable[tuple[str, int, int]]:
    for house, load in loads.items():
        if load > instance.capacities[house]:
            yield f"house {instance.houses[house]!r}", load, instance.capacities[house]
    for name, capacity, houses in instance.groups:
        if (load := sum(loads[house] for house in houses)) > capacity:
            yield f"group {name!r}", load, capacity


def _check_index(place: str, kind: str, index: int, names: Sequence[str]) -> None:
    if not 0 <= index < len(names):
        raise InputError(f"{place} has the {kind} index {index}, outside 0..{len(names) - 1}")
