"""The strongest rival of a lottery, which is given by each agent's odds.

>>> from popmatch import finish
>>> instance = Instance({"a1": ["h1", "h2"], "a2": ["h1", "h2"]})
>>> finish(odds_margin_steps(instance, [{0: 0.5, 1: 0.5}, {0: 0.5, UNMATCHED: 0.5}]))
0.5

An agent's expected vote for a house is its chance of a worse one less its chance of a better. These
add up over the agents, so the strongest rival is again a heaviest matching.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from numbers import Real
from typing import Any, Final, Protocol, TypeAlias

from popmatch.base.display import Displayed
from popmatch.base.errors import MatchingError
from popmatch.base.progress import Progress, Steps, batches
from popmatch.election.cheapest import cheapest_fit
from popmatch.election.standing import NO_HOUSE, Election, election_steps, require_standing
from popmatch.flows.assignment import cheapest_assignment
from popmatch.model.instance import UNMATCHED, Instance, Matching, Preference

Chances: TypeAlias = Sequence[Mapping[int, float]]
OddsTable: TypeAlias = Mapping[str, Mapping[str | None, float] | Sequence[tuple[str | None, float]]]

TOLERANCE: Final = 1e-6
"""Odds are rounded numbers, so sums and margins are judged to within this."""

_ONE: Final = 2**52
_MANY_OFF_LIST: Final = 500
"""Each of them would cost a search through most houses, so the rival is then found in bulk."""
_NOISY_BITS: Final = 13
"""Dropping them errs by less than a fifth of `TOLERANCE`, even over 100,000 agents."""
_STAGE: Final = "looking for the strongest rival"


class HasOdds(Protocol):
    @property
    def odds(self) -> OddsTable: ...


@dataclass(frozen=True)
class OddsVerdict(Displayed):
    """What `check` returns for a table of odds."""

    popular: bool
    """Whether `margin` is below one millionth of the heaviest vote."""
    margin: float
    """The most that any matching wins by, on average over the lottery's draws."""
    rival: Matching | None
    """A matching that wins by `margin`, unless the lottery is popular."""

    def to_dict(self) -> dict[str, Any]:
        """The fields as plain data, ready for `json.dumps`."""
        return asdict(self)


def holds_odds(table: object) -> bool:
    """Whether it gives each agent chances, and not one house."""
    if not isinstance(table, Mapping):
        return False
    return bool(table) and all(isinstance(own, (Mapping, list, tuple)) for own in table.values())


def margin_tolerance(instance: Instance) -> float:
    """The margin below which odds count as unbeaten."""
    return TOLERANCE * max((weight for _, weight in instance.weights), default=1)


def odds_verdict_steps(instance: Instance, chances: Chances) -> Steps[OddsVerdict]:
    margin, rival = yield from _strongest_rival(instance, chances)
    popular = margin < margin_tolerance(instance)
    return OddsVerdict(popular, margin, None if popular else instance.name_matching(rival))


def odds_margin_steps(instance: Instance, chances: Chances) -> Steps[float]:
    """The strongest rival's expected lead. What an agent's chances leave of 1 is `UNMATCHED`."""
    return (yield from _strongest_rival(instance, chances))[0]


def _strongest_rival(instance: Instance, chances: Chances) -> Steps[tuple[float, list[int]]]:
    election, fixed = (yield from election_steps(instance)), dict(instance.fixed)
    if election.face is not None:
        require_standing(instance, election, chances, "on average, this lottery")
    needy = election.seats.needy()
    rows: dict[object, dict[int, int]] = {}
    costs = []
    for batch in batches(range(len(chances))):
        for agent in batch:
            ties, weight = election.lists[agent], election.weights[agent]
            own = {} if agent in fixed else _by_home(election, agent, chances[agent])
            key = (ties, weight, *own.items())
            if (row := rows.get(key)) is None:
                row = rows[key] = _expected_costs(ties, own, weight, needy)
            costs.append(row)
        yield Progress(_STAGE)
    if election.face is not None and election.off_list > _MANY_OFF_LIST:
        rough = [{home: cost >> _NOISY_BITS for home, cost in row.items()} for row in costs]
        fit = yield from cheapest_fit(rough, election.seats, election.face.home, _STAGE)
        rival = list(fit.face.home)
    else:
        rival = yield from cheapest_assignment(costs, election.seats, _STAGE)
    lead = -sum(row[house] for row, house in zip(costs, rival, strict=True))
    return max(lead, 0) / _ONE, election.assignment(rival)


def _by_home(election: Election, agent: int, chances: Mapping[int, float]) -> Mapping[int, float]:
    if not election.off_list:
        return chances
    merged: defaultdict[int, float] = defaultdict(float)
    for house, chance in chances.items():
        merged[election.home(agent, house)] += chance
    return merged


def _expected_costs(
    ties: Preference, chances: Mapping[int, float], weight: int, needy: set[int]
) -> dict[int, int]:
    """Expected votes against a rival, less the houses that serve it no better than none at all."""
    units = {house: round(chance * _ONE) for house, chance in chances.items()}
    may_leave = ties[-1] == NO_HOUSE
    costs = {}
    better = 0
    for tie in ties[:-1] if may_leave else ties:
        equal = sum([units.get(house, 0) for house in tie])
        for house in tie:
            costs[house] = weight * (2 * better + equal - _ONE)
        better += equal
    if not may_leave:
        return costs
    leaving = weight * better
    useful = {house: cost for house, cost in costs.items() if cost < leaving or house in needy}
    return useful | {UNMATCHED: leaving}


def index_odds(instance: Instance, table: OddsTable) -> list[dict[int, float]]:
    """Each agent's chances by index. Raises `MatchingError` if no lottery has these odds."""
    fixed = dict(instance.fixed)
    chances: list[dict[int, float]] = [{} for _ in instance.agents]
    for agent, house in fixed.items():
        chances[agent] = {house: 1.0}
    for name, entries in table.items():
        agent, _ = instance.index_pair(name, None)
        own = chances[agent] = {}
        ranked = {house for tie in instance.preferences[agent] for house in tie} | {UNMATCHED}
        for house_name, chance in _pairs(name, entries):
            _, house = instance.index_pair(name, house_name)
            what = "no house" if house == UNMATCHED else repr(house_name)
            if isinstance(chance, bool) or not isinstance(chance, Real):
                raise MatchingError(f"agent {name!r}: the chance of {what} is not a number")
            if not -TOLERANCE <= float(chance) <= 1 + TOLERANCE:
                raise MatchingError(
                    f"agent {name!r}: the chance of {what} must be from 0 to 1, not {chance}"
                )
            if house in own:
                raise MatchingError(f"agent {name!r} has two chances of {what}")
            unranked = agent not in fixed and house not in ranked and float(chance) > 0
            if unranked and (objection := instance.objection(agent, house)):
                raise MatchingError(f"agent {name!r} has a chance of {what} but {objection}")
            own[house] = float(chance)
        total = math.fsum(own.values())
        if total > 1 + TOLERANCE or (UNMATCHED in own and total < 1 - TOLERANCE):
            raise MatchingError(f"agent {name!r}: the chances add up to {total:.7g}, not to 1")
        if agent in fixed and own.get(fixed[agent], 0) < 1 - TOLERANCE:
            raise MatchingError(
                f"agent {name!r} is fixed to {instance.houses[fixed[agent]]!r} but not sure of it"
            )
    _check_loads(instance, chances)
    return chances


def _pairs(name: str, entries: Any) -> Iterable[Any]:
    pairs = list(entries.items()) if isinstance(entries, Mapping) else entries
    if not isinstance(pairs, (list, tuple)) or not all(
        isinstance(pair, (list, tuple)) and len(pair) == 2 for pair in pairs
    ):
        raise MatchingError(f"agent {name!r}: the odds must be pairs of a house and a chance")
    return pairs


def _check_loads(instance: Instance, chances: Chances) -> None:
    loads: defaultdict[int, float] = defaultdict(float)
    for own in chances:
        for house, chance in own.items():
            loads[house] += chance
    minimums = dict(instance.minimums)
    limits = [
        (f"house {name!r}", loads[house], minimums.get(house, 0), instance.capacities[house])
        for house, name in enumerate(instance.houses)
    ]
    for name, capacity, houses in instance.groups:
        limits.append((f"group {name!r}", sum(loads[house] for house in houses), 0, capacity))
    for place, load, least, most in limits:
        slack = TOLERANCE * max(1, load)
        if not least - slack <= load or load - slack > most:
            limit = f"a minimum of {least}" if load < least else f"room for {most}"
            raise MatchingError(f"{place} is given {load:.7g} agents on average but has {limit}")
