"""The best matching by an objective, among the popular ones or all, as a cheapest assignment.

>>> from popmatch.base.progress import finish
>>> from popmatch.reduction import reduce
>>> instance = Instance({"a1": ["h1", "h3", "h2"], "a2": ["h1", "h2"], "a3": ["h3"]})
>>> finish(optimum_steps(instance, reduce(instance), "min-cost"))
[0, 2, 1]
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate
from operator import mul
from typing import Final, Literal, TypeAlias, get_args

from popmatch.base.progress import Progress, Steps, batches
from popmatch.election.cheapest import cheapest_fit
from popmatch.election.face import Face, pruned
from popmatch.election.standing import election_steps
from popmatch.flows.assignment import cheapest_assignment
from popmatch.flows.auction import auction
from popmatch.flows.seats import Seats
from popmatch.model.instance import UNMATCHED, Instance, Preference
from popmatch.reduction import Component, Reduced, SharedLimit

Objective: TypeAlias = Literal["size", "rank-maximal", "fair", "min-cost", "balanced"]
Aim: TypeAlias = Literal["rank-maximal", "greedy", "fair", "min-cost"]
"""Ways to compare profiles. All but the first put the number of agents placed before all else."""

OBJECTIVES: Final[tuple[Objective, ...]] = get_args(Objective)

_STAGE = "optimising"
_NO_RANK = 0


def optimum_steps(instance: Instance, reduced: Reduced, objective: Objective) -> Steps[list[int]]:
    assignment = list(reduced.assignment)
    if objective == "size":
        return assignment
    if objective == "balanced":
        seats = _seats(instance.capacities, reduced.must_fill, reduced.groups)
        return (yield from _balanced(instance, reduced.allowed, seats))
    for part in reduced.components:
        ranks: list[list[int]] = []
        for batch in batches(range(len(part.agents))):
            ranks += [_option_ranks(instance, part, agent) for agent in batch]
            yield Progress(_STAGE)
        weights = _weights(objective, Counter(rank for row in ranks for rank in set(row)))
        # A seat in a house that must be full is worth more than all ranks together.
        bonus = len(part.agents) * max(weights.values()) + 1
        bonuses = [bonus * full for full in part.full] + [0]
        costs = [
            {house: weights[rank] - bonuses[house] for house, rank in zip(houses, row, strict=True)}
            for houses, row in zip(part.options, ranks, strict=True)
        ]
        if part.groups:
            steps = cheapest_assignment(costs, _seats(part.capacities, (), part.groups), _STAGE)
        else:
            steps = auction(costs, part.capacities, _STAGE)
        part.write((yield from steps), assignment)
    return assignment


def face_optimum_steps(
    instance: Instance, face: Face, aim: Objective | Aim, stage: str = _STAGE
) -> Steps[list[int]]:
    """The best of a face's assignments, as homes. All must have as many agents off their lists.

    The best by each criterion form a smaller face, in which the next criterion decides.
    """
    if aim == "balanced":
        return (yield from _balanced(instance, face.options, face.seats))
    ranks = [
        _home_ranks(ties, homes)
        for ties, homes in zip(instance.preferences, face.options, strict=True)
    ]
    in_question = sorted({rank for own in ranks if len(own) > 1 for rank in own.values()})
    for criterion in _criteria(aim, in_question):
        costs = [
            {home: criterion.get(own[home], 0) for home in homes}
            for own, homes in zip(ranks, face.options, strict=True)
        ]
        yield Progress(stage)
        if any(min(row.values()) < max(row.values()) for row in costs if len(row) > 1):
            face = pruned((yield from cheapest_fit(costs, face.seats, face.home, stage)).face)
    return list(face.home)


def _home_ranks(ties: Preference, homes: Sequence[int]) -> dict[int, int]:
    rank = _ranks(ties) if len(homes) > 1 else {}
    return {home: rank.get(home, _NO_RANK) for home in homes}


def _criteria(aim: Objective | Aim, ranks: Sequence[int]) -> Iterator[dict[int, int]]:
    """The cost of each rank by each criterion, the foremost first. Other ranks cost nothing."""
    if aim != "rank-maximal":
        yield {_NO_RANK: 1}
    listed = [rank for rank in ranks if rank != _NO_RANK]
    if aim in ("rank-maximal", "greedy"):
        yield from ({rank: -1} for rank in listed)
    elif aim == "fair":
        yield from ({rank: 1} for rank in reversed(listed))
    elif aim == "min-cost":
        yield {rank: rank for rank in listed}


def best_overall_steps(instance: Instance, aim: Aim, stage: str) -> Steps[list[int]]:
    """The best of all the matchings that keep the rules, popular or not. There must be one."""
    election = yield from election_steps(instance)
    if election.face is not None:
        homes = yield from face_optimum_steps(instance, election.face, aim, stage)
    else:
        costs = yield from _rank_costs(instance, aim, stage)
        homes = yield from cheapest_assignment(costs, election.seats, stage)
    return election.assignment(homes)


def _rank_costs(instance: Instance, aim: Aim, stage: str) -> Steps[list[dict[int, int]]]:
    """What each house on its list costs an agent, and having none. Equal lists share a row."""
    fixed = dict(instance.fixed)
    lists = [() if agent in fixed else ties for agent, ties in enumerate(instance.preferences)]
    lengths = Counter(map(len, lists))
    claims, longer = Counter({_NO_RANK: len(lists)}), 0
    for rank in range(max(lengths, default=0), 0, -1):
        claims[rank] = longer = longer + lengths[rank]
    weights = _weights(aim, claims)
    rows: dict[Preference, dict[int, int]] = {}
    costs = []
    for batch in batches(lists):
        for ties in batch:
            if (row := rows.get(ties)) is None:
                row = rows[ties] = {h: weights[r] for r, tie in enumerate(ties, 1) for h in tie}
                row[UNMATCHED] = weights[_NO_RANK]
            costs.append(row)
        yield Progress(stage)
    return costs


def _balanced(
    instance: Instance, options: Sequence[Sequence[int]], seats: Seats
) -> Steps[list[int]]:
    """The fewest unmatched, then the least sum of squared loads, then the least sum of ranks.

    Houses with room for all count too, so this does not split into components.
    """
    agents = len(instance.agents)
    crowding = sum(map(len, instance.preferences)) + 1
    unmatched = crowding * (agents + 1) ** 2
    costs = []
    for batch in batches(range(agents)):
        for agent in batch:
            rank = _ranks(instance.preferences[agent])
            costs.append(
                {h: unmatched if h == UNMATCHED else rank.get(h, 0) for h in options[agent]}
            )
        yield Progress(_STAGE)
    return (yield from cheapest_assignment(costs, seats, _STAGE, crowding=crowding))


def _seats(capacities: Sequence[int], full: Sequence[bool], groups: Sequence[SharedLimit]) -> Seats:
    seats = Seats(capacities, list(map(mul, capacities, full)))
    for group in groups:
        seats.add_group(group.houses, group.capacity, group.capacity * group.full)
    return seats


def _ranks(ties: Preference) -> dict[int, int]:
    rank = {house: position for position, tie in enumerate(ties, 1) for house in tie}
    rank[UNMATCHED] = _NO_RANK
    return rank


def _option_ranks(instance: Instance, part: Component, agent: int) -> list[int]:
    rank = _ranks(instance.preferences[part.agents[agent]])
    return [rank[part.outer(house)] for house in part.options[agent]]


def _weights(aim: Aim, claims: Counter[int]) -> dict[int, int]:
    """The cost, at least 0, of each rank and of no house, given how many agents can have it."""
    ranks = sorted(claims.keys() - {_NO_RANK})
    if aim == "min-cost":
        return {rank: rank for rank in ranks} | {_NO_RANK: claims.total() * max(ranks, default=0)}
    # Like the places of a number, each weight is above all that the lesser ones can add up to.
    rising = [*(ranks if aim == "fair" else reversed(ranks)), _NO_RANK]
    places = accumulate((claims[rank] + 1 for rank in rising), mul, initial=1)
    weights = dict(zip(rising, places, strict=False))
    if aim == "fair":
        return weights
    most = weights[_NO_RANK]
    unmatched = 2 * most if aim == "greedy" else most
    return {rank: most - weights[rank] for rank in ranks} | {_NO_RANK: unmatched}
