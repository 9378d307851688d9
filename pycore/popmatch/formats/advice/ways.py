"""The readings that were tried: which are sound, which differ, and in what order to offer them.

>>> lists = Instance({"Ann": ["Art", "Law"]})
>>> ways = [Way({"last_row": "9"}, (), Outcome(lists, dropped_rows=1)), Way({}, (), Outcome(lists))]
>>> [remedy.dropped_rows for remedy in as_remedies(ways, about_seats=False)]
[0, 1]
"""

from collections.abc import Mapping, Sequence
from typing import Final, NamedTuple

from popmatch.formats.advice.examples import examples
from popmatch.formats.common.findings import Remedy
from popmatch.formats.common.suspicions import Suspicion
from popmatch.formats.sheets.scale import is_verdict, parse_scale
from popmatch.model.instance import Instance

_COMPARED: Final = 100
"""How many lists are looked at to tell readings apart."""
_CLOSE_CALLS: Final = ("layout", "headings", "sheet", "numbers", "seats", "unread column")
"""The kinds of doubt that speak for another reading, and not against this one."""
_MOST_REMEDIES: Final = 10
_FEW_WORDS: Final = 5


class Outcome(NamedTuple):
    instance: Instance
    suspicions: Sequence[Suspicion] = ()
    dropped_rows: int = 0


class Way(NamedTuple):
    options: dict[str, str]
    questions: tuple[str, ...]
    outcome: Outcome
    whole: bool = True
    """False if it reads only without the tables of seats and rules."""
    passed_over: Sequence[Mapping[str, str]] = ()
    """The same start with other answers to those questions, likeliest first."""

    @property
    def sound(self) -> bool:
        calls = all(found.kind in _CLOSE_CALLS for found in self.outcome.suspicions)
        return calls and not self.forced

    @property
    def forced(self) -> bool:
        """Whether it reads only by dropping repeats or most rows, or with any words as a scale."""
        options, outcome = self.options, self.outcome
        if "layout" not in options:
            return False
        if options["layout"] == "pairs" and "duplicate_houses" in options:
            return True
        return self.made_up or outcome.dropped_rows >= len(outcome.instance.agents)

    @property
    def made_up(self) -> bool:
        """Whether it takes another layout and many unknown words, perhaps houses, as a scale."""
        words = [word for tie in parse_scale(self.options.get("scale", "")) for word in tie]
        unknown = len(words) > _FEW_WORDS and not all(map(is_verdict, words))
        return unknown and "layout" in self.options

    @property
    def plain_choices(self) -> bool:
        """Whether the cells are houses in clean lists, once the right columns are taken."""
        choices = self.options.get("layout", "choices") == "choices" and "columns" in self.options
        return choices and "duplicate_houses" not in self.options and "scale" not in self.options

    @property
    def order(self) -> tuple[bool, ...]:
        """Smaller for a likelier way."""
        return not self.whole, not self.sound, self.thin, self.outcome.dropped_rows > 0

    @property
    def thin(self) -> bool:
        """Whether no list has two houses, which almost any column can be made to give."""
        lists = self.outcome.instance.preferences[:_COMPARED]
        return all(sum(map(len, ties)) < 2 for ties in lists)


def distinct(ways: list[Way], known: list[Instance]) -> list[Way]:
    """The ways that give an instance which is not yet known."""
    kept: list[Way] = []
    for way in ways:
        if way.outcome.instance not in (*known, *(other.outcome.instance for other in kept)):
            kept.append(way)
    return kept


def unlike(ways: list[Way], known: list[Instance]) -> list[Way]:
    """The ways that give other lists, and not only other names for the agents."""

    def lists(instance: Instance) -> tuple[object, ...]:
        first = instance.preferences[:_COMPARED]
        return tuple(tuple(frozenset(instance.houses[h] for h in tie) for tie in x) for x in first)

    seen, kept = set(map(lists, known)), []
    for way in ways:
        if (own := lists(way.outcome.instance)) not in seen:
            seen.add(own)
            kept.append(way)
    return kept


def as_remedies(
    ways: list[Way], *, about_seats: bool, besides: Instance | None = None
) -> tuple[Remedy, ...]:
    """A remedy that drops rows comes after those that keep them, unless those are no good."""
    good = [way for way in ways if way.sound and not way.thin]
    if any(way.plain_choices for way in good):
        ways = [way for way in ways if not way.made_up]
    if any(way.outcome.dropped_rows and way.whole for way in good):
        ways = [way for way in ways if way in good or way.outcome.dropped_rows]
    ways = sorted(ways, key=lambda way: way.order)[:_MOST_REMEDIES]
    ways.sort(key=lambda way: way.outcome.dropped_rows > 0)
    instances = [way.outcome.instance for way in ways]
    shown_by = examples([*instances, besides] if besides else instances, about_seats=about_seats)
    return tuple(
        Remedy(way.options, example, way.questions, way.outcome.dropped_rows)
        for way, example in zip(ways, shown_by, strict=False)
    )
