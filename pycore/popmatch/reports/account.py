"""What a hand-out says of each kind of result: its matchings, and how they were decided.

>>> instance = Instance({"a1": ["h1"], "a2": ["h1"]})
>>> account_of(instance, {"a1": "h1"}).facts["Margin"]
0
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Final, TypeAlias

from popmatch.allocation import Fallback, Solution, check
from popmatch.allocation.expectation import index_odds
from popmatch.base.errors import InputError
from popmatch.comparison import COMPARED, Compared, Comparison
from popmatch.formats.workbooks.writer import Cell
from popmatch.lottery import Lottery, Odds
from popmatch.lottery.chances import Table
from popmatch.model.instance import Instance

Places: TypeAlias = Mapping[str, str | None]
Allocation: TypeAlias = Places | Solution | Fallback | Lottery | Odds | Compared | Comparison
Rows: TypeAlias = list[tuple[Cell, ...]]

_OBJECTIVES: Final = {
    "size": "places the most agents",
    "rank-maximal": "gives the most first choices, then the most second choices, and so on",
    "fair": "places the most agents, then has the fewest at the worst rank, and so on upwards",
    "min-cost": "places the most agents, then has the least sum of ranks",
    "balanced": "places the most agents, then fills the houses most evenly",
}
_LOTTERIES: Final = {
    "uniform": "Every popular matching has the same chance.",
    "mixed": "Agents with the same list have the same odds, and on average no other allocation "
    "would win a vote against the lottery. A single draw need not be popular.",
}
_MARGIN: Final = (
    "The most votes by which another allocation would beat this one, if each agent voted for the "
    "one that gives it the better house. At 0 it is popular."
)
_ODDS_MARGIN: Final = "The most votes by which any allocation would beat the lottery, on average."
_INSTANCE: Final = "The file of rankings, with the same seats, rules and flags as for this draw."
_IN_THE_APP: Final = {
    "uniform": "Open the instance, go to Matching and Lottery, enter the seed and press Draw.",
    "mixed": "Open the instance, go to Matching and the mixed Lottery, and press Repeat a draw "
    "from its odds. Choose this workbook, enter the seed and press Draw.",
}
_NOTHING: Final = "no matching is popular, so there is nothing to hand out: use the mixed lottery"


@dataclass(frozen=True)
class Account:
    matchings: Mapping[Cell, Places]
    facts: dict[str, Cell]
    tables: dict[str, Rows] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    label: str = "draw"
    """What the keys of `matchings` are."""


def account_of(instance: Instance, result: Allocation) -> Account:
    match result:
        case Mapping():
            meaning = "A matching that was chosen by the organiser."
            return _one(result, "chosen", meaning, check(instance, result).margin)
        case Solution(matching=dict(matching)):
            meaning = f"Of the popular matchings, one that {_OBJECTIVES[result.optimize]}."
            return _one(matching, f"popular ({result.optimize})", meaning, 0)
        case Solution(fallback=fallback):
            if fallback is None:
                raise InputError(_NOTHING)
            return account_of(instance, fallback)
        case Fallback():
            meaning = f"No matching is popular. This one {_OBJECTIVES['rank-maximal']}."
            return _one(result.matching, "rank-maximal", meaning, result.margin)
        case Compared(name=name):
            return _one(result.matching, name, COMPARED[name], result.margin, result.seed)
        case Comparison():
            return _of_comparison(result)
        case Lottery():
            return _of_draws(result)
        case Odds():
            return _of_odds(instance, result)
    raise InputError("a workbook takes one matching, or what solve, sample, odds or compare gave")


def _one(
    matching: Places, method: str, meaning: str, margin: int, seed: int | None = None
) -> Account:
    facts: dict[str, Cell] = {"Method": method, "What it means": meaning, "Seed": seed}
    facts |= {"Popular": "no" if margin else "yes", "Margin": margin, "Margin means": _MARGIN}
    return Account({1: matching}, facts)


def _of_comparison(comparison: Comparison) -> Account:
    methods, names = comparison.methods, [method.name for method in comparison.methods]
    ranks = range(max((len(method.profile) for method in methods), default=0))
    summary: Rows = [("method", "placed", "margin", *(f"choice {rank + 1}" for rank in ranks))]
    summary += [(method.name, method.placed, method.margin, *method.profile) for method in methods]
    votes: Rows = [("agents who prefer this method to", *names)]
    votes += [(name, *row) for name, row in zip(names, comparison.votes, strict=True)]
    facts: dict[str, Cell] = {"Method": "a comparison, of which one method is to be chosen"}
    facts |= {name: COMPARED[name] for name in names}
    facts |= {"Seed": comparison.seed, "Margin means": _MARGIN}
    matchings: dict[Cell, Places] = {method.name: method.matching for method in methods}
    return Account(matchings, facts, {"Comparison": summary, "Votes": votes}, label="method")


def _of_draws(drawn: Lottery) -> Account:
    if not drawn.matchings:
        raise InputError(_NOTHING)
    facts = _lottery_facts(drawn.lottery) | {"Seed": drawn.seed}
    again = f"popmatch sample INSTANCE --seed {drawn.seed}"
    if len(drawn.matchings) > 1:
        again += f" -n {len(drawn.matchings)}"
    tables = {}
    if drawn.odds is None:
        facts |= {"Uniform": drawn.uniform, "Popular": "yes", "Margin": 0, "Margin means": _MARGIN}
    else:
        facts |= _odds_margin(drawn.margin)
        tables["Odds"] = odds_rows(drawn.odds)
        again += " --odds THIS-WORKBOOK.xlsx"
    facts |= {"To repeat the draw": again, "INSTANCE means": _INSTANCE}
    if len(drawn.matchings) == 1:
        facts["Or in the app"] = _IN_THE_APP[drawn.lottery]
    return Account(dict(enumerate(drawn.matchings, 1)), facts, tables, drawn.warnings)


def _of_odds(instance: Instance, odds: Odds) -> Account:
    if instance.agents and not odds.odds:
        raise InputError(_NOTHING)
    index_odds(instance, odds.odds)
    facts = _lottery_facts(odds.lottery) | {"Odds": "exact" if odds.exact else "estimated"}
    facts |= {"Samples": odds.samples, "Seed": odds.seed}
    facts |= _odds_margin(odds.margin)
    return Account({}, facts, {"Odds": odds_rows(odds.odds, odds.errors)}, odds.warnings)


def _odds_margin(margin: float | None) -> dict[str, Cell]:
    """Without the last digits, which would show a margin of 0 as 1.7E-11."""
    return {"Margin": margin and round(margin, 6), "Margin means": _ODDS_MARGIN}


def _lottery_facts(lottery: str) -> dict[str, Cell]:
    return {"Method": f"{lottery} lottery", "What it means": _LOTTERIES[lottery]}


def odds_rows(table: Table, errors: Table | None = None) -> Rows:
    """With their headings. An estimate's `error` is half the width of its 95% interval."""
    rows: Rows = [("agent", "house", "probability")]
    rows += [(agent, *chance) for agent, chances in table.items() for chance in chances]
    if errors is None:
        return rows
    column: list[Cell] = ["error", *(error for agent in table for _, error in errors[agent])]
    return [(*row, cell) for row, cell in zip(rows, column, strict=True)]
