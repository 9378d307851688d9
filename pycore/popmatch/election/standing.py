"""The matchings that stand in the vote, as each agent's options and the limits of the houses.

>>> from popmatch.base.progress import finish
>>> lists = {"a1": ["h1", "h2"], "a2": ["h1"]}
>>> finish(election_steps(Instance(lists))).lists
[((0,), (1,), (-1,)), ((0,), (-1,))]
>>> finish(election_steps(Instance(lists, place="most"))).lists
[((1,),), ((0,),)]

Under ``most`` and ``all``, those that stand are the cheapest assignments, where it costs something
to be off one's list and far more to have no house. The prices of one of them say which options the
others may use, and which houses and groups must be full or at their minimum.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Final

from popmatch.base.errors import MatchingError
from popmatch.base.progress import Progress, Steps, batches
from popmatch.election.cheapest import cheapest_fit
from popmatch.election.face import Face, pruned
from popmatch.election.minimums import require_minimums
from popmatch.flows.hub import deal
from popmatch.flows.seats import Seats
from popmatch.model.instance import UNMATCHED, Instance, Preference
from popmatch.model.remainder import within
from popmatch.model.rules import Pairs
from popmatch.reduction.cache import per_instance

NO_HOUSE: Final = (UNMATCHED,)
"""The last tie of an agent who may be left out."""

_STAGE: Final = "finding the most who can be placed"
_ROUNDING: Final = 1e-6
"""By so much, a lottery's expected number of agents may fall short of a whole one."""


@dataclass(frozen=True)
class Election:
    """A *home* is a house, the hub or `UNMATCHED`, and a fixed agent's is always `UNMATCHED`."""

    lists: Sequence[Preference]
    """Each agent's ties of homes, best first."""
    weights: Sequence[int]
    seats: Seats
    fixed: Pairs
    face: Face | None = None
    """Under ``most`` and ``all``, the same matchings with one of them to start from."""
    placed: int = 0
    """With a `face`, how many agents each of them places, and how many of those `off_list`."""
    off_list: int = 0

    @cached_property
    def heaviest(self) -> int:
        return max(self.weights, default=1)

    def homes(self, assignment: Sequence[int]) -> list[int]:
        """Each agent's home under an assignment that stands."""
        homes = list(assignment)
        if self.off_list:
            homes = [self.home(agent, house) for agent, house in enumerate(assignment)]
        for agent, _ in self.fixed:
            homes[agent] = UNMATCHED
        return homes

    def home(self, agent: int, house: int) -> int:
        if self.face is None or house == UNMATCHED:
            return house
        options = self.face.options[agent]
        return self.seats.hub if house not in options and self.seats.hub in options else house

    def assignment(
        self, homes: Sequence[int], *, seats: Seats | None = None, like: Sequence[int] = ()
    ) -> list[int]:
        """Those in the hub get their houses within `seats`, and as in `like` if they can."""
        assignment = deal(seats or self.seats, homes, like) if self.off_list else list(homes)
        for agent, house in self.fixed:
            assignment[agent] = house
        return assignment


@per_instance
def election_steps(instance: Instance) -> Steps[Election]:
    """Under ``most`` and ``all``, raises `MinimumsError` if no matching stands."""
    weights = [1] * len(instance.agents)
    for agent, weight in instance.weights:
        weights[agent] = weight
    seats = Seats.left_in(instance)
    if instance.place == "any":
        lists = [(*ties, NO_HOUSE) for ties in instance.remainder.preferences]
        return Election(lists, weights, seats, instance.fixed)

    yield from require_minimums(instance)
    lists, costs = yield from _lists_and_costs(instance, seats)
    fit = yield from cheapest_fit(costs, seats, [UNMATCHED] * len(costs), _STAGE)
    face = pruned(fit.face)
    kept = []
    for batch in batches(range(len(lists))):
        kept += [within(lists[agent], set(face.options[agent])) for agent in batch]
        yield Progress(_STAGE)
    housed = [(agent, home) for agent, home in enumerate(face.home) if home != UNMATCHED]
    return Election(
        lists=kept,
        weights=weights,
        seats=face.seats,
        fixed=instance.fixed,
        face=face,
        placed=len(housed) + len(instance.fixed),
        off_list=sum(costs[agent][home] for agent, home in housed),
    )


def _lists_and_costs(
    instance: Instance, seats: Seats
) -> Steps[tuple[list[Preference], list[dict[int, int]]]]:
    """Being off the list costs 1, and having no house more than all of that together."""
    left_out = len(instance.agents) + 1
    fixed, vetoes = dict(instance.fixed), dict(instance.vetoes)
    shared: dict[object, dict[int, int]] = {}
    lists, costs = [], []
    for batch in batches(range(len(instance.agents))):
        for agent in batch:
            ties = instance.remainder.preferences[agent]
            others = () if agent in fixed else off_list_homes(ties, vetoes.get(agent, ()), seats)
            lists.append((*ties, others, NO_HOUSE))
            if (ties, others) not in shared:
                row = {house: 0 for tie in ties for house in tie}
                shared[ties, others] = row | dict.fromkeys(others, 1) | {UNMATCHED: left_out}
            costs.append(shared[ties, others])
        yield Progress(_STAGE)
    return lists, costs


def off_list_homes(ties: Preference, vetoed: Sequence[int], seats: Seats) -> tuple[int, ...]:
    """The hub also leads to the agent's own houses, but no cheapest assignment goes that way."""
    if not seats.spread:
        return ()
    if not vetoed:
        return (seats.hub,)
    excluded = set(vetoed).union(*ties)
    return tuple([house for house in seats.spread if house not in excluded])


def require_standing(
    instance: Instance, election: Election, chances: Sequence[Mapping[int, float]], what: str
) -> None:
    """Raise `MatchingError` unless a matching or a lottery places as many as the rule asks."""
    placed = on_list = 0.0
    for agent, own in enumerate(chances):
        for house, chance in own.items():
            if house != UNMATCHED:
                placed += chance
                if not instance.is_off_list(agent, house):
                    on_list += chance
    tolerance = _ROUNDING * max(1, election.placed)
    for reached, wanted, where in (
        (placed, election.placed, ""),
        (on_list, election.placed - election.off_list, " on their own lists"),
    ):
        if reached < wanted - tolerance:
            raise MatchingError(
                f"{what} places {reached:,.7g} of the agents{where}, but the rule --place "
                f"{instance.place} asks for the {wanted:,} who can be. To judge it without that "
                "rule, use --place any"
            )
