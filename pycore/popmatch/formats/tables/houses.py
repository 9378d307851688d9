"""A table with a row for each house. The column that names them is the one whose cells were ranked.

>>> from popmatch.formats.tables.side import text_sides
>>> (side,) = text_sides("Staff,Code,Min,Max\\nA,K1,1,3", "t.csv", "capacities")
>>> read_houses(side, Ranked(["K1"]), {}, grouped=False).seats
{'K1': 3}
>>> side.account()
"t.csv: houses from 'Code', minimums from 'Min' and seats from 'Max'. Left out: 'Staff'."
"""

from collections.abc import Iterator
from typing import NamedTuple

from popmatch.formats.common.names import tidy
from popmatch.formats.common.options import ReadOptions
from popmatch.formats.sheets.grid import Column
from popmatch.formats.sheets.table import Row, row_error
from popmatch.formats.sheets.terms import TERMS, record_terms, whole_number
from popmatch.formats.sheets.vocabulary import key, names_group, role
from popmatch.formats.tables.columns import find_columns
from popmatch.formats.tables.ranked import Ranked
from popmatch.formats.tables.side import RANGE, Side
from popmatch.wording import shown, some


class Houses(NamedTuple):
    seats: dict[str, int] | None
    rows: dict[str, Row]


def possible_houses(side: Side) -> Iterator[str]:
    """The cells that could be houses, before it is known which were ranked."""
    for column in side.texts:
        if column.distinct > 0.8 and (not column or column.role or not side.amounts(column)):
            yield from map(tidy, column.values)


def read_houses(side: Side, ranked: Ranked, options: ReadOptions, *, grouped: bool) -> Houses:
    """`grouped` is as for `find_terms`."""
    grid = side.grid

    def merit(column: Column) -> tuple[float, ...]:
        labelled = column.role in ("house", "name") and not names_group(column.heading)
        cells = column.values
        return ranked.fit(cells)[0], len(cells), labelled, not side.amounts(column)

    names = max(side.texts, key=merit)
    fit, exact = ranked.fit(names.values)
    if not fit and len(ranked) > 1 and not options.get("capacity"):
        examples = some(map(shown, ranked.some()))
        reason = f"no column names the houses that were ranked, such as {examples}"
        raise row_error(reason, grid.header_row or None)
    terms = find_columns(side, names, options.get("capacity_column"), grouped=grouped)
    side.used = {names: "houses"} | {column: TERMS[term] for term, column in terms.items()}
    facts = [column for term, column in terms.items() if term != "group"]
    rows: dict[str, Row] = {}
    seen: dict[str, int] = {}
    for row in grid.body:
        cell = tidy(row.cells[names])
        house = (ranked.spell(cell) if ranked.has(cell) or not exact else None) or cell
        # The table may list both 1.1 and 1.10.
        house = cell if house in names.values else house
        aside = role(row.first) == "total" or not any(row.cells[c] for c in facts)
        if aside and facts and not ranked.has(house):
            side.skipped.append(row)
            continue
        if not house:
            raise row_error("the house's name is missing", row.number)
        if seen.setdefault(key(house), row.number) != row.number or house in rows:
            raise row_error(f"{shown(house)} was already on row {seen[key(house)]}", row.number)
        rows[house] = row
        record_terms(row, house, terms, side.book)
    column = terms.get("capacity")
    return Houses(None if column is None else _seats(side, rows, column, options), rows)


def _seats(
    side: Side, rows: dict[str, Row], column: Column, options: ReadOptions
) -> dict[str, int]:
    # One cell such as 2-4 may be a date, and several are the fewest and the most.
    ranges = sum(bool(RANGE.fullmatch(row.cells[column])) for row in rows.values()) > 1
    seats = {}
    for house, (at, cells) in rows.items():
        if ranges and (span := RANGE.fullmatch(cells[column])):
            side.book.minimum(house, int(span[1]), at)
            seats[house] = int(span[2])
        elif cells[column]:
            seats[house] = whole_number("capacity", house, cells[column], at)
        elif not options.get("capacity"):
            raise row_error(f"the capacity of {shown(house)} is missing", at, "capacity", ["1"])
    return seats
