"""From the values that a caller gives `Instance` to plain names, numbers and indices.

>>> index = {}
>>> index_ranking("a1", [7, {10, 2}], index, may_add=True), list(index)
([(0,), (1, 2)], ['7', '2', '10'])

Arrays and Series are known by their methods, so neither numpy nor pandas is imported.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Set
from functools import cached_property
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
    for name, times in Counter(name for name, _ in pairs).most_common(1):
        if times > 1:
            raise InputError(f"{name!r} appears {times} times in the index of the Series")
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
    rules: Mapping[str, Any], agents: Sequence[str], index: dict[str, tuple[int]], *, may_add: bool
) -> dict[str, Any]:
    """Rules in names, by kind, as `Instance.from_indices` takes them. None stands for no rule.

    With `may_add`, a fixed place, a group or a veto may name a house that `index` lacks.
    """
    names = _Names(agents, index, may_add=may_add)
    # In this order, so that the houses that are added come before their minimums.
    readers = {
        "fixed": names.fixed,
        "groups": names.groups,
        "vetoes": names.vetoes,
        "minimums": names.minimums,
        "weights": names.weights,
    }
    indexed: dict[str, Any] = {
        kind: () if rules[kind] is None else read(rules[kind])
        for kind, read in readers.items()
        if kind in rules
    }
    if "place" in rules:
        indexed["place"] = "any" if rules["place"] is None else rules["place"]
    return indexed


class _Names:
    """Turns the names in each kind of rule into indices."""

    def __init__(
        self, agents: Sequence[str], index: dict[str, tuple[int]], *, may_add: bool
    ) -> None:
        self._agents, self._index, self._may_add = agents, index, may_add

    @cached_property
    def _agent_numbers(self) -> dict[str, int]:
        return {agent: number for number, agent in enumerate(self._agents)}

    def _agent(self, agent: str, has: str) -> int:
        if agent not in self._agent_numbers:
            raise InputError(f"{agent!r} has {has} but is not an agent")
        return self._agent_numbers[agent]

    def _house(self, house: object, lead: str, *, may_add: bool = True) -> int:
        name = plain_name(house)
        may_add = may_add and self._may_add
        if not isinstance(name, str) or (name not in self._index and not may_add):
            raise InputError(f"{lead} {name!r}, which is not a house")
        return self._index.setdefault(name, (len(self._index),))[0]

    def fixed(self, rule: Any) -> dict[int, int]:
        return {
            self._agent(agent, "a fixed place"): self._house(house, f"agent {agent!r} is fixed to")
            for agent, house in named_items(rule, "fixed must map agents' names to houses")
        }

    def groups(self, rule: Any) -> list[Group]:
        groups = []
        complaint = "groups must map each group's name to a capacity and houses"
        for name, group in named_items(rule, complaint):
            if not isinstance(group, Mapping) or group.keys() != {"capacity", "houses"}:
                raise InputError(
                    f"group {name!r} must have exactly the keys 'capacity' and 'houses'"
                )
            members = _listed(group["houses"])
            if not isinstance(members, (list, tuple)):
                raise InputError(f"group {name!r}: the houses must be a list of names")
            houses = [self._house(house, f"group {name!r} lists") for house in members]
            groups.append(Group(name, plain_number(group["capacity"]), tuple(houses)))
        return groups

    def vetoes(self, rule: Any) -> dict[int, list[int]]:
        vetoes = {}
        for agent, vetoed in named_items(rule, "vetoes must map agents' names to lists of houses"):
            houses = _listed(vetoed)
            if not isinstance(houses, (list, tuple)):
                raise InputError(f"agent {agent!r}: the vetoes must be a list of houses")
            number = self._agent(agent, "a veto")
            vetoes[number] = [self._house(house, f"agent {agent!r} vetoes") for house in houses]
        return vetoes

    def minimums(self, rule: Any) -> dict[int, int]:
        return {
            self._house(house, "there is a minimum for", may_add=False): plain_number(least)
            for house, least in named_items(rule, "minimums must map houses' names to numbers")
        }

    def weights(self, rule: Any) -> dict[int, int]:
        return {
            self._agent(agent, "a weight"): plain_number(weight)
            for agent, weight in named_items(rule, "weights must map agents' names to numbers")
        }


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
