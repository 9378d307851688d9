"""How a sheet was read, in the terms that the reading options use to correct it.

>>> SheetReading("choices", None, (), None, 1, ("Name", "1st", "2nd"), (1,), (2, 3), ()).describe()
"Read as a row for each agent and a column for each choice, with names from 'Name' and preferences from '1st' and '2nd'."
"""  # noqa: E501

from collections.abc import Mapping
from dataclasses import dataclass, field

from popmatch.formats.common.options import LAYOUTS
from popmatch.formats.common.weighed import Weighed
from popmatch.wording import shown, some


@dataclass(frozen=True)
class SheetReading:
    """The findings about a spreadsheet. Rows and columns count from 1."""

    layout: str | None
    """A key of `LAYOUTS`, or None if reading failed before one was found."""
    sheet: str | None
    sheets: tuple[str, ...]
    """Every sheet of a workbook; none for CSV."""
    capacities_sheet: str | None
    header_row: int
    """0 where there are no headings."""
    headings: tuple[str, ...]
    """One for every column, with its letter standing in where it has none."""
    agent_columns: tuple[int, ...]
    columns: tuple[int, ...]
    preview: tuple[tuple[int, tuple[str, ...]], ...]
    """The first rows that are not empty, each with its number."""
    rule_columns: tuple[tuple[int, str], ...] = ()
    """Further columns that were read, each with what it holds, such as "seats"."""
    left_out: tuple[int, ...] = ()
    """The columns that hold something and were not read."""
    words: tuple[str, ...] = ()
    """The cells' words, where they are a scale."""
    scale: tuple[tuple[str, ...], ...] = ()
    """The acceptable words in ties, best first: as given, or else as suggested."""
    numbers: str | None = None
    """What the cells' numbers were read as, if they rate houses: ranks, scores or costs."""
    roles: tuple[str | None, ...] = field(default=(), compare=False)
    """For each column, a key of `ROLES["preferences"]`, or None if it was not read."""
    first_row: int = field(default=0, compare=False)
    last_row: int = field(default=0, compare=False)
    """The first and the last row of preferences, or 0 if reading failed before they were known."""
    possible_roles: tuple[str, ...] = field(default=(), compare=False, repr=False)
    """The roles that a column can have in this layout."""
    weighed: tuple[Weighed, ...] = field(default=(), compare=False, repr=False)
    """The likeliest readings, best first."""

    def describe(self) -> str:
        """One sentence for the user to check."""
        if self.layout is None:
            return "The layout was not recognised."
        names, columns, left_out = (
            some((shown(self.headings[column - 1]) for column in group), most)
            for group, most in ((self.agent_columns, 5), (self.columns, 5), (self.left_out, 30))
        )
        sheet = f"the sheet {shown(self.sheet)} " if self.sheet else ""
        parts = [f"names from {names}" if names else "numbered agents"]
        if columns:
            parts.append(f"preferences from {columns}")
        sentence = f"Read {sheet}as {LAYOUTS[self.layout]}, with {' and '.join(parts)}"
        if self.numbers:
            sentence += (
                f"; the {'highest' if self.numbers == 'scores' else 'lowest'} number is best"
            )
        for column, what in self.rule_columns:
            sentence += f"; {what} from {shown(self.headings[column - 1])}"
        if self.capacities_sheet:
            sentence += f"; capacities are from the sheet {shown(self.capacities_sheet)}"
        return f"{sentence}. Left out: {left_out}." if left_out else f"{sentence}."


@dataclass(frozen=True)
class TableReading:
    """The findings about a table of seats or rules. Rows and columns count from 1."""

    option: str
    """What the options that correct it begin with: capacities, groups or fixed."""
    source: str
    sheet: str | None
    sheets: tuple[str, ...]
    """Every sheet of its workbook; none for CSV."""
    layout: str
    """Either "rows", or "columns" if each house has a column. Then the table is shown turned."""
    header_row: int
    """0 where there are no headings."""
    first_row: int
    last_row: int
    headings: tuple[str, ...]
    """One for every column, with its letter standing in where it has none."""
    roles: tuple[str | None, ...]
    """For each column, a key of `ROLES[option]`, or None if it was not read."""
    preview: tuple[tuple[int, tuple[str, ...]], ...]
    """The first rows that are not empty, each with its number."""


@dataclass(frozen=True)
class Remedy:
    """Reading options that were tried on a file, and under which all of it was read."""

    options: Mapping[str, str]
    """To be added to those already given, in place of any with the same name."""
    example: str
    """An agent's list under this reading, chosen to tell it from the other remedies."""
    doubts: tuple[str, ...] = ()
    """The questions that its later options answer."""
    dropped_rows: int = 0
    """How many rows of preferences it leaves out."""


@dataclass(frozen=True)
class Doubt:
    """A sign that a file was misread, with other readings that were tried."""

    message: str
    remedies: tuple[Remedy, ...] = ()
    kind: str = ""
    """A name for the sign, which stays the same when the message is reworded."""
