"""The usual allocations side by side, and any one of them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Final

from popmatch.comparison import Compared, Comparison
from popmatch.reports.description import Context, Description, Fact, Note, ResultTable, outline
from popmatch.reports.glossary import GLOSSARY
from popmatch.reports.matchings import MARGIN, NONE_POPULAR, judged, of_matching
from popmatch.wording import ordinal, plural

_SHOWN_RANKS: Final = 8
_BY_WEIGHT: Final = Note(
    "detail",
    "In the serial dictatorship heavier agents choose first, and the seed orders equals.",
)


@outline.register
def _of_method(method: Compared, context: Context) -> Description:
    title = f"The {method.name} matching"
    if method.seed is not None:
        title += f", with seed {method.seed}"
    told = replace(
        of_matching(title, method.matching, method.profile, context),
        facts={"Method": method.name, "Seed": method.seed},
        constants={"method": method.name},
    )
    notes = [Note("meaning", GLOSSARY[method.name].meaning)]
    if context.weighted and method.seed is not None:
        notes.append(_BY_WEIGHT)
    return judged(told, method.margin, context, *notes)


@outline.register
def _of_comparison(comparison: Comparison, context: Context) -> Description:
    methods = comparison.methods
    votes = "weighted votes" if context.weighted else "votes"
    duels = f"Head to head, each cell has the {votes} for the row's method and for the column's."
    notes = [MARGIN, Note("tables", duels, "aside")]
    if not any(method.popular for method in methods):
        least = (
            "None has a lower margin than the lowest here."
            if comparison.least_margin_proven
            else "One with a lower margin than the lowest here may exist."
        )
        notes.insert(0, Note("verdict", f"{NONE_POPULAR}. {least}"))

    if context.weighted:
        notes.append(_BY_WEIGHT)

    facts: dict[str, Fact] = {"Method": "a comparison, of which one method is to be chosen"}
    facts |= {method.name: GLOSSARY[method.name].meaning for method in methods}
    facts["Seed"] = comparison.seed
    records = [(m.name, m.placed, m.profile, m.margin, m.popular) for m in methods]
    return Description(
        title=f"{plural(len(methods), 'method')} compared, with seed {comparison.seed}",
        notes=notes,
        facts=facts,
        tables={"Comparison": _side_by_side(methods, context), "Votes": _duels(comparison)},
        records=ResultTable.of(("method", "placed", "profile", "margin", "popular"), records),
        matchings={method.name: method.matching for method in methods},
    )


def _side_by_side(methods: Sequence[Compared], context: Context) -> ResultTable:
    worst = max(len(method.profile) for method in methods)
    rows = [_figures(method, worst, context) for method in methods]
    return ResultTable.of(list(rows[0]), [list(row.values()) for row in rows])


def _figures(method: Compared, worst: int, context: Context) -> dict[str, Fact]:
    """A method's row, with how many agents get each choice down to the `worst` of any method."""
    profile, ranked = method.profile, sum(method.profile)
    total = sum(rank * agents for rank, agents in enumerate(profile, 1))
    row: dict[str, Fact] = {
        "method": method.name,
        "placed": method.placed,
    }
    if context.instance is not None and context.places_off_list:
        row["off list"] = len(context.instance.off_list(method.matching))
    row |= {
        "margin": method.margin,
        "mean rank": round(total / ranked, 2) if ranked else None,
        "worst": ordinal(len(profile)) if ranked else None,
    }
    for rank in range(1, min(max(worst, 1), _SHOWN_RANKS) + 1):
        row[ordinal(rank)] = profile[rank - 1] if rank <= len(profile) else 0
    if worst > _SHOWN_RANKS:
        row["later"] = sum(profile[_SHOWN_RANKS:])
    return row


def _duels(comparison: Comparison) -> ResultTable:
    votes, numbers = comparison.votes, range(len(comparison.methods))

    def tally(own: int, other: int) -> str | None:
        return None if own == other else f"{votes[own][other]:,}:{votes[other][own]:,}"

    rows = [
        (f"{own + 1}. {method.name}", *(tally(own, other) for other in numbers))
        for own, method in enumerate(comparison.methods)
    ]
    return ResultTable.of(("method", *(f"{number + 1}." for number in numbers)), rows)
