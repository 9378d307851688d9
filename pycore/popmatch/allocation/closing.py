"""Choose the houses that run, so that each has its minimum or nobody.

>>> from popmatch import finish
>>> lists = {"a1": ["h1", "h2"], "a2": ["h2", "h1"], "a3": ["h2"]}
>>> instance = Instance(lists, {"h1": 3, "h2": 3}, minimums={"h1": 2, "h2": 2})
>>> running = finish(close_short_steps(instance))
>>> running.closed, running.capacities
((0,), (0, 3))

The aim is the most agents placed, and then the most first choices. That is NP-hard, so this is a
search with no guarantee. It closes the emptiest house that is short until none is, and then opens
and closes up to two each at a time, while that helps and a fixed budget lasts.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Final

from popmatch.allocation.trial_seating import STAGE, TrialSeating
from popmatch.base.progress import Progress, Steps, paced, relay
from popmatch.election.minimums import MinimumsError, shortfall_steps
from popmatch.model.instance import Instance
from popmatch.reduction.cache import per_instance

_BUDGET: Final = 1_000_000
"""Options read, over all trials: a budget of work, so that every machine has one result."""
_CHANGES: Final = ((1, 0), (0, 1), (1, 1), (2, 1), (1, 2), (2, 2))
"""How many houses a trial opens and closes, in the order in which they are tried."""


def close_short_steps(instance: Instance) -> Steps[Instance]:
    """The instance with no seats and no minimum in the houses that close.

    A house with a fixed place stays open. Raises `MinimumsError` if that alone is too much.
    """
    return paced(_running(instance))


def _running(instance: Instance) -> Steps[Instance]:
    yield Progress(STAGE)
    closed = yield from _to_close(instance)
    return _without(instance, closed) if closed else instance


def _without(instance: Instance, closed: frozenset[int]) -> Instance:
    return instance.replace(
        capacities=[0 if h in closed else seats for h, seats in enumerate(instance.capacities)],
        minimums=[(house, least) for house, least in instance.minimums if house not in closed],
        closed=closed.union(instance.closed),
    )


@per_instance
def _to_close(instance: Instance) -> Steps[frozenset[int]]:
    promised = {house for _, house in instance.fixed}
    optional = frozenset(house for house, _ in instance.minimums if house not in promised)
    if shortfalls := (yield from shortfall_steps(_without(instance, optional))):
        raise MinimumsError(
            f"{shortfalls[0].describe()}, and a house with a fixed place cannot close. Lower a "
            "minimum, or take the fixed place back",
            shortfalls,
        )
    if not optional:
        return optional
    ordered = _in_order_of_names(instance)
    numbers = {name: house for house, name in enumerate(instance.houses)}
    choices = [house for house, name in enumerate(ordered.houses) if numbers[name] in optional]
    seating = TrialSeating(ordered, choices)

    def measured(_: Progress) -> Progress:
        return Progress(STAGE, min(1.0, seating.work / _BUDGET))

    yield from relay(_search(seating, choices), measured)
    return frozenset(numbers[ordered.houses[house]] for house in seating.closed)


def _in_order_of_names(instance: Instance) -> Instance:
    """Houses and groups by name, and agents by what they ask, so that no order of rows shows."""
    houses = sorted(range(len(instance.houses)), key=instance.houses.__getitem__)
    position = {house: place for place, house in enumerate(houses)}

    def moved(some: Sequence[int]) -> tuple[int, ...]:
        return tuple(sorted([position[house] for house in some]))

    fixed, vetoes = dict(instance.fixed), dict(instance.vetoes)
    wishes = sorted(
        (
            tuple(map(moved, ties)),
            moved(vetoes.get(agent, ())),
            moved([fixed[agent]] if agent in fixed else []),
        )
        for agent, ties in enumerate(instance.preferences)
    )
    return Instance.from_indices(
        agents=instance.agents,
        houses=[instance.houses[house] for house in houses],
        capacities=[instance.capacities[house] for house in houses],
        preferences=[ties for ties, _, _ in wishes],
        groups=sorted((name, limit, moved(own)) for name, limit, own in instance.groups),
        minimums={position[house]: least for house, least in instance.minimums},
        fixed={agent: house[0] for agent, (_, _, house) in enumerate(wishes) if house},
        place=instance.place,
        vetoes={agent: vetoed for agent, (_, vetoed, _) in enumerate(wishes)},
    )


def _search(seating: TrialSeating, choices: Sequence[int]) -> Steps[None]:
    yield from seating.close_the_emptiest()
    size = 0
    while size < len(_CHANGES) and seating.work < _BUDGET:
        improved = False
        for opening, closing in _changes(seating, choices, *_CHANGES[size]):
            if seating.work >= _BUDGET:
                break
            improved |= yield from seating.try_change(opening, closing)
        if improved:
            yield from seating.seat_afresh()
        size = 0 if improved else size + 1


def _changes(
    seating: TrialSeating, choices: Sequence[int], opened: int, closed: int
) -> Iterator[tuple[tuple[int, ...], tuple[int, ...]]]:
    """The likeliest first: houses that many put first open, and those that few do close."""
    by_demand = sorted(choices, key=seating.first_choices.__getitem__)
    shut = [house for house in reversed(by_demand) if house in seating.closed]
    running = [house for house in by_demand if house not in seating.closed]
    for opening in combinations(shut, opened):
        for closing in combinations(running, closed):
            if seating.closed.issuperset(opening) and seating.closed.isdisjoint(closing):
                yield opening, closing
