"""The house allocation instance: agents, houses, capacities and preference lists.

>>> instance = Instance({"a1": ["h1", ["h2", "h3"]], "a2": ["h2"]}, {"h1": 1, "h2": 2, "h3": 1})
>>> instance.variant
'CHAT'
>>> instance.preferences[0]
((0,), (1, 2))
>>> instance.name_matching([0, UNMATCHED])
{'a1': 'h1', 'a2': None}

Algorithms work on indices. An *assignment* gives each agent's house index, or `UNMATCHED`; a
`Matching` says the same in names.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, Final, Literal, Self, TypeAlias

from popmatch.base.display import Displayed
from popmatch.base.errors import InputError, MatchingError
from popmatch.model.indexing import (
    houses_and_seats,
    index_ranking,
    index_rules,
    named_items,
    plain_name,
    plain_number,
)
from popmatch.model.remainder import Remainder, remainder_of
from popmatch.model.rules import (
    RULES,
    Group,
    Pairs,
    Place,
    Rule,
    Vetoes,
    check_index,
    checked_groups,
    checked_minimums,
    checked_place,
    checked_vetoes,
    checked_weights,
    excesses,
)
from popmatch.model.rules import Preference as Preference
from popmatch.wording import plural

UNMATCHED: Final = -1
"""Stands for an agent's private last-resort house."""

Variant: TypeAlias = Literal["HA", "HAT", "CHA", "CHAT"]
Conflicts: TypeAlias = tuple[tuple[str, tuple[str, ...]], ...]
Matching: TypeAlias = dict[str, str | None]


@dataclass(frozen=True, init=False, repr=False)
class Instance(Displayed):
    """An immutable, validated instance.

    `agents` maps each agent to its houses from best to worst, where an inner list is a tie.
    `houses` maps each house to its capacity, or just lists the houses; without it they are those
    that the agents name. `capacity` gives every house that capacity instead. An integer
    name stands for its text, and a tie may be a set. numpy's rows and pandas's Series serve too.

    `groups` maps each group's name to ``{"capacity": 2, "houses": ["h1", "h2"]}``, `minimums` maps
    houses to the fewest agents that they may have, and `fixed` maps agents to the houses that they
    are sure to get, ranked or not. A house may have 0 seats, and then takes nobody.

    With `place` as ``most``, only the matchings that place as many agents as possible stand in the
    vote. With ``all``, agents may also be given houses that they did not rank, except those in
    their `vetoes`. `weights` maps agents to the number of times that their vote counts.

    Raises `InputError`, naming the agent, house or group at fault.
    """

    agents: tuple[str, ...]
    houses: tuple[str, ...]
    capacities: tuple[int, ...]
    preferences: tuple[Preference, ...]
    """For each agent, its tie groups of house indices: best group first, each in rising order."""
    groups: tuple[Group, ...] = ()
    minimums: Pairs = ()
    """Each house that has a minimum above 0, with that minimum, in rising order."""
    fixed: Pairs = ()
    """Each fixed agent with its house, in rising order."""
    place: Place = "any"
    vetoes: Vetoes = ()
    """Each agent that has vetoes, with those houses, in rising order."""
    weights: Pairs = ()
    """Each agent that has a weight above 1, with that weight, in rising order."""
    closed: tuple[int, ...] = field(default=(), compare=False)
    """The houses that `close_short` left with no seats. A file keeps only those seats."""
    conflicts: Conflicts = field(default=(), compare=False)
    """What a sheet says that agents cannot have, by name. It bears on nothing and is not written
    out until `place` is ``all``, when it joins the `vetoes`."""

    def __init__(
        self,
        agents: Mapping[Any, object],
        houses: Mapping[Any, int] | Iterable[str | int] | None = None,
        *,
        capacity: int | None = None,
        groups: Mapping[Any, Mapping[str, Any]] | None = None,
        minimums: Mapping[Any, int] | None = None,
        fixed: Mapping[Any, str | int] | None = None,
        place: Place = "any",
        vetoes: Mapping[Any, Iterable[str | int]] | None = None,
        weights: Mapping[Any, int] | None = None,
    ) -> None:
        lists = named_items(
            agents,
            "agents must map each agent's name to a list of houses. "
            "For a file, a data frame or a graph, use popmatch.read",
        )
        if hasattr(capacity, "items"):
            raise InputError("capacity is one number for all; give each house's seats as houses")
        listed, seats = houses_and_seats(houses)
        _check_names("house", listed)
        # Lists share these one-house ties, which keeps large strict instances small.
        index = {house: (number,) for number, house in enumerate(listed)}
        preferences = [
            index_ranking(agent, ranking, index, may_add=houses is None) for agent, ranking in lists
        ]
        names = [agent for agent, _ in lists]
        named = dict(zip(RULES, (groups, minimums, fixed, place, vetoes, weights), strict=True))
        rules = index_rules(named, names, index, may_add=houses is None)
        if capacity is not None or seats is None:
            seats = [1 if capacity is None else plain_number(capacity)] * len(index)
        self._fill(names, index, seats, preferences, **rules)

    @classmethod
    def from_indices(
        cls,
        agents: Iterable[str],
        houses: Iterable[str],
        capacities: Iterable[int],
        preferences: Iterable[Sequence[Sequence[int]]],
        groups: Iterable[tuple[str, int, Iterable[int]]] = (),
        minimums: Mapping[int, int] | Iterable[tuple[int, int]] = (),
        fixed: Mapping[int, int] | Iterable[tuple[int, int]] = (),
        *,
        place: Place = "any",
        vetoes: Mapping[int, Iterable[int]] | Iterable[tuple[int, Iterable[int]]] = (),
        weights: Mapping[int, int] | Iterable[tuple[int, int]] = (),
        closed: Iterable[int] = (),
    ) -> Self:
        """Build an instance from its fields, with the same checks as the constructor."""
        instance = cls.__new__(cls)
        instance._fill(
            agents,
            houses,
            capacities,
            preferences,
            groups=groups,
            minimums=minimums,
            fixed=fixed,
            place=place,
            vetoes=vetoes,
            weights=weights,
            closed=closed,
        )
        return instance

    def _fill(
        self,
        agents: Iterable[str],
        houses: Iterable[str],
        capacities: Iterable[int],
        preferences: Iterable[Sequence[Sequence[int]]],
        *,
        groups: Iterable[tuple[str, int, Iterable[int]]],
        minimums: Mapping[int, int] | Iterable[tuple[int, int]],
        fixed: Mapping[int, int] | Iterable[tuple[int, int]],
        place: Place,
        vetoes: Mapping[int, Iterable[int]] | Iterable[tuple[int, Iterable[int]]],
        weights: Mapping[int, int] | Iterable[tuple[int, int]],
        closed: Iterable[int] = (),
        conflicts: Conflicts = (),
    ) -> None:
        agents, houses, capacities = tuple(agents), tuple(houses), tuple(capacities)
        lists = list(preferences)
        if len(lists) != len(agents) or len(capacities) != len(houses):
            raise InputError("every agent needs one preference list, and every house one capacity")
        _check_names("agent", agents)
        _check_names("house", houses)
        for house, capacity in zip(houses, capacities, strict=True):
            if type(capacity) is not int or capacity < 0:
                raise InputError(
                    f"house {house!r}: the capacity must be a whole number of at least 0, "
                    f"not {capacity!r}"
                )
        # A copy that keeps the lists and houses of a checked instance need not read them again.
        if vars(self).get("preferences") is not preferences or len(houses) != len(self.houses):
            vars(self)["preferences"] = tuple(
                _checked_preference(agent, ties, houses)
                for agent, ties in zip(agents, lists, strict=True)
            )
        vars(self).update(
            agents=agents,
            houses=houses,
            capacities=capacities,
            groups=checked_groups(groups, houses),
            minimums=checked_minimums(dict(minimums), houses, capacities),
            fixed=tuple(sorted(dict(fixed).items())),
            place=checked_place(place),
            weights=checked_weights(dict(weights), agents),
            closed=tuple(h for h in sorted(closed) if 0 <= h < len(houses) and not capacities[h]),
        )
        _check_names("group", [group.name for group in self.groups])
        self._check_fixed()
        if place == "all" and conflicts:
            vetoes, conflicts = self._with_conflicts(dict(vetoes), conflicts), ()
        vars(self)["conflicts"] = conflicts
        vars(self)["vetoes"] = checked_vetoes(
            dict(vetoes),
            agents=agents,
            houses=houses,
            preferences=self.preferences,
            fixed=dict(self.fixed),
        )

    def _with_conflicts(
        self, vetoes: dict[int, Iterable[int]], conflicts: Conflicts
    ) -> dict[int, Iterable[int]]:
        """Later edits prevail: a house that is gone, ranked or fixed by now is no conflict."""
        fixed = dict(self.fixed)
        for name, names in conflicts:
            if (agent := self._agent_numbers.get(name)) is not None:
                houses = [self._house_numbers[n] for n in names if n in self._house_numbers]
                barred = [h for h in houses if not self.rank(agent, h) and h != fixed.get(agent)]
                vetoes[agent] = [*vetoes.get(agent, ()), *barred]
        return vetoes

    def _check_fixed(self) -> None:
        for agent, house in self.fixed:
            check_index("a fixed place", "agent", agent, self.agents)
            check_index("a fixed place", "house", house, self.houses)
        loads = Counter(house for _, house in self.fixed)
        for holder, load, room in excesses(loads, self.houses, self.capacities, self.groups):
            raise InputError(f"{holder} has {plural(load, 'fixed place')} but room for {room}")

    def replace(self, **changes: Any) -> Self:
        """A copy with some of the arguments of `from_indices` changed."""
        copy = type(self).__new__(type(self))
        vars(copy).update(houses=self.houses, preferences=self.preferences)
        copy._fill(**{own.name: getattr(self, own.name) for own in fields(self)} | changes)
        return copy

    def with_rules(self, **rules: Mapping[Any, Any] | Place | None) -> Self:
        """A copy with other rules of some kinds, named as the constructor has them."""
        _check_kinds(rules)
        index = {house: (number,) for number, house in enumerate(self.houses)}
        return self.replace(**index_rules(rules, self.agents, index, may_add=False))

    def ignoring(self, *kinds: Rule) -> Self:
        """The instance with these kinds of rule set aside."""
        _check_kinds(kinds)
        if "vetoes" in kinds and self.conflicts:
            return self.replace(conflicts=()).ignoring(*kinds)
        return self.with_rules(**dict.fromkeys(kinds)) if set(kinds) & set(self.rules) else self

    def with_extra_seats(
        self, houses: Mapping[str, int], groups: Mapping[str, int] | None = None
    ) -> Self:
        """A copy in which the named houses and groups have so many more seats."""
        complaint = "extra seats must map names to numbers"
        houses = {name: plain_number(seats) for name, seats in named_items(houses, complaint)}
        raised = [] if groups is None else named_items(groups, complaint)
        groups = {name: plain_number(seats) for name, seats in raised}
        for name in houses.keys() - self._house_numbers.keys():
            raise InputError(f"{name!r} is given extra seats but is not a house")
        for name in groups.keys() - {group.name for group in self.groups}:
            raise InputError(f"{name!r} is given extra seats but is not a group")
        seats = zip(self.houses, self.capacities, strict=True)
        return self.replace(
            capacities=[capacity + houses.get(house, 0) for house, capacity in seats],
            groups=[(name, limit + groups.get(name, 0), own) for name, limit, own in self.groups],
        )

    def __repr__(self) -> str:
        sizes = [f"{len(self.agents)} agents", f"{len(self.houses)} houses"]
        for kind in self.rules:
            rule = getattr(self, kind)
            sizes.append(f"place {rule}" if kind == "place" else f"{len(rule)} {kind}")
        return f"<{self.variant} instance: {', '.join(sizes)}>"

    @property
    def rules(self) -> tuple[Rule, ...]:
        """The kinds of rule that the instance has."""
        return tuple(kind for kind in RULES if getattr(self, kind) not in ((), "any"))

    @cached_property
    def rules_beyond_reduction(self) -> tuple[Rule, ...]:
        """The kinds of rule under which the popular matchings need not form one reduced graph."""
        bearing: dict[Rule, bool] = {
            "minimums": bool(self.minimums) and any(self.remainder.minimums),
            "place": self.place != "any",
            "weights": bool(self.weights),
        }
        return tuple(kind for kind, bears in bearing.items() if bears)

    @property
    def has_rules(self) -> bool:
        """Whether any rule bears on the instance. Vetoes alone do not."""
        return self.rules not in ((), ("vetoes",))

    @cached_property
    def is_plain(self) -> bool:
        """Whether it is as in the paper: no rule bears on it, and every house has seats."""
        return not self.has_rules and all(self.capacities)

    @cached_property
    def remainder(self) -> Remainder:
        """The lists, seats, limits and minimums that are left once the fixed places are taken."""
        return remainder_of(
            preferences=self.preferences,
            capacities=self.capacities,
            groups=self.groups,
            minimums=self.minimums,
            fixed=self.fixed,
        )

    def named_rules(self) -> dict[str, Any]:
        """The kinds of rule that the instance has, in names, as the constructor takes them."""
        agents, houses = self.agents, self.houses
        named = {
            "groups": {
                name: {"capacity": capacity, "houses": [houses[house] for house in own]}
                for name, capacity, own in self.groups
            },
            "minimums": {houses[house]: least for house, least in self.minimums},
            "fixed": {agents[agent]: houses[house] for agent, house in self.fixed},
            "place": self.place,
            "vetoes": {agents[a]: [houses[house] for house in own] for a, own in self.vetoes},
            "weights": {agents[agent]: weight for agent, weight in self.weights},
        }
        return {kind: named[kind] for kind in self.rules}

    def with_fixed(self, assignment: Iterable[int]) -> list[int]:
        """An assignment of the `remainder`, with the fixed agents put in their houses."""
        whole = list(assignment)
        for agent, house in self.fixed:
            whole[agent] = house
        return whole

    @cached_property
    def has_ties(self) -> bool:
        return any(len(group) > 1 for groups in self.preferences for group in groups)

    @cached_property
    def has_capacities(self) -> bool:
        return any(capacity > 1 for capacity in self.capacities)

    @property
    def variant(self) -> Variant:
        if self.has_capacities:
            return "CHAT" if self.has_ties else "CHA"
        return "HAT" if self.has_ties else "HA"

    @cached_property
    def _agent_numbers(self) -> dict[str, int]:
        return {agent: number for number, agent in enumerate(self.agents)}

    @cached_property
    def _house_numbers(self) -> dict[str, int]:
        return {house: number for number, house in enumerate(self.houses)}

    @cached_property
    def _vetoed(self) -> dict[int, tuple[int, ...]]:
        return dict(self.vetoes)

    @cached_property
    def _fixed_agents(self) -> frozenset[int]:
        return frozenset(agent for agent, _ in self.fixed)

    def house_name(self, house: int) -> str | None:
        """The name of a house index, or None for `UNMATCHED`."""
        return None if house == UNMATCHED else self.houses[house]

    def rank(self, agent: int, house: int) -> int | None:
        """The position, from 1, of the house's tie group on the agent's list; None if absent."""
        for position, group in enumerate(self.preferences[agent], 1):
            if house in group:
                return position
        return None

    def objection(self, agent: int, house: int) -> str | None:
        """Why an agent without a fixed place cannot be given a house that is not on its list."""
        if house in self._vetoed.get(agent, ()):
            return "vetoed it"
        return None if self.place == "all" else "did not rank it"

    def is_off_list(self, agent: int, house: int) -> bool:
        """Whether it is a house that the agent neither ranked nor has as a fixed place."""
        if house == UNMATCHED or agent in self._fixed_agents:
            return False
        return self.rank(agent, house) is None

    def off_list(self, matching: Mapping[str, str | None]) -> tuple[str, ...]:
        """The agents whom the matching gives a house that they neither ranked nor are fixed to."""
        if self.place != "all":
            return ()
        pairs = sorted(self.index_pair(agent, house) for agent, house in matching.items())
        return tuple(self.agents[agent] for agent, house in pairs if self.is_off_list(agent, house))

    def rankings(self) -> dict[str, list[str | list[str]]]:
        """Every agent's list in names, as the constructor takes it."""
        names = self.houses
        return {
            agent: [names[tie[0]] if len(tie) == 1 else [names[h] for h in tie] for tie in groups]
            for agent, groups in zip(self.agents, self.preferences, strict=True)
        }

    def name_matching(self, assignment: Sequence[int]) -> Matching:
        """Turn an assignment into names."""
        names = (*self.houses, None)
        return dict(zip(self.agents, [names[house] for house in assignment], strict=True))

    def index_matching(self, matching: Mapping[str, str | None]) -> list[int]:
        """Turn a matching into an assignment. Agents that it leaves out are unmatched, or fixed.

        Raises `MatchingError`, naming the agent, house or group, if it is infeasible or breaks a
        rule. Whether it places enough agents is left to `check`.
        """
        if not hasattr(matching, "items"):
            raise MatchingError("a matching must map each agent's name to a house or to nothing")
        assignment = self.with_fixed([UNMATCHED] * len(self.agents))
        fixed = dict(self.fixed)
        for agent, house in matching.items():
            a, h = self.index_pair(agent, house)
            if a in fixed and h != fixed[a]:
                given = "no house" if house is None else repr(house)
                raise MatchingError(
                    f"agent {agent!r} is given {given} but is fixed to {self.houses[fixed[a]]!r}"
                )
            if self.is_off_list(a, h) and (objection := self.objection(a, h)):
                raise MatchingError(f"agent {agent!r} is given {house!r} but {objection}")
            assignment[a] = h
        self._check_loads(Counter([house for house in assignment if house != UNMATCHED]))
        return assignment

    def _check_loads(self, loads: Counter[int]) -> None:
        for holder, load, room in excesses(loads, self.houses, self.capacities, self.groups):
            raise MatchingError(
                f"{holder} is given {plural(load, 'agent')} but has room for {room}"
            )
        for house, least in self.minimums:
            if loads[house] < least:
                raise MatchingError(
                    f"house {self.houses[house]!r} is given {plural(loads[house], 'agent')} "
                    f"but has a minimum of {least}"
                )

    def index_pair(self, agent: object, house: object) -> tuple[int, int]:
        """The indices of an agent and of a house or None. Raises `MatchingError` for a stranger."""
        agent, house = plain_name(agent), plain_name(house)
        if agent not in self._agent_numbers:
            raise MatchingError(f"agent {agent!r} is in the matching but not in the instance")
        if house is None:
            return self._agent_numbers[agent], UNMATCHED
        if not isinstance(house, str) or house not in self._house_numbers:
            raise MatchingError(f"agent {agent!r} is given {house!r}, which is not a house")
        return self._agent_numbers[agent], self._house_numbers[house]


def _check_kinds(kinds: Iterable[str]) -> None:
    for kind in kinds:
        if kind not in RULES:
            raise InputError(f"the kinds of rule are {', '.join(RULES)}, not {kind!r}")


def _check_names(kind: str, names: Sequence[object]) -> None:
    for position, name in enumerate(names, 1):
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"{kind} {position}: the name must be non-empty text, not {name!r}")
    if len(set(names)) < len(names):
        raise InputError(f"{kind} {Counter(names).most_common(1)[0][0]!r} appears twice")


def _checked_preference(
    agent: str, groups: Sequence[Sequence[int]], houses: Sequence[str]
) -> Preference:
    ranked = [house for group in groups for house in group]
    if not all(groups):
        raise InputError(f"agent {agent!r}: a tie must hold at least one house")
    if ranked and not 0 <= min(ranked) <= max(ranked) < len(houses):
        raise InputError(f"agent {agent!r} ranks a house index outside 0..{len(houses) - 1}")
    if len(set(ranked)) < len(ranked):
        twice = Counter(ranked).most_common(1)[0][0]
        raise InputError(f"agent {agent!r} ranks {houses[twice]!r} twice")
    if len(ranked) == len(groups):
        return tuple(map(tuple, groups))
    return tuple([tuple(sorted(tie) if len(tie) > 1 else tie) for tie in groups])
