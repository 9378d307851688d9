"""The visual editor's changes, each a function from one instance to the next.

Edits name their agent and house, so one that arrives twice cannot hit a neighbour. Each keeps the
rules, and raises `InputError` rather than break one.

>>> instance = Instance({"a1": ["h1", "h2", "h3"]})
>>> place(instance, "a1", "h3", "h1", "tie").rankings()
{'a1': [['h1', 'h3'], 'h2']}
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import count
from typing import Literal, TypeAlias, TypeVar

from popmatch import InputError, Instance

T = TypeVar("T")
Kind: TypeAlias = Literal["agent", "house", "group"]
Where: TypeAlias = Literal["before", "after", "tie"]
Ties: TypeAlias = list[list[int]]


def _find(names: Sequence[str], name: str) -> int:
    if name not in names:
        raise InputError(f"“{name}” is no longer in the instance.")
    return names.index(name)


def names_of(instance: Instance, kind: Kind) -> Sequence[str]:
    if kind == "group":
        return [group.name for group in instance.groups]
    return instance.agents if kind == "agent" else instance.houses


def position_of(instance: Instance, kind: Kind, name: str) -> int:
    return _find(names_of(instance, kind), name)


def _spelt_like(names: Sequence[str], typed: str) -> str | None:
    if typed in names:
        return typed
    wanted = typed.strip().casefold()
    return next((name for name in names if name.casefold() == wanted), None)


def typed_name(instance: Instance, kind: Kind, typed: str) -> str:
    """The name that was meant, whatever its case. Raises `InputError` if there is none."""
    if (name := _spelt_like(names_of(instance, kind), typed)) is None:
        raise InputError(
            f"No {kind} is called “{typed}”." if typed.strip() else f"Name the {kind}."
        )
    return name


def ranked_houses(instance: Instance, agent: str) -> list[str]:
    ties = instance.preferences[_find(instance.agents, agent)]
    return [instance.houses[h] for tie in ties for h in tie]


def _unused_name(names: Sequence[str], prefix: str) -> str:
    """A name in the style of the last one, if that ends in a number."""
    if names and names[-1][-1].isdigit():
        prefix = names[-1].rstrip("0123456789")
    taken = set(names)
    return next(name for n in count(len(names) + 1) if (name := f"{prefix}{n}") not in taken)


def _refuse_vetoed(instance: Instance, agent: str, house: str) -> None:
    """A veto may stand for a conflict of interest, so no other edit lifts it in passing."""
    vetoed = dict(instance.vetoes).get(_find(instance.agents, agent), ())
    if _find(instance.houses, house) in vetoed:
        raise InputError(f"{agent} has a veto on {house}. Lift it under Rules first.")


def _rerank(
    instance: Instance, agent: str, house: str, put: Callable[[Ties, int, int | None], object]
) -> Instance:
    """Lift the house out of its tie, which stays even if empty, and let `put` set it down."""
    a, h = _find(instance.agents, agent), _find(instance.houses, house)
    rank = instance.rank(a, h)
    ties = [[other for other in tie if other != h] for tie in instance.preferences[a]]
    put(ties, h, None if rank is None else rank - 1)
    lists: list[Sequence[Sequence[int]]] = list(instance.preferences)
    lists[a] = [tie for tie in ties if tie]
    return instance.replace(preferences=lists)


def place(instance: Instance, agent: str, house: str, anchor: str, where: Where) -> Instance:
    """Put a house before another, after it, or into its tie."""
    rank = instance.rank(_find(instance.agents, agent), _find(instance.houses, anchor))
    if rank is None:
        return instance

    def put(ties: Ties, h: int, _: int | None) -> None:
        if where == "tie":
            ties[rank - 1].append(h)
        else:
            ties.insert(rank - 1 if where == "before" else rank, [h])

    return _rerank(instance, agent, house, put)


def nudge(instance: Instance, agent: str, house: str, step: Literal[-1, 1]) -> Instance:
    """Move a house one place up (-1) or down (1). A tied house first leaves its tie."""

    def put(ties: Ties, h: int, at: int | None) -> None:
        if at is not None:
            passed = at if ties[at] else at + step
            ties.insert(passed + 1 if step > 0 else max(passed, 0), [h])

    return _rerank(instance, agent, house, put)


def tie_up(instance: Instance, agent: str, house: str) -> Instance:
    """Tie a house with those just above it."""

    def put(ties: Ties, h: int, at: int | None) -> None:
        if at is not None:
            ties[max(at - 1, 0)].append(h)

    return _rerank(instance, agent, house, put)


def rank_last(instance: Instance, agent: str, house: str) -> Instance:
    _refuse_vetoed(instance, agent, house)
    return _rerank(instance, agent, house, lambda ties, h, _: ties.append([h]))


def unrank(instance: Instance, agent: str, house: str) -> Instance:
    return _rerank(instance, agent, house, lambda *_: None)


def add_agent(instance: Instance) -> Instance:
    agents = [*instance.agents, _unused_name(instance.agents, "a")]
    return instance.replace(agents=agents, preferences=[*instance.preferences, ()])


def add_house(instance: Instance, name: str | None = None) -> Instance:
    houses = [*instance.houses, name or _unused_name(instance.houses, "House ")]
    return instance.replace(houses=houses, capacities=[*instance.capacities, 1])


def rename(instance: Instance, kind: Kind, old: str, name: str) -> Instance:
    names = list(names_of(instance, kind))
    name = name.strip()
    if not name:
        raise InputError("A name cannot be empty.")
    if name in names and name != old:
        raise InputError(f"Another {kind} is already called “{name}”.")
    names[_find(names, old)] = name
    if kind == "group":
        pairs = zip(instance.groups, names, strict=True)
        return instance.replace(groups=[group._replace(name=new) for group, new in pairs])
    return instance.replace(**{f"{kind}s": names})


def _renumbered(index: int, gone: int) -> int:
    return index - 1 if index > gone else index


def _without_key(pairs: Iterable[tuple[int, T]], gone: int) -> dict[int, T]:
    """A rule by agent or by house, after one of those is removed."""
    return {_renumbered(key, gone): value for key, value in pairs if key != gone}


def remove_agent(instance: Instance, agent: str) -> Instance:
    gone = _find(instance.agents, agent)
    return instance.replace(
        agents=instance.agents[:gone] + instance.agents[gone + 1 :],
        preferences=instance.preferences[:gone] + instance.preferences[gone + 1 :],
        fixed=_without_key(instance.fixed, gone),
        vetoes=_without_key(instance.vetoes, gone),
        weights=_without_key(instance.weights, gone),
    )


def remove_house(instance: Instance, house: str) -> Instance:
    """Its minimum and the vetoes on it go with it, and the agents fixed there are set free."""
    gone = _find(instance.houses, house)

    def kept(houses: Sequence[int]) -> list[int]:
        return [_renumbered(h, gone) for h in houses if h != gone]

    return instance.replace(
        houses=instance.houses[:gone] + instance.houses[gone + 1 :],
        capacities=instance.capacities[:gone] + instance.capacities[gone + 1 :],
        preferences=[
            [kept(tie) for tie in ties if tie != (gone,)] for ties in instance.preferences
        ],
        groups=[(name, limit, kept(houses)) for name, limit, houses in instance.groups],
        minimums=_without_key(instance.minimums, gone),
        fixed={a: _renumbered(h, gone) for a, h in instance.fixed if h != gone},
        vetoes={a: kept(houses) for a, houses in instance.vetoes},
    )


def set_capacity(instance: Instance, house: str | None, seats: int) -> Instance:
    """Set the capacity of one house, or of every house."""
    position = None if house is None else _find(instance.houses, house)
    capacities = [seats if position in (h, None) else c for h, c in enumerate(instance.capacities)]
    return instance.replace(capacities=capacities)


def close_house(instance: Instance, house: str) -> Instance:
    """Leave a house on every list, with no seats and no minimum."""
    return set_capacity(set_minimum(instance, house, 0), house, 0)


def set_minimum(instance: Instance, house: str, least: int) -> Instance:
    minimums = dict(instance.minimums) | {_find(instance.houses, house): least}
    return instance.replace(minimums=minimums)


def remove_group(instance: Instance, group: str) -> Instance:
    """Drop a shared limit. The group's houses stay."""
    gone = position_of(instance, "group", group)
    return instance.replace(groups=instance.groups[:gone] + instance.groups[gone + 1 :])


def set_limit(instance: Instance, group: str, limit: int) -> Instance:
    groups, g = list(instance.groups), position_of(instance, "group", group)
    groups[g] = groups[g]._replace(capacity=limit)
    return instance.replace(groups=groups)


def set_group(instance: Instance, house: str, typed: str) -> Instance:
    """Move a house into the group of this name, or with no name out of any.

    A group that loses its last house goes. A new one starts with that group's limit, or else with
    the house's seats.
    """
    moved = _find(instance.houses, house)
    target = _spelt_like(names_of(instance, "group"), typed) or typed.strip()
    groups, first_limit = [], instance.capacities[moved]
    for name, limit, houses in instance.groups:
        own = [h for h in houses if h != moved] + ([moved] if name == target else [])
        if own or not houses:
            groups.append((name, limit, own))
        else:
            first_limit = limit
    if target and target not in names_of(instance, "group"):
        groups.append((target, first_limit, [moved]))
    return instance.replace(groups=groups)


def fix(instance: Instance, agent: str, house: str | None) -> Instance:
    """Settle an agent's place beforehand, or with None set it free."""
    fixed, a = dict(instance.fixed), _find(instance.agents, agent)
    fixed.pop(a, None)
    if house is not None:
        _refuse_vetoed(instance, agent, house)
        fixed[a] = _find(instance.houses, house)
    return instance.replace(fixed=fixed)


def set_weight(instance: Instance, agent: str, weight: int) -> Instance:
    weights = dict(instance.weights) | {_find(instance.agents, agent): weight}
    return instance.replace(weights=weights)


def set_veto(instance: Instance, agent: str, house: str, *, vetoed: bool) -> Instance:
    vetoes = dict(instance.vetoes)
    a, h = _find(instance.agents, agent), _find(instance.houses, house)
    others = tuple(other for other in vetoes.get(a, ()) if other != h)
    vetoes[a] = (*others, h) if vetoed else others
    return instance.replace(vetoes=vetoes)
