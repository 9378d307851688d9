"""Is a matching popular? Decided from the definition, by finding its strongest rival.

>>> from popmatch import Instance
>>> instance = Instance({"a1": ["h1", "h2"], "a2": ["h2", "h1"]})
>>> verdict = check(instance, {"a1": "h2", "a2": "h1"})
>>> verdict.popular, verdict.margin, verdict.rival
(False, 2, {'a1': 'h1', 'a2': 'h2'})
>>> verdict.votes[0]
Vote(agent='a1', house='h2', rival_house='h1', prefers='rival', weight=1)

Weigh each pair of an agent and a house by the agent's vote for it: +1, 0 or −1. A matching's weight
is then its margin over the given one, so the heaviest matching is the strongest rival.
Rivals keep the instance's rules, so fixed agents never vote. A weight multiplies its agent's vote.
"""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Literal, TypeAlias, overload

from popmatch.allocation.expectation import (
    HasOdds,
    OddsTable,
    OddsVerdict,
    holds_odds,
    index_odds,
    odds_verdict_steps,
)
from popmatch.base.display import Displayed
from popmatch.base.errors import MatchingError
from popmatch.base.progress import Progress, Steps, batches, finish, paced
from popmatch.election.cheapest import cheapest_fit
from popmatch.election.standing import NO_HOUSE, Election, election_steps, require_standing
from popmatch.flows.assignment import cheapest_assignment, priced_assignment
from popmatch.flows.auction import auction
from popmatch.flows.seats import Seats
from popmatch.model.instance import UNMATCHED, Instance, Matching, Preference

Side: TypeAlias = Literal["rival", "matching", "neither"]

_SIDES: dict[int, Side] = {-1: "rival", 0: "neither", 1: "matching"}
"""By the sign of the cost of the agent's house in the rival."""
_STAGE = "looking for the strongest rival"


@dataclass(frozen=True)
class Vote:
    """How an agent whose house would change votes between the matching and its rival."""

    agent: str
    house: str | None
    rival_house: str | None
    prefers: Side
    weight: int = 1
    """How many times the vote counts."""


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
        """The fields as plain data, ready for `json.dumps`. A weight of 1 is left out."""
        fields = asdict(self)
        for vote in fields["votes"]:
            if vote["weight"] == 1:
                del vote["weight"]
        return fields


@overload
def check(instance: Instance, matching: Mapping[str, str | None]) -> Verdict: ...
@overload
def check(instance: Instance, matching: OddsTable | HasOdds) -> OddsVerdict: ...
def check(instance: Instance, matching: Any) -> Verdict | OddsVerdict:
    """Hold a matching, or odds, against every matching that keeps the rules."""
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
    if holds_odds(matching):
        return paced(odds_verdict_steps(instance, index_odds(instance, matching)))
    return paced(_verdict(instance, instance.index_matching(matching)))


def _verdict(instance: Instance, assignment: Sequence[int]) -> Steps[Verdict]:
    election = yield from election_steps(instance)
    if election.face is not None:
        require_standing(instance, election, [{h: 1} for h in assignment], "this matching")
    homes = election.homes(assignment)
    costs = yield from _vote_costs(election, homes)
    strongest = yield from _strongest_with_fewest_moves(instance, election, costs, homes)
    if (margin := _lead(costs, strongest)) == 0:
        return Verdict(popular=True, margin=0, rival=None, votes=())

    sides = [_SIDES[costs[a][home] // election.weights[a]] for a, home in enumerate(strongest)]
    if election.face is None:
        losers = [a for a, home in enumerate(strongest) if home == UNMATCHED != homes[a]]
        _rehouse(instance, strongest, losers)
    rival = election.assignment(strongest, like=assignment)
    votes = tuple(
        Vote(
            agent=instance.agents[agent],
            house=instance.house_name(assignment[agent]),
            rival_house=instance.house_name(rival[agent]),
            prefers=sides[agent],
            weight=election.weights[agent],
        )
        for agent in range(len(rival))
        if rival[agent] != assignment[agent]
    )
    return Verdict(popular=False, margin=margin, rival=instance.name_matching(rival), votes=votes)


def _strongest_with_fewest_moves(
    instance: Instance, election: Election, costs: Sequence[dict[int, int]], homes: Sequence[int]
) -> Steps[list[int]]:
    if election.face is not None:
        strongest = (yield from cheapest_fit(costs, election.seats, homes, _STAGE)).face
        moves = [
            {home: int(home != own) for home in options}
            for options, own in zip(strongest.options, homes, strict=True)
        ]
        fit = yield from cheapest_fit(moves, strongest.seats, homes, _STAGE)
        return list(fit.face.home)
    # One vote outweighs all moves together, so moves only break ties between the strongest rivals.
    vote = len(homes) + 1
    scaled = []
    for batch in batches(range(len(homes))):
        scaled += [
            {house: vote * cost + (house != homes[a]) for house, cost in costs[a].items()}
            for a in batch
        ]
        yield Progress(_STAGE)
    if instance.has_rules:
        return (yield from cheapest_assignment(scaled, election.seats, _STAGE))
    return (yield from auction(scaled, instance.capacities, _STAGE))


def priced_margin_steps(
    instance: Instance, assignment: Sequence[int]
) -> Steps[tuple[int, list[int]]]:
    """The margin of an assignment that stands, and prices in votes that prove it the most."""
    election = yield from election_steps(instance)
    homes = election.homes(assignment)
    costs = yield from _vote_costs(election, homes)
    if election.face is not None:
        fit = yield from cheapest_fit(costs, election.seats, homes, _STAGE)
        prices = [fit.levels[UNMATCHED] - level for level in fit.levels]
        return _lead(costs, fit.face.home), prices
    rival, prices = yield from priced_assignment(costs, election.seats, _STAGE)
    return _lead(costs, rival), prices


def _lead(costs: Sequence[Mapping[int, int]], rival: Sequence[int]) -> int:
    return -sum(options[house] for options, house in zip(costs, rival, strict=True))


def _vote_costs(election: Election, homes: Sequence[int]) -> Steps[list[dict[int, int]]]:
    lists, weights, needy = election.lists, election.weights, election.seats.needy()
    costs = []
    for batch in batches(range(len(homes))):
        costs += [_agent_costs(lists[a], homes[a], weights[a], needy) for a in batch]
        yield Progress(_STAGE)
    return costs


def _agent_costs(ties: Preference, own: int, weight: int, needy: set[int]) -> dict[int, int]:
    """Votes against a rival. No house at all loses the same vote as a worse house, so an agent who
    may be left out is offered those only where a minimum may need it."""
    costs = {own: 0}
    for tie in ties:
        if own in tie:
            for house in tie:
                costs[house] = 0
            break
        for house in tie:
            costs[house] = -weight
    may_leave = ties[-1] == NO_HOUSE
    if may_leave:
        costs.setdefault(UNMATCHED, weight)
    if needy or not may_leave:
        for tie in ties:
            for house in tie:
                if house in needy or not may_leave:
                    costs.setdefault(house, weight)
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
