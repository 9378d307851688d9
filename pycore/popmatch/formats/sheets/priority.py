"""A column of priorities as weights: its distinct values become 1, 2, 3, … and empty goes last.

>>> weights_of({"3.5": 2, "12": 3, "3,50": 4, "": 5}, high_first=True)
{'3.5': 2, '12': 3, '3,50': 2, '': 1}
>>> weights_of({"Year 9": 2, "Year 10": 3}, high_first=False)
{'Year 9': 2, 'Year 10': 1}
"""

import re
from collections.abc import Collection, Mapping
from typing import Any, Final

from popmatch.formats.common.draft import Draft
from popmatch.formats.common.names import fold
from popmatch.formats.sheets.agents import row_name
from popmatch.formats.sheets.grid import Column
from popmatch.formats.sheets.plan import Plan
from popmatch.formats.sheets.scale import is_verdict, liking_of, refuses
from popmatch.formats.sheets.table import row_error
from popmatch.formats.sheets.vocabulary import formula_fault, mark_value, means_nothing, number
from popmatch.wording import shown

_DATE: Final = re.compile(
    r"(\d{1,4})([-/.])(\d\d?)\2(\d{1,4})"
    r"(?:[ T,]+(\d\d?):(\d\d)(?::(\d\d))?(?:\.\d+)? ?([ap]m)?(?: ?[a-z]{1,5}[-+\d:]*)?)?"
)


def read_priority(plan: Plan, draft: Draft) -> None:
    column, first = plan.terms.get("priority"), draft.options.get("priority_first")
    if column is None:
        return
    if first is None:
        reason = f"either the high or the low values of column {column.label} could go first"
        raise row_error(reason, None, "priority_first", ("high", "low"))
    cells = _cells(plan, column, draft)
    rows = {cell: at for _, cell, at in reversed(cells)}
    weights = weights_of(rows, high_first=first == "high")
    for agent, cell, at in cells:
        draft.rules.weigh(agent, weights[cell], at)
    last, top = min(weights, key=weights.__getitem__), max(weights, key=weights.__getitem__)
    if weights[top] == 1:
        message = f"every agent has the same value in column {column.label}, so none goes first"
        draft.suspect("idle option", message)
    else:
        ends = f"{weights[top]:,} for {shown(top)} to 1 for {shown(last) if last else 'none'}"
        draft.notes.append(f"The weights from column {column.label} run from {ends}.")


def _cells(plan: Plan, column: Column, draft: Draft) -> list[tuple[str, str, int]]:
    """Each agent with its priority and the row of that."""
    if plan.layout != "pairs":
        by_row = {row.number: row.cells[column] for row in plan.grid.body}
        return [(agent, by_row[at], at) for agent, at in draft.lines()]
    given: dict[str, tuple[str, int]] = {}
    name = ""
    for row in plan.grid.body:
        name, cell = row_name(row, plan.agents) or name, row.cells[column]
        earlier, at = given.setdefault(fold(name), (cell, row.number)) if cell else (cell, 0)
        if fold(earlier) != fold(cell):
            reason = f"{shown(name)} has the priority {shown(earlier)} on row {at}"
            raise row_error(f"{reason}, and {shown(cell)} here", row.number)
    return [(agent, *given.get(fold(agent), ("", at))) for agent, at in draft.lines()]


def weights_of(rows: Mapping[str, int], *, high_first: bool) -> dict[str, int]:
    """The weight of each distinct cell. `rows` has the row on which each first stands."""
    filled = {cell: at for cell, at in rows.items() if cell and not means_nothing(cell)}
    values = _values(filled)
    rising = sorted(set(values.values()), reverse=not high_first)
    weights = {value: n for n, value in enumerate(rising, 1 + (len(filled) < len(rows)))}
    return {cell: weights[values[cell]] if cell in values else 1 for cell in rows}


def _values(rows: Mapping[str, int]) -> Mapping[str, Any]:
    """What orders the cells: as numbers, dates, words of a scale, or else by the alphabet."""
    for cell, at in rows.items():
        if fault := formula_fault(cell):
            raise row_error(fault, at)
    numbers = {cell: number(cell.removesuffix("%").strip()) for cell in rows}
    dates = {cell: match for cell in rows if (match := _DATE.fullmatch(cell.lower()))}
    words = [cell for cell in rows if numbers[cell] is None]
    if not words:
        return numbers
    if len(dates) == len(rows):
        return _moments(dates)
    if len(words) < len(rows) or dates:
        odd = min((cell for cell in words if cell not in dates), key=rows.__getitem__, default=None)
        odd = odd or min(rows.keys() - dates.keys(), key=rows.__getitem__)
        others = "dates" if dates else "numbers"
        raise row_error(f"the priority {shown(odd)} has no place among {others}", rows[odd])
    if all(map(is_verdict, rows)) and None not in (levels := _levels(rows)).values():
        return levels
    return {cell: _alphabetical(cell) for cell in rows}


def _levels(cells: Collection[str]) -> dict[str, float | None]:
    """High is above Low, and Yes above No, whatever the alphabet says."""
    levels: dict[str, float | None] = {}
    for cell in cells:
        if refuses(cell):
            levels[cell] = -1e9
        elif mark := mark_value(cell):
            levels[cell] = 2 - mark
        else:
            place = liking_of(cell)
            # As a value, 2nd is higher than 1st, though it is liked less.
            levels[cell] = -place if place and re.search(r"\d", cell) else place
    return levels


def _alphabetical(cell: str) -> tuple[str | int, ...]:
    parts = re.split(r"([0-9]{1,30})", fold(cell))
    return tuple(int(part) if at % 2 else part for at, part in enumerate(parts))


def _moments(dates: Mapping[str, re.Match[str]]) -> dict[str, tuple[int, ...]]:
    """Dates in order. Where day and month could change places, both ways must agree."""

    def moment(date: re.Match[str], *, day_first: bool) -> tuple[int, ...]:
        one, two, three, hour, minute, second = (int(date[n] or 0) for n in (1, 3, 4, 5, 6, 7))
        if date[8]:
            hour = hour % 12 + (12 if date[8] == "pm" else 0)
        if len(date[1]) == 4:
            return one, two, three, hour, minute, second
        day, month = (one, two) if day_first or date[2] == "." else (two, one)
        return three, month, day, hour, minute, second

    ways = [{x: moment(dates[x], day_first=way) for x in dates} for way in (True, False)]
    ways = [way for way in ways if all(month <= 12 for _, month, *_ in way.values())]
    if len({tuple(sorted(way, key=way.__getitem__)) for way in ways}) != 1:
        reason = "the priorities are dates that do not show which number is the month"
        raise row_error(f"{reason}; write them as in 2026-03-04")
    return ways[0]
