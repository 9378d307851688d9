"""A result's whole description.

>>> from popmatch import solve
>>> instance = Instance({"a1": ["h1", "h2"], "a2": ["h1"]})
>>> told = describe(solve(instance), instance)
>>> told.title, told.says("profile")
('A largest popular matching', 'Profile: 1 at rank 1, 1 at rank 2')
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Final

from popmatch.allocation import Fallback, OddsVerdict, Solution, Verdict
from popmatch.base.display import instance_of, judged_by
from popmatch.base.progress import Progress, Steps, finish
from popmatch.comparison import Compared, Comparison
from popmatch.counting import Count
from popmatch.lottery import Listing, Lottery, Odds
from popmatch.model.instance import Instance
from popmatch.reports.description import Context, Description, outline
from popmatch.reports.placement import placement_notes
from popmatch.reports.rules import rule_keys, rule_notes

_ANSWERS: Final = (
    *(Mapping, Solution, Fallback, Compared, Comparison),
    *(Listing, Lottery, Odds, Verdict, OddsVerdict, Count),
)
"""The results that depend on who stands in the vote."""


def describe(
    result: object, instance: Instance | None = None, *, typeset: bool = False
) -> Description:
    """A matching, an instance or any result in words and tables."""
    return finish(describe_steps(result, instance, typeset=typeset))


def describe_steps(
    result: object, instance: Instance | None = None, *, typeset: bool = False
) -> Steps[Description]:
    """`describe`, as progress snapshots."""
    yield Progress("describing the result")
    context = Context(instance or instance_of(result), typeset)
    told = outline(result, context)
    if (instance := context.instance) is None or not isinstance(result, _ANSWERS):
        return told
    # A verdict does not hold what it is on.
    if (judged := judged_by(result)) is None:
        placed = yield from placement_notes(instance, result, told)
    else:
        placed = yield from placement_notes(instance, judged, outline(judged, context))
    notes = [*told.notes, *placed, *rule_notes(instance, told)]
    return replace(told, notes=notes, json_keys=rule_keys(result, told, context))
