"""Rules as a file states them, by spelling and line.

>>> book = Rulebook("limits.csv", "row")
>>> book.fix("Ann", "Optics", 2)
>>> print(book.fixed[0][2])
limits.csv, row 2
"""

from collections.abc import Callable, Iterable
from copy import copy
from typing import Final, NamedTuple

from popmatch.formats.common.options import either
from popmatch.formats.common.problems import ReadError
from popmatch.model.rules import MOST_WEIGHT, PLACES, RULES
from popmatch.wording import shown

RULE_NOUNS: Final = {kind: kind for kind in RULES} | {
    "fixed": "fixed places",
    "place": "rules on whom to place",
}


class Line(NamedTuple):
    """Where a rule was stated."""

    book: "Rulebook"
    number: int | None

    def __str__(self) -> str:
        line = self._located()
        return ", ".join(
            filter(None, [self.book.source, f"{self.book.unit} {line}" if line else ""])
        )

    def _located(self) -> int | None:
        return None if self.number is None else self.book.locate(self.number)

    def cite(self, case: str) -> str:
        return f"{case} ({self})" if str(self) else case

    def error(self, reason: str, kind: str | None = None) -> ReadError:
        """`kind` is the kind of rule that the error can be got past by ignoring."""
        option, choices = ("ignore", [kind]) if kind else (None, [])
        if self.book.source:
            # The line of a `ReadError` is one of the instance's own file.
            error = ReadError(f"{self}: {reason}", option=option, choices=choices)
        else:
            line, unit = self._located(), self.book.unit
            error = ReadError(reason, line, unit=unit, option=option, choices=choices)
        error.about_rules = True
        return error


class Rulebook:
    """The rules of one file or sheet. `source` names it, unless it holds the rankings too."""

    def __init__(self, source: str | None = None, unit: str = "line") -> None:
        self.source, self.unit = source, unit
        self.locate: Callable[[int], int | None] = lambda line: line
        self.strict = False
        """Whether groups' names are exact, and a stranger is an error and not a warning."""
        self.groups: list[tuple[str, int | None, list[str], Line]] = []
        self.minimums: list[tuple[str, int, Line]] = []
        self.fixed: list[tuple[str, str, Line]] = []
        self.vetoes: list[tuple[str, str, Line]] = []
        self.weights: list[tuple[str, int, Line]] = []
        self.place: list[tuple[str, Line]] = []

    def __bool__(self) -> bool:
        return any(getattr(self, kind) for kind in RULES)

    def without(self, kind: str) -> "Rulebook":
        rest = copy(self)
        setattr(rest, kind, [])
        return rest

    def group(
        self, name: str, line: int | None, capacity: int | None = None, houses: Iterable[str] = ()
    ) -> None:
        """A group's houses add up over several calls, and any of them may give its capacity."""
        self.groups.append((name, capacity, list(houses), Line(self, line)))

    def minimum(self, house: str, least: int, line: int | None) -> None:
        if least:
            self.minimums.append((house, least, Line(self, line)))

    def fix(self, agent: str, house: str, line: int | None) -> None:
        self.fixed.append((agent, house, Line(self, line)))

    def veto(self, agent: str, house: str, line: int | None) -> None:
        self.vetoes.append((agent, house, Line(self, line)))

    def weigh(self, agent: str, weight: object, line: int | None) -> None:
        if type(weight) is not int or not 1 <= weight <= MOST_WEIGHT:
            wanted = f"a whole number from 1 to {MOST_WEIGHT:,}"
            reason = f"the weight of {shown(agent)} must be {wanted}, not {shown(weight)}"
            raise Line(self, line).error(reason)
        self.weights.append((agent, weight, Line(self, line)))

    def set_place(self, place: object, line: int | None) -> None:
        if not isinstance(place, str) or place not in PLACES:
            raise Line(self, line).error(f"place must be {either(PLACES)}, not {shown(place)}")
        for earlier, where in self.place:
            if earlier != place:
                raise Line(self, line).error(f"place is {shown(earlier)} on {where}")
        self.place.append((place, Line(self, line)))
