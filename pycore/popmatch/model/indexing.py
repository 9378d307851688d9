"""From the values that a caller gives `Instance` to plain names, numbers and indices.

>>> index = {}
>>> index_ranking("a1", [7, {10, 2}], index, may_add=True), list(index)
([(0,), (1, 2)], ['7', '2', '10'])

Arrays and Series are known by their methods, so neither numpy nor pandas is imported.
"""

from collections.abc import Iterable, Mapping, Sequence, Set
from numbers import Integral
from typing import Any

from popmatch.base.errors import InputError
from popmatch.model.rules import Group


def plain_name(name: object) -> Any:
    """Plain text for text or an integer of any type. Anything else is left for a check to name."""
    if type(name) is str or isinstance(name, bool) or not isinstance(name, (str, Integral)):
        return name
    return "".join(name) if isinstance(name, str) else str(int(name))


def plain_number(number: object) -> Any:
    """A plain integer for one of any type. Anything else is left for a check to name."""
    return number if isinstance(number, bool) or not isinstance(number, Integral) else int(number)


def named_items(mapping: Any, complaint: str) -> list[tuple[Any, Any]]:
    """The names and values of a mapping or a Series."""
    if not isinstance(mapping, Mapping) and not _is_series(mapping):
        raise InputError(complaint)
    pairs = [(plain_name(name), value) for name, value in mapping.items()]
    if isinstance(mapping, Mapping):
        return pairs
    # A column of whole numbers turns into floats at the first gap or merge.
    return [(name, int(v) if isinstance(v, float) and v.is_integer() else v) for name, v in pairs]


def _is_series(value: object) -> bool:
    return hasattr(value, "items") and hasattr(value, "tolist")


def _listed(value: Any) -> Any:
    """A list for a range, an array or a set, which is sorted to be the same in every run."""
    if isinstance(value, Set) and not hasattr(value, "mapping"):  # a dict's keys have an order
        return sorted(value, key=lambda v: (0, int(v)) if isinstance(v, Integral) else (1, str(v)))
    if isinstance(value, (range, Set)):
        return list(value)
    return value.tolist() if hasattr(value, "tolist") else value


def houses_and_seats(houses: Any) -> tuple[list[str], list[int] | None]:
    complaint = "houses must map each house's name to its capacity"
    if houses is None:
        return [], None
    # A Series of text is a column of names, and one of numbers gives capacities by name.
    if isinstance(houses, Mapping) or (
        _is_series(houses) and not all(isinstance(value, str) for value in houses)
    ):
        pairs = named_items(houses, complaint)
        return [house for house, _ in pairs], [plain_number(seats) for _, seats in pairs]
    if isinstance(houses, str) or not isinstance(houses, Iterable):
        raise InputError(complaint)
    return [plain_name(house) for house in _listed(houses)], None


def index_rules(
    agents: Sequence[str],
    index: dict[str, tuple[int]],
    groups: Any = None,
    minimums: Any = None,
    fixed: Any = None,
    *,
    may_add: bool,
) -> tuple[list[Group], dict[int, int], dict[int, int]]:
    def house_number(place: str, house: object, *, may_add: bool = False) -> int:
        name = plain_name(house)
        if not isinstance(name, str) or (name not in index and not may_add):
            raise InputError(f"{place} {name!r}, which is not a house")
        return index.setdefault(name, (len(index),))[0]

    def entries(rule: Any, complaint: str) -> list[tuple[Any, Any]]:
        return [] if rule is None else named_items(rule, complaint)

    places = {}
    numbers = {} if fixed is None else {agent: number for number, agent in enumerate(agents)}
    for agent, house in entries(fixed, "fixed must map agents' names to houses"):
        if agent not in numbers:
            raise InputError(f"{agent!r} has a fixed place but is not an agent")
        places[numbers[agent]] = house_number(
            f"agent {agent!r} is fixed to", house, may_add=may_add
        )
    limits = []
    for name, group in entries(
        groups, "groups must map each group's name to a capacity and houses"
    ):
        if not isinstance(group, Mapping) or group.keys() != {"capacity", "houses"}:
            raise InputError(f"group {name!r} must have exactly the keys 'capacity' and 'houses'")
        if not isinstance(members := _listed(group["houses"]), (list, tuple)):
            raise InputError(f"group {name!r}: the houses must be a list of names")
        own = [house_number(f"group {name!r} lists", house, may_add=may_add) for house in members]
        limits.append(Group(name, plain_number(group["capacity"]), tuple(own)))
    floors = {
        house_number("there is a minimum for", house): plain_number(least)
        for house, least in entries(minimums, "minimums must map houses' names to numbers")
    }
    return limits, floors, places


def index_ranking(
    agent: str, ranking: object, index: dict[str, tuple[int]], *, may_add: bool
) -> list[tuple[int, ...]]:
    if not isinstance(ranking, (list, tuple, Set)):
        ranking = _listed(ranking)
    if not isinstance(ranking, (list, tuple)):
        raise InputError(f"agent {agent!r}: the ranking must be a list of houses")
    ties: list[tuple[int, ...]] = []
    for position, entry in enumerate(ranking, 1):
        if type(entry) is str and entry in index:
            ties.append(index[entry])
            continue
        entry = entry if isinstance(entry, (list, tuple)) else _listed(entry)
        tie = list(map(plain_name, entry if isinstance(entry, (list, tuple)) else (entry,)))
        for house in tie:
            if not isinstance(house, str):
                raise InputError(
                    f"agent {agent!r}, choice {position}: expected a house's name as text, "
                    f"or a tie of names, but found a value of type {type(house).__name__}"
                )
            if house not in index:
                if not may_add:
                    raise InputError(f"agent {agent!r} ranks {house!r}, which is not a house")
                index[house] = (len(index),)
        ties.append(index[tie[0]] if len(tie) == 1 else tuple([index[h][0] for h in tie]))
    return ties
