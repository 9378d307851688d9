"""Each agent's chance of each house, in the uniform lottery or the mixed one.

>>> from popmatch import odds
>>> odds(Instance({"a1": ["h1", "h2"], "a2": ["h1"]})).odds
{'a1': [('h1', 0.5), ('h2', 0.5)], 'a2': [('h1', 0.5), (None, 0.5)]}

The mixed lottery has odds even where no matching is popular:

>>> rivals = Instance({agent: ["h1", "h2"] for agent in ("a1", "a2", "a3", "a4")})
>>> odds(rivals).odds, odds(rivals, lottery="mixed").odds["a1"]
({}, [('h1', 0.25), ('h2', 0.25), (None, 0.5)])
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Final, Literal, TypeAlias, get_args

from popmatch.allocation.expectation import margin_tolerance, odds_margin_steps
from popmatch.base.arguments import check_positive, check_whole, choose_seed
from popmatch.base.display import Displayed
from popmatch.base.errors import InputError
from popmatch.base.progress import Progress, Steps, batches, paced
from popmatch.counting.request import DEFAULT_MEMORY, FEWEST_SAMPLES
from popmatch.election.minimums import require_minimums
from popmatch.lottery.mixed import mixed_chances
from popmatch.lottery.uniform.regions import instance_chances
from popmatch.model.instance import UNMATCHED, Instance

LotteryName: TypeAlias = Literal["uniform", "mixed"]
NamedOdds: TypeAlias = dict[str, list[tuple[str | None, float]]]

LOTTERIES: Final[tuple[LotteryName, ...]] = get_args(LotteryName)


@dataclass(frozen=True)
class Odds(Displayed):
    odds: NamedOdds
    """Each agent's possible houses, best first, with their chances.

    Empty for the uniform lottery if no matching is popular.
    """
    exact: bool
    """Whether the chances are true to the precision of a float, and not sampled."""
    samples: int | None = None
    seed: int | None = None
    warnings: tuple[str, ...] = ()
    lottery: LotteryName = "uniform"
    margin: float | None = field(default=None, compare=False)
    """The most that any matching wins by on average. None without odds.

    The mixed lottery's is found as `check` finds it. The uniform lottery's is 0, since no matching
    beats any of its draws.
    """
    errors: NamedOdds | None = field(default=None, compare=False)
    """Laid out like `odds`, if they are estimates: half the width of each 95% interval."""

    def to_dict(self) -> dict[str, Any]:
        """The fields as plain data, ready for `json.dumps`."""
        return dict(vars(self))


def odds_steps(
    instance: Instance,
    *,
    samples: int | None = None,
    seed: int | None = None,
    memory: float = DEFAULT_MEMORY,
    lottery: LotteryName = "uniform",
) -> Steps[Odds]:
    """The work behind `popmatch.odds`."""
    check_whole("samples", samples, FEWEST_SAMPLES)
    check_positive("memory", memory)
    check_lottery(lottery)
    seed = choose_seed(seed)
    if lottery == "mixed":
        return paced(_mixed_odds(instance, memory))
    return paced(_uniform_odds(instance, samples, seed, memory))


def check_lottery(lottery: str) -> None:
    if lottery not in LOTTERIES:
        raise InputError(f"lottery must be {' or '.join(LOTTERIES)}, not {lottery!r}")


def feasible_mixed_chances(instance: Instance, memory: float) -> Steps[list[dict[int, float]]]:
    """The mixed lottery's chances by index, or else why the minimums cannot be met."""
    yield Progress("working out the odds")
    yield from require_minimums(instance)
    return (yield from mixed_chances(instance, memory))


def judged_odds(instance: Instance, chances: Sequence[Mapping[int, float]]) -> Steps[Odds]:
    """A mixed lottery's odds in names, with the margin that the code behind `check` finds."""
    margin = yield from odds_margin_steps(instance, chances)
    warnings = []
    if margin >= margin_tolerance(instance):
        warnings.append(f"A matching beats these odds by {margin:.3g} votes on average.")
    table = yield from _named(instance, chances)
    return Odds(table, exact=True, warnings=tuple(warnings), lottery="mixed", margin=margin)


def _mixed_odds(instance: Instance, memory: float) -> Steps[Odds]:
    chances = yield from feasible_mixed_chances(instance, memory)
    return (yield from judged_odds(instance, chances))


def _uniform_odds(instance: Instance, samples: int | None, seed: int, memory: float) -> Steps[Odds]:
    yield Progress("reducing")
    found = yield from instance_chances(instance, samples, seed, memory)
    if found is None:
        return Odds({}, exact=True)
    chances = [_best_first(instance, agent, own) for agent, own in enumerate(found.chances)]
    table = yield from _named(instance, chances)
    if found.errors is None:
        return Odds(table, exact=True, margin=0.0)
    spreads = [
        {h: spread[h] for h in own} for own, spread in zip(chances, found.errors, strict=True)
    ]
    errors = yield from _named(instance, spreads)
    return Odds(
        table,
        exact=False,
        samples=found.samples,
        seed=seed,
        warnings=found.warnings,
        margin=0.0,
        errors=errors,
    )


def _best_first(instance: Instance, agent: int, chances: dict[int, float]) -> dict[int, float]:
    if len(chances) == 1:
        return chances
    ranked = [house for tie in instance.preferences[agent] for house in tie if house in chances]
    off_list = sorted(chances.keys() - {*ranked, UNMATCHED})
    return {house: chances[house] for house in (*ranked, *off_list, UNMATCHED) if house in chances}


def _named(instance: Instance, chances: Sequence[Mapping[int, float]]) -> Steps[NamedOdds]:
    table, name = {}, instance.house_name
    for batch in batches(range(len(chances))):
        for agent in batch:
            table[instance.agents[agent]] = [(name(h), p) for h, p in chances[agent].items()]
        yield Progress("working out the odds", 1.0)
    return table
