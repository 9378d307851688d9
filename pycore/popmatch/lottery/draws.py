"""A fair lottery, which anyone can repeat from its seed.

>>> from popmatch import sample
>>> instance = Instance({"a1": ["h1", "h2"], "a2": ["h1"]})
>>> lottery = sample(instance, seed=1)
>>> lottery.uniform, len(lottery.matchings)
('exact', 1)

A draw of the mixed lottery carries its odds, from which it can be drawn again:

>>> drawn = sample(instance, seed=1, lottery="mixed")
>>> sample(instance, seed=1, odds=drawn.odds) == drawn
True
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from popmatch.allocation.expectation import HasOdds, OddsTable, index_odds
from popmatch.base.arguments import check_positive, check_whole, choose_seed
from popmatch.base.display import Displayed
from popmatch.base.errors import InputError, LimitError
from popmatch.base.progress import Progress, Steps, paced
from popmatch.counting.request import DEFAULT_MEMORY
from popmatch.lottery.chances import (
    LotteryName,
    NamedOdds,
    check_lottery,
    feasible_mixed_chances,
    judged_odds,
)
from popmatch.lottery.mixed import draw_from
from popmatch.lottery.uniform.regions import instance_draws
from popmatch.model.instance import Instance, Matching

MOST_ENTRIES = 20_000_000
"""Draws times agents: all the matchings are held in memory."""


@dataclass(frozen=True)
class Lottery(Displayed):
    matchings: list[Matching]
    """Independent draws; empty for the uniform lottery if no matching is popular."""
    uniform: Literal["exact", "approximate"] | None
    """None for the mixed lottery."""
    seed: int
    warnings: tuple[str, ...] = ()
    lottery: LotteryName = "uniform"
    margin: float | None = None
    odds: NamedOdds | None = None
    """With `margin`, as in `Odds`: what a mixed lottery was drawn from."""

    def to_dict(self) -> dict[str, Any]:
        """The fields as plain data, ready for `json.dumps`."""
        absent = ("margin", "odds") if self.odds is None else ()
        return {key: value for key, value in vars(self).items() if key not in absent}


def sample_steps(
    instance: Instance,
    n: int = 1,
    *,
    seed: int | None = None,
    memory: float = DEFAULT_MEMORY,
    lottery: LotteryName = "uniform",
    odds: OddsTable | HasOdds | None = None,
) -> Steps[Lottery]:
    """The work behind `popmatch.sample`."""
    check_whole("the number of draws", n, 1)
    check_positive("memory", memory)
    if n * (len(instance.agents) + 10) > MOST_ENTRIES:
        most = MOST_ENTRIES // (len(instance.agents) + 10)
        raise LimitError(f"{n:,} draws would not fit in memory: draw at most {most:,} at a time")
    if odds is not None and lottery == "uniform":
        lottery = "mixed"
    check_lottery(lottery)
    if lottery == "mixed":
        return paced(_mixed_draws(instance, n, choose_seed(seed), memory, odds))
    return paced(_uniform_draws(instance, n, choose_seed(seed), memory))


def _uniform_draws(instance: Instance, n: int, seed: int, memory: float) -> Steps[Lottery]:
    yield Progress("reducing")
    drawn = yield from instance_draws(instance, n, seed, memory)
    matchings = yield from _named(instance, drawn.assignments)
    return Lottery(matchings, "exact" if drawn.exact else "approximate", seed, drawn.warnings)


def _mixed_draws(
    instance: Instance, n: int, seed: int, memory: float, published: OddsTable | HasOdds | None
) -> Steps[Lottery]:
    if published is None:
        chances = yield from feasible_mixed_chances(instance, memory)
    else:
        yield Progress("drawing")
        chances = index_odds(instance, _table(published))
    assignments = yield from draw_from(instance, chances, n, seed)
    matchings = yield from _named(instance, assignments)
    judged = yield from judged_odds(instance, chances)
    return Lottery(
        matchings=matchings,
        uniform=None,
        seed=seed,
        warnings=judged.warnings,
        lottery="mixed",
        margin=judged.margin,
        odds=judged.odds,
    )


def _table(published: object) -> OddsTable:
    if getattr(published, "lottery", None) == "uniform":
        raise InputError(
            "the uniform lottery is drawn from the instance and the seed, not its odds"
        )
    if not isinstance(table := getattr(published, "odds", published), Mapping):
        raise InputError("odds must map each agent to its houses and their chances")
    return table


def _named(instance: Instance, assignments: list[list[int]]) -> Steps[list[Matching]]:
    """Empties `assignments` on the way, so that the draws are never in memory twice."""
    matchings = []
    while assignments:
        matchings.append(instance.name_matching(assignments.pop()))
        yield Progress("drawing", 1.0)
    return matchings[::-1]
