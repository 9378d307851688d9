"""Columns that name a house together, such as a school and its course: `--columns B+C,D+E`.

>>> from popmatch.formats.sheets.table import make_table
>>> table, columns = with_joined(make_table([["Ann", "York", "Law", "Hull", "-"]]), ["B+C,D+E"])
>>> table.rows[0].cells, columns
(('Ann', 'York Law', '', 'Hull', ''), ['B:B,D:D'])
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Final

from popmatch.formats.sheets.table import Row, Table, row_error
from popmatch.formats.sheets.vocabulary import means_nothing
from popmatch.wording import letter

_JOINED: Final = re.compile(r"[A-Z]{1,3}(?:[+,][A-Z]{1,3})+")


def joins(columns: Sequence[int | str] | None) -> bool:
    """Whether the option `columns` joins letters with plus signs."""
    text = ",".join(map(str, columns or ()))
    return "+" in text and bool(_JOINED.fullmatch(text))


def with_joined(table: Table, columns: Sequence[int | str]) -> tuple[Table, list[str]]:
    """The table with each house in the first of its columns, and `columns` for that table."""
    places = {letter(column): column for column in range(table.width)}
    houses = [part.split("+") for part in ",".join(map(str, columns)).split(",")]
    for name in (name for house in houses for name in house if name not in places):
        reason = f"there is no column {name}; they run from A to {letter(table.width - 1)}"
        raise row_error(reason, None, "columns")

    def joined(row: Row) -> Row:
        cells = list(row.cells)
        for first, *others in ([places[name] for name in house] for house in houses):
            parts = (row.cells[column] for column in (first, *others))
            cells[first] = " ".join(part for part in parts if part and not means_nothing(part))
            for column in others:
                cells[column] = ""
        return Row(row.number, tuple(cells))

    rows = [row for row in map(joined, table.rows) if any(row.cells)]
    return replace(table, rows=rows), [",".join(f"{house[0]}:{house[0]}" for house in houses)]


def in_twos(start: int, houses: int) -> str:
    """The option `columns` for houses that each take two columns, from `start` on."""
    firsts = range(start, start + 2 * houses, 2)
    return ",".join(f"{letter(column)}+{letter(column + 1)}" for column in firsts)
