"""Whom an answer leaves out, and the rule that would place them.

>>> from popmatch.reports import describe
>>> instance = Instance({"a1": ["h1", "h2"], "a2": ["h1"]})
>>> (note,) = describe({"a1": "h1"}, instance).on("left out")
>>> print(note.on_the_command_line())
This matching places 1 of 2 agents; 1 more could have a house from their list.
To place as many as possible, add --place most.
"""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any, Final

from popmatch.allocation.expectation import OddsTable, holds_odds
from popmatch.allocation.placement import Placement, placement_steps
from popmatch.base.progress import Steps
from popmatch.comparison import Comparison
from popmatch.lottery import Odds
from popmatch.model.instance import Instance
from popmatch.reports.description import (
    Context,
    Description,
    Note,
    Offer,
    Places,
    ResultTable,
    outline,
)
from popmatch.reports.glossary import GLOSSARY
from popmatch.wording import plural, some

_SHOWN_NAMES: Final = 8
_LEAST_SHOWN: Final = 0.01


def placement_notes(instance: Instance, result: object, told: Description) -> Steps[list[Note]]:
    """Of several matchings, the one that places the fewest is judged; of methods, the first."""
    if odds := _odds_in(result):
        placement = yield from placement_steps(instance, odds)
        estimated = isinstance(result, Odds) and not result.exact
        subject = f"On average these {'estimated ' if estimated else ''}odds place"
        return list(_notes(placement, instance, subject, by_chance=True))
    if not told.matchings:
        return []
    if isinstance(result, Comparison):
        first = result.methods[0]
        subject, matching = f"The {first.name} matching places", first.matching
    else:
        subject = "This matching places" if len(told.matchings) == 1 else "One of these places"
        matching = dict(max(told.matchings.values(), key=_unplaced))
    if not _unplaced(matching):
        return []
    placement = yield from placement_steps(instance, matching)
    return list(_notes(placement, instance, subject, by_chance=len(told.matchings) > 1))


def _odds_in(result: Any) -> OddsTable | None:
    if isinstance(result, Odds):
        return result.odds
    return result if holds_odds(result) else None


def _unplaced(matching: Places) -> int:
    return list(matching.values()).count(None)


def _notes(
    placement: Placement, instance: Instance | None, subject: str, *, by_chance: bool
) -> Iterator[Note]:
    if (remedy := placement.remedy) is not None:
        on_lists = remedy == "most"
        more = (placement.most_on_lists if on_lists else placement.most) - placement.placed
        how = "from their list" if on_lists else "that they did not rank"
        text = (
            f"{subject} {_amount(placement.placed)} of {plural(placement.agents, 'agent')}; "
            f"{_amount(max(more, _LEAST_SHOWN))} more could have a house {how}."
        )
        in_force = instance is not None and instance.place in (remedy, "all")
        offers = () if in_force else (Offer(GLOSSARY[remedy].title, {"place": remedy}),)
        yield Note("left out", text, "warning", offers)
    if placement.shortage is not None:
        who = "" if by_chance else f" Left out: {some(placement.left_out, _SHOWN_NAMES)}."
        yield Note("shortage", placement.shortage.message + who, "warning")


def _amount(agents: float) -> str:
    """A number of agents, or an average. An average always shows a decimal."""
    if isinstance(agents, int):
        return f"{agents:,}"
    return f"{agents:,.2f}".removesuffix("0")


@outline.register
def _of_placement(placement: Placement, context: Context) -> Description:
    subject = "This answer places"
    by_chance = not isinstance(placement.placed, int)
    row = asdict(placement)
    del row["shortage"]
    return Description(
        title=f"{_amount(placement.placed)} of {plural(placement.agents, 'agent')} placed",
        notes=list(_notes(placement, context.instance, subject, by_chance=by_chance)),
        records=ResultTable.of(list(row), [list(row.values())]),
    )
