"""Matchings and odds, from whatever stands for them.

A file is read with the instance at hand, as the commands do. What is no matching at all is passed
on, for the function that takes it to refuse.
"""

from pathlib import Path
from typing import Any

from popmatch.allocation import Fallback, Solution
from popmatch.api.inputs import frames
from popmatch.api.inputs.contents import contents, names_a_file
from popmatch.base.caller import is_a
from popmatch.base.errors import MatchingError
from popmatch.comparison import Compared
from popmatch.formats import load_matching_or_odds, load_odds
from popmatch.formats.common.options import Source
from popmatch.lottery import Listing, Lottery
from popmatch.model.instance import Instance, Matching


def as_matching(value: Any, instance: Instance | None) -> Any:
    """A mapping for a result, a Series by agent, a frame as `to_frame` gives it, or a file."""
    if isinstance(value, Solution):
        if value.matching is None and value.fallback is None:
            raise MatchingError("this solution holds no matching, as none is popular")
        return (value.fallback or value).matching
    if isinstance(value, (Fallback, Compared)):
        return value.matching
    if isinstance(value, (Lottery, Listing)):
        return _only_matching(value)
    if is_a(value, "pandas.Series"):
        houses = frames.by_name(value)
        return {agent: frames.text(house) or None for agent, house in houses.items()}
    source = _as_source(value)
    return value if source is None else load_matching_or_odds(source, instance)


def as_odds(value: Any, instance: Instance) -> Any:
    """Published odds, from a file or a frame. Of a draw's file, the odds that it carries."""
    source = _as_source(value)
    return value if source is None else load_odds(source, instance)


def _only_matching(result: Lottery | Listing) -> Matching:
    if len(result.matchings) == 1:
        return result.matchings[0]
    kind = "lottery" if isinstance(result, Lottery) else "listing"
    if not result.matchings:
        raise MatchingError(f"this {kind} holds no matching")
    advice = f"pass one of them, such as {kind}.matchings[0]"
    if isinstance(result, Lottery) and result.odds is not None:
        advice += ", or lottery.odds to check the odds that they were drawn from"
    raise MatchingError(f"this {kind} holds {len(result.matchings):,} matchings: {advice}")


def _as_source(value: Any) -> Source | None:
    if names_a_file(value):
        return Path(value)
    data = contents(value)
    return data if isinstance(data, (bytes, str)) else None
