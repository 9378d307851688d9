"""A search for a matching that loses by little. Finding the least margin is NP-hard.

>>> from popmatch import finish
>>> instance = Instance({agent: ["h1", "h2", "h3"] for agent in ("a1", "a2", "a3")})
>>> finish(low_margin_steps(instance, [[UNMATCHED] * 3]))[0]
1

Put a price in votes on each house. An agent's *regret* is the most that it can gain by voting for a
rival's house, less that house's price. By duality a matching's margin is the least, over all
prices, of the agents' regrets plus the price of all seats. So the search takes turns: the best
prices for a matching, then the matching of least regret at those prices. No turn raises the margin.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from typing import Final, NamedTuple

from popmatch.allocation.measures import placed_in
from popmatch.allocation.verdict import priced_margin_steps
from popmatch.base.errors import CostError
from popmatch.base.progress import Progress, Steps, batches, relay
from popmatch.comparison.rounds import STAGE, rounds_steps
from popmatch.election.standing import election_steps
from popmatch.flows.assignment import cheapest_assignment
from popmatch.lottery.mixed import draw_from, mixed_chances
from popmatch.model.instance import UNMATCHED, Instance, Preference

_DRAWS: Final = 4
_DRAWS_MEMORY: Final = 128
_DRAWS_HOUSES: Final = 700
_DRAWS_WORK: Final = 1_000_000
"""Past so many houses, or so much work, the mixed lottery takes too long."""
_ENTRY_WORK: Final = 4
"""A list's work is the square of its number of ties, and this for each house in them."""
_TURNS_WORK: Final = 400_000
"""List entries, over all turns. A budget of work, not of time, gives every machine one result."""
_AGENTS_PER_READING: Final = 2000
"""A turn's searches grow longer with the agents: count its lists again for each so many."""
_FEWEST_TURNS: Final = 3


class _Point(NamedTuple):
    margin: int
    unplaced: int
    assignment: list[int]
    prices: list[int]


def low_margin_steps(
    instance: Instance, known: Sequence[list[int]]
) -> Steps[tuple[int, list[int]]]:
    """A margin and its assignment, no worse than any `known` one. None may be popular."""
    return relay(_search(instance, known), lambda _: Progress(STAGE))


def _search(instance: Instance, known: Sequence[list[int]]) -> Steps[tuple[int, list[int]]]:
    starts = [*known, *(yield from _draws(instance))]
    if instance.place == "any":
        loads = Counter(rounds := (yield from rounds_steps(instance)))
        if all(loads[house] >= least for house, least in instance.minimums):
            starts.append(rounds)
    points = []
    for start in dict.fromkeys(map(tuple, starts)):
        points.append((yield from _judged(instance, list(start))))
    points.sort()
    size = sum(5 + sum(map(len, ties)) for ties in instance.preferences)
    size *= 1 + len(instance.agents) // _AGENTS_PER_READING
    best, turns = points[0], max(_FEWEST_TURNS, _TURNS_WORK // size)
    for point in points:
        while turns and best.margin > 1:
            turns -= 1
            turned = yield from _turn(instance, point.prices)
            if (turned.margin, turned.unplaced) >= (point.margin, point.unplaced):
                break
            point, best = turned, min(best, turned)
    return best.margin, best.assignment


def _draws(instance: Instance) -> Steps[list[list[int]]]:
    lists = set(instance.preferences)
    work = sum(len(ties) ** 2 + _ENTRY_WORK * sum(map(len, ties)) for ties in lists)
    if len(instance.houses) > _DRAWS_HOUSES or work > _DRAWS_WORK:
        return []
    try:
        chances = yield from mixed_chances(instance, _DRAWS_MEMORY)
    except CostError:
        return []
    return (yield from draw_from(instance, chances, _DRAWS, 0))


def _judged(instance: Instance, assignment: list[int]) -> Steps[_Point]:
    margin, prices = yield from priced_margin_steps(instance, assignment)
    return _Point(margin, len(assignment) - placed_in(assignment), assignment, prices)


def _turn(instance: Instance, prices: Sequence[int]) -> Steps[_Point]:
    """Of the matchings of least regret, one of the largest."""
    election = yield from election_steps(instance)
    voters = list(zip(election.lists, election.weights, strict=True))
    rows: dict[tuple[Preference, int], dict[int, int]] = {}
    for batch in batches(voters):
        for ties, weight in batch:
            if (ties, weight) not in rows:
                rows[ties, weight] = _regrets(ties, weight, prices, vote=len(voters) + 1)
        yield Progress(STAGE)
    found = yield from cheapest_assignment([rows[voter] for voter in voters], election.seats, STAGE)
    return (yield from _judged(instance, election.assignment(found)))


def _regrets(ties: Preference, weight: int, prices: Sequence[int], vote: int) -> dict[int, int]:
    """The agent's regret in each home, times `vote`, and 1 more for having no house."""
    gains = [-min([prices[house] for house in tie]) for tie in ties]
    # A house that is no better costs a vote, so an agent's own tie can stand among the worse ones.
    worse = list(accumulate(reversed(gains), max))[::-1]
    regrets = {}
    better = gains[0] - weight
    for tie, gain, later in zip(ties, gains, worse, strict=True):
        for house in tie:
            regret = max(better + weight, gain, later - weight)
            regrets[house] = vote * regret + (house == UNMATCHED)
        better = max(better, gain)
    return regrets
