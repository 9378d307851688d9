"""Is a matching popular? Decided from the definition, by finding its strongest rival.

>>> from popmatch import Instance
>>> instance = Instance({"a1": ["h1", "h2"], "a2": ["h2", "h1"]})
>>> verdict = check(instance, {"a1": "h2", "a2": "h1"})
>>> verdict.popular, verdict.margin, verdict.rival
(False, 2, {'a1': 'h1', 'a2': 'h2'})
>>> verdict.votes[0]
Vote(agent='a1', house='h2', rival_house='h1', prefers='rival')

Weigh each pair of an agent and a house by the agent's vote for it: +1, 0 or −1. A matching's weight
is then its margin over the given one, so the heaviest matching is the strongest rival.
Rivals keep the instance's rules, so fixed agents never vote.
"""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Literal, TypeAlias, overload

from popmatch.allocation.assignment import cheapest_assignment, priced_assignment
from popmatch.allocation.auction import auction
from popmatch.allocation.expectation import (
    HasOdds,
    OddsTable,
    OddsVerdict,
    index_odds,
    odds_verdict_steps,
)
from popmatch.allocation.seats import Seats
from popmatch.base.display import Displayed
from popmatch.base.errors import MatchingError
from popmatch.base.progress import Progress, Steps, batches, finish, paced
from popmatch.model.instance import UNMATCHED, Instance, Matching, Preference

Side: TypeAlias = Literal["rival", "matching", "neither"]

_SIDES: dict[int, Side] = {-1: "rival", 0: "neither", 1: "matching"}
"""By the cost of the agent's house in the rival."""
_STAGE = "looking for the strongest rival"


@dataclass(frozen=True)
class Vote:
    """How an agent whose house would change votes between the matching and its rival."""

    agent: str
    house: str | None
    rival_house: str | None
    prefers: Side


@dataclass(frozen=True)
class Verdict(Displayed):
    """What `check` returns."""

    popular: bool
    margin: int
    """The most that any matching wins by: its votes minus those against it. 0 when popular."""
    rival: Matching | None
    """Of the matchings that win by `margin`, one that moves the fewest agents."""
    votes: tuple[Vote, ...]
    """Agents that are not listed keep their house and abstain."""

    def to_dict(self) -> dict[str, Any]:
        """The fields as plain data, ready for `json.dumps`."""
        return asdict(self)


@overload
def check(instance: Instance, matching: Mapping[str, str | None]) -> Verdict: ...
@overload
def check(instance: Instance, matching: OddsTable | HasOdds) -> OddsVerdict: ...
def check(instance: Instance, matching: Any) -> Verdict | OddsVerdict:
    """Hold `matching` against every matching that keeps the rules.

    Agents that it leaves out are unmatched, or in their fixed place. It may also be a lottery: what
    `odds` returns, or a mapping of each agent to its houses and their chances.

    Raises `MatchingError`, naming the agent, house or group, if it is infeasible or breaks a rule.
    """
    verdict: Verdict | OddsVerdict = finish(check_steps(instance, matching))
    return verdict


@overload
def check_steps(instance: Instance, matching: Mapping[str, str | None]) -> Steps[Verdict]: ...
@overload
def check_steps(instance: Instance, matching: OddsTable | HasOdds) -> Steps[OddsVerdict]: ...
def check_steps(instance: Instance, matching: Any) -> Steps[Verdict | OddsVerdict]:
    """`check`, as progress snapshots."""
    if isinstance(getattr(matching, "odds", None), Mapping):
        if instance.agents and not matching.odds:
            raise MatchingError(
                "these odds are empty, as no matching is popular: try the mixed lottery"
            )
        return paced(odds_verdict_steps(instance, index_odds(instance, matching.odds)))
    if isinstance(matching, Mapping) and _holds_odds(matching):
        return paced(odds_verdict_steps(instance, index_odds(instance, matching)))
    return paced(_verdict(instance, instance.index_matching(matching)))


def _holds_odds(table: Mapping[str, object]) -> bool:
    return bool(table) and all(isinstance(own, (Mapping, list, tuple)) for own in table.values())


def _verdict(instance: Instance, whole: Sequence[int]) -> Steps[Verdict]:
    assignment = _without_fixed(instance, whole)
    costs = yield from _vote_costs(instance, assignment)
    # One vote outweighs all moves together, so moves only break ties between the strongest rivals.
    vote = len(assignment) + 1
    scaled = []
    for batch in batches(range(len(assignment))):
        scaled += [
            {house: vote * cost + (house != assignment[a]) for house, cost in costs[a].items()}
            for a in batch
        ]
        yield Progress(_STAGE)
    if instance.has_rules:
        rival = yield from cheapest_assignment(scaled, Seats.left_in(instance), _STAGE)
    else:
        rival = yield from auction(scaled, instance.capacities, _STAGE)
    if (margin := _lead(costs, rival)) == 0:
        return Verdict(popular=True, margin=0, rival=None, votes=())

    moved = {a: _SIDES[costs[a][house]] for a, house in enumerate(rival) if house != assignment[a]}
    _rehouse(instance, rival, [a for a in moved if rival[a] == UNMATCHED])
    name = instance.house_name
    votes = tuple(
        Vote(instance.agents[a], name(assignment[a]), name(rival[a]), side)
        for a, side in moved.items()
    )
    return Verdict(False, margin, instance.name_matching(instance.with_fixed(rival)), votes)


def priced_margin_steps(
    instance: Instance, assignment: Sequence[int]
) -> Steps[tuple[int, list[int]]]:
    """The margin, and a price in votes for each house that proves no rival does better."""
    costs = yield from _vote_costs(instance, _without_fixed(instance, assignment))
    rival, prices = yield from priced_assignment(costs, Seats.left_in(instance), _STAGE)
    return _lead(costs, rival), prices


def _without_fixed(instance: Instance, assignment: Sequence[int]) -> list[int]:
    free = list(assignment)
    for agent, _ in instance.fixed:
        free[agent] = UNMATCHED
    return free


def _lead(costs: Sequence[Mapping[int, int]], rival: Sequence[int]) -> int:
    return -sum(options[house] for options, house in zip(costs, rival, strict=True))


def _vote_costs(instance: Instance, assignment: Sequence[int]) -> Steps[list[dict[int, int]]]:
    lists, minimums = instance.remainder.preferences, instance.remainder.minimums
    floored = {house for house, least in enumerate(minimums) if least}
    costs = []
    for batch in batches(range(len(assignment))):
        costs += [_agent_costs(lists[a], assignment[a], floored) for a in batch]
        yield Progress(_STAGE)
    return costs


def _agent_costs(ties: Preference, own: int, floored: set[int]) -> dict[int, int]:
    """Votes against a rival. No house at all loses the same one vote as a worse house, so those
    are left out unless they have a minimum to meet."""
    costs = {own: 0}
    for tie in ties:
        if own in tie:
            for house in tie:
                costs[house] = 0
            costs[UNMATCHED] = 1
            break
        for house in tie:
            costs[house] = -1
    if floored:
        costs |= {
            house: 1 for tie in ties for house in tie if house in floored and house not in costs
        }
    return costs


def _rehouse(instance: Instance, rival: list[int], losers: Sequence[int]) -> None:
    """Give those who lost their house the best seat that is left. It cannot change their vote."""
    seats = Seats.left_in(instance)
    room = list(seats.capacities)
    for house in rival:
        for node in seats.path(house):
            room[node] -= 1
    for agent in losers:
        ranked = (house for tie in instance.preferences[agent] for house in tie)
        rival[agent] = next((h for h in ranked if all(room[n] for n in seats.path(h))), UNMATCHED)
        for node in seats.path(rival[agent]):
            room[node] -= 1
