"""Several matchings, listed or drawn, and the odds of a lottery."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Final

from popmatch.allocation.expectation import TOLERANCE, OddsTable
from popmatch.lottery import Listing, Lottery, Odds
from popmatch.model.instance import Matching
from popmatch.reports.description import (
    Context,
    Description,
    Fact,
    Note,
    ResultTable,
    outline,
    warning_notes,
)
from popmatch.reports.glossary import GLOSSARY
from popmatch.reports.matchings import (
    MARGIN,
    NONE_POPULAR,
    WAYS_ON,
    average_verdict,
    place_in_words,
)
from popmatch.wording import percent, plural

_SHOWN_AGENTS: Final = 8
_MARGIN_PLACES: Final = 6
"""More would show a margin of 0 as 1.7E-11."""
_LEAST_ERROR: Final = 0.001
_AVERAGE_MARGIN: Final = Note("margin", GLOSSARY["average margin"].meaning, "aside")
_FAIRNESS: Final = {
    "exact": Note(
        "quality", "Exactly uniform: every popular matching had the same chance.", "good"
    ),
    "approximate": Note(
        "quality", "Approximately uniform: this instance is too large for an exact draw.", "warning"
    ),
}


def _of_matchings(title: str, matchings: Sequence[Matching], context: Context) -> Description:
    """Shown as a row for each matching. Its records have a row for each agent in each."""
    numbered: dict[str | int, Matching] = dict(enumerate(matchings, 1))
    agents = list(matchings[0])[:_SHOWN_AGENTS] if matchings else []
    more = ["…"] if matchings and len(matchings[0]) > len(agents) else []

    def side_by_side() -> Iterator[Sequence[object]]:
        for number, matching in numbered.items():
            yield number, *(place_in_words(a, matching[a], context) for a in agents), *more

    def pairs() -> Iterator[Sequence[object]]:
        for number, matching in numbered.items():
            yield from ((number, agent, house) for agent, house in matching.items())

    return Description(
        title=title,
        tables={"Matchings": ResultTable(("matching", *agents, *more), side_by_side)},
        records=context.marked(ResultTable(("matching", "agent", "house"), pairs)),
        matchings=numbered,
    )


def _none_popular(told: Description) -> Description:
    return replace(told, title=NONE_POPULAR, notes=[WAYS_ON], tables={})


@outline.register
def _of_listing(listing: Listing, context: Context) -> Description:
    title = plural(len(listing.matchings), "popular matching")
    told = _of_matchings(
        title if listing.complete else f"The first {title}", listing.matchings, context
    )
    told = replace(told, constants={"complete": listing.complete})
    return _none_popular(told) if listing.complete and not listing.matchings else told


@outline.register
def _of_draws(drawn: Lottery, context: Context) -> Description:
    draws = "Drawn" if len(drawn.matchings) == 1 else plural(len(drawn.matchings), "draw")
    title = f"{draws} with seed {drawn.seed} from the {drawn.lottery} lottery"
    constants = {"lottery": drawn.lottery, "uniform": drawn.uniform, "seed": drawn.seed}
    told = replace(_of_matchings(title, drawn.matchings, context), constants=constants)
    if not drawn.matchings:
        return _none_popular(told)

    facts: dict[str, Fact] = {"Method": f"{drawn.lottery} lottery", "Seed": drawn.seed}
    tables = dict(told.tables)
    if drawn.uniform is not None:
        facts |= {"Uniform": drawn.uniform, "Popular": "yes", "Margin": 0}
        notes = [_FAIRNESS[drawn.uniform], MARGIN]
    else:
        facts["Margin"] = _rounded(drawn.margin)
        notes = [_meaning("mixed"), _verdict(drawn.margin, context), _AVERAGE_MARGIN]
        tables["Odds"] = context.marked(odds_records(drawn.odds or {}))
    if len(drawn.matchings) == 1:
        notes += outline(drawn.matchings[0], context).on("profile")
    notes += warning_notes(drawn.warnings)
    return replace(told, notes=notes, facts=facts, tables=tables)


@outline.register
def _of_odds(odds: Odds, context: Context) -> Description:
    def worded() -> Iterator[Sequence[object]]:
        return ((agent, ", ".join(_chances(odds, agent, context))) for agent in odds.odds)

    records = context.marked(odds_records(odds.odds, odds.errors))
    told = Description(
        title=f"{'Odds' if odds.exact else 'Estimated odds'} in the {odds.lottery} lottery",
        notes=[
            _meaning(odds.lottery),
            _verdict(odds.margin, context) if odds.lottery == "mixed" else _precision(odds),
            _AVERAGE_MARGIN,
            *warning_notes(odds.warnings),
        ],
        facts={
            "Method": f"{odds.lottery} lottery",
            "Odds": "exact" if odds.exact else "estimated",
            "Samples": odds.samples,
            "Seed": odds.seed,
            "Margin": _rounded(odds.margin),
        },
        tables={"Chances": ResultTable(("agent", "chances"), worded), "Odds": records},
        records=records,
        constants={"lottery": odds.lottery, "exact": odds.exact},
    )
    return _none_popular(told) if not odds.odds and odds.margin is None else told


def odds_records(odds: OddsTable, errors: OddsTable | None = None) -> ResultTable:
    """A row for each chance. An estimate's `error` is half the width of its 95% interval."""

    def rows() -> Iterator[Sequence[object]]:
        for agent, chances in odds.items():
            spreads = dict(errors[agent]) if errors else None
            for house, chance in dict(chances).items():
                yield agent, house, chance, *([spreads[house]] if spreads else [])

    return ResultTable(("agent", "house", "probability", *(["error"] if errors else [])), rows)


def _chances(odds: Odds, agent: str, context: Context) -> Iterator[str]:
    errors = dict(odds.errors[agent]) if odds.errors else {}
    for house, chance in odds.odds[agent]:
        spread = f" ±{max(errors[house], _LEAST_ERROR):.1%}" if errors.get(house) else ""
        yield f"{place_in_words(agent, house, context)} {percent(chance)}{spread}"


def _meaning(lottery: str) -> Note:
    return Note("meaning", GLOSSARY[lottery].meaning, "aside")


def _precision(odds: Odds) -> Note:
    if odds.exact:
        return Note("quality", "These odds are exact.", "good")
    samples = plural(odds.samples or 0, "sample")
    text = f"Estimated from {samples} with seed {odds.seed}. Each ± is a 95% interval."
    return Note("quality", text)


def _verdict(margin: float | None, context: Context) -> Note:
    return average_verdict(margin or 0, context, popular=(margin or 0) < TOLERANCE)


def _rounded(margin: float | None) -> float | None:
    return None if margin is None else round(margin, _MARGIN_PLACES)
