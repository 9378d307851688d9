"""A table with its headings found, and what its columns hold.

>>> grid = Grid(1, ("Name", "Choice 1"), [Row(2, ("Ann", "Optics"))])
>>> [c.role for c in grid.columns], grid.find(["b", "Name"], "columns")
(['name', None], [1, 0])
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice, pairwise
from operator import itemgetter
from typing import Self, TypeAlias

from popmatch.formats.common.names import Roster, hint
from popmatch.formats.common.roles import NO_COLUMN, parse_roles
from popmatch.formats.sheets import vocabulary
from popmatch.formats.sheets.scale import is_numeric, kind
from popmatch.formats.sheets.table import Row, row_error
from popmatch.wording import letter, shown, some


class Column(int):
    """A column's index from 0, which knows its heading and its cells."""

    def __new__(cls, index: int, *_: object) -> Self:
        return super().__new__(cls, index)

    def __init__(self, index: int, grid: "Grid", rows: list[tuple[str, ...]]) -> None:
        self.heading = heading = grid.headings[index]
        self.label = f"{letter(index)} ({shown(heading)})" if heading else letter(index)
        self.values = Counter(filter(None, map(itemgetter(index), rows)))
        self.filled = self.values.total() / max(1, len(rows))
        self.distinct = len(self.values) / max(1, len(rows))
        # A column is judged on its first distinct cells that say something.
        self.texts = [x for x in islice(self.values, 200) if not vocabulary.means_nothing(x)]
        self.keys = set(map(vocabulary.key, self.texts))
        self.kind = kind(self.texts[0]) if self.texts else ""
        self.numeric = share([self], is_numeric) >= 0.5
        self.numbers = [n for x in self.texts if (n := vocabulary.number(x)) is not None]
        self.position = None if index in grid.name_parts else vocabulary.choice_position(heading)
        self.role = vocabulary.role(heading)
        # Addresses and times that recur are not the agents' own: they are supervisors', or slots.
        if not self.role and not self.position and self.distinct > 0.8 * self.filled:
            self.role = {"email": "email", "time": "aside"}.get(self.kind)
        self.told = grid.told.get(index)
        """The role that the user gave it, if that is neither names nor preferences."""
        if self.told:
            self.role, self.position = "aside", None
        stem, self.facet = grid.facets.get(heading, (heading, ""))
        self.question, self.subject = vocabulary.grid_parts(stem)


Columns: TypeAlias = Sequence[Column]


@dataclass(frozen=True, eq=False)
class Grid:
    header_row: int
    """From 1, or 0 where there are no headings."""
    headings: tuple[str, ...]
    body: list[Row]
    left_out: Sequence[tuple[str, Row]] = ()
    """The rows that are no data, each with the reason."""
    told: Mapping[int, str] = field(default_factory=dict)
    """The columns to which the user gave a role that keeps them out of every guess."""
    cut: int = 0
    """How many rows were left out as the user asked."""

    @cached_property
    def columns(self) -> list[Column]:
        rows = [row.cells for row in self.body]
        return [Column(index, self, rows) for index in range(len(self.headings))]

    @cached_property
    def facets(self) -> dict[str, tuple[str, str]]:
        """Headings such as "Optics - Text" in two, where several follow a column "Optics"."""
        parts = {x: x.rpartition(" - ") for x in self.headings}
        tails = Counter(tail for stem, _, tail in parts.values() if stem and stem in parts)
        return {x: (stem, end) for x, (stem, _, end) in parts.items() if stem and tails[end] > 1}

    @cached_property
    def name_parts(self) -> tuple[int, ...]:
        """First beside Last is a name, and no choice."""
        pairs = enumerate(pairwise(map(str.lower, self.headings)) if self.headings[3:] else ())
        return next(((at, at + 1) for at, pair in pairs if {*pair} == {"first", "last"}), ())

    @cached_property
    def roles(self) -> set[str | None]:
        """What the columns hold, where a numbered choice counts as a rank."""
        return {"rank" if c.position else c.role for c in self.columns}

    @cached_property
    def sample(self) -> list[Row]:
        """The rows on which a reading is tried."""
        return self.body[: max(20, min(300, 20_000 // len(self.headings)))]

    def lines(self, columns: Columns, *, down: bool = False) -> list[list[str]]:
        """The cells of the first rows in these columns, or of the first columns in all rows."""
        if down:
            return [[row.cells[c] for row in self.body[:2000]] for c in columns[:20]]
        return [[row.cells[c] for c in columns] for row in self.sample]

    def with_role(self, *roles: str | None) -> list[Column]:
        """The columns that have one of the roles and are not empty."""
        return [c for c in self.columns if c.role in roles and c.values]

    def find(self, references: Iterable[int | str], option: str) -> list[Column]:
        """The columns that the user named in `option`: headings, letters, numbers or ranges."""
        found: list[Column] = []
        roster = Roster(self.headings)
        places = {name: c for c in self.columns for name in (str(c + 1), letter(c))}
        for reference in references:
            text = str(reference).strip()
            named = roster.find(text) if text and isinstance(reference, str) else None
            spans = [re.split(":", span.strip(), maxsplit=1) for span in text.upper().split(",")]
            if named is not None and self.headings.count(self.headings[named]) == 1:
                found.append(self.columns[named])
            elif all(end in places for span in spans for end in span):
                found += (c for x in spans for c in self.columns[places[x[0]] : places[x[-1]] + 1])
            elif text != NO_COLUMN:
                reason = f"no single column is called {shown(reference)}{hint(text, self.headings)}"
                last = letter(len(self.headings) - 1)
                reason += f"; the columns run from A to {last}"
                if any(self.headings):
                    reason += f" and are headed {some(map(shown, filter(None, self.headings)), 12)}"
                raise row_error(reason, None, option)
        return found

    def find_roles(self, roles: object, option: str) -> dict[Column, str]:
        """The role that the user gave each column in `option`."""
        found: dict[Column, str] = {}
        for reference, role in parse_roles(roles) or ():
            for column in self.find([reference], option):
                if found.setdefault(column, role) != role:
                    raise row_error(f"column {column.label} is given two roles", None, option)
        return found


def share(columns: Columns, test: Callable[[str], object]) -> float:
    """The part of the columns' cells that pass a test."""
    cells = [(text, c.values[text]) for c in columns[:60] for text in c.texts]
    return sum(n for text, n in cells if test(text)) / max(1, sum(n for _, n in cells))


def all_values(columns: Columns) -> Counter[str]:
    found: Counter[str] = Counter()
    for column in columns:
        found.update(column.values)
    return found
