"""The order of a column's cells: as numbers, dates or words of a scale, or else by the alphabet.

>>> order_of({"$900": 2, "$15,000": 3, "$1,200.50": 4})
Order(values={'$900': 900.0, '$15,000': 15000.0, '$1,200.50': 1200.5}, unsure=None)
>>> order_of({"Senior": 2, "Junior": 3}).unsure
'are words, of which only the alphabet gives an order'
"""

import re
from collections.abc import Collection, Mapping
from typing import Any, Final, NamedTuple

from popmatch.formats.common.names import fold
from popmatch.formats.sheets.scale import is_verdict, liking_of, refuses
from popmatch.formats.sheets.table import row_error
from popmatch.formats.sheets.vocabulary import formula_fault, mark_value, number
from popmatch.wording import shown

_DATE: Final = re.compile(
    r"(\d{1,4})([-/.])(\d\d?)\2(\d{1,4})"
    r"(?:[ T,]+(\d\d?):(\d\d)(?::(\d\d))?(?:\.\d+)? ?([ap]m)?(?: ?[a-z]{1,5}[-+\d:]*)?)?"
)
_MONTHS: Final = (
    "jan",
    "feb",
    "mar",
    "apr",
    "may",
    "jun",
    "jul",
    "aug",
    "sep",
    "oct",
    "nov",
    "dec",
)
_WORDED_DATE: Final = re.compile(
    rf"(?:[a-z]+,? )?(?:(\d\d?)[ -])?({'|'.join(_MONTHS)})[a-z]*\.?(?: (\d\d?))?,?[ -](\d{{4}})(.*)"
)
_AMOUNT: Final = re.compile(r"(\D*?)((?:(?<!\w)-)?\d(?:[\d.,' ]{0,30}\d)?)(.*)")
"""A number with what stands before and after it, as in $1,200, GPA 3.5 and 3.75/4."""
_DECIMAL_POINT: Final = re.compile(
    r"-?(?:\d+|[1-9]\d{0,2}(?:[,' ]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d+)?"
)
_DECIMAL_COMMA: Final = re.compile(r"-?(?:\d+|[1-9]\d{0,2}(?:[.' ]\d{3})+)(?:,\d+)?")


class Order(NamedTuple):
    values: Mapping[str, Any]
    """What each cell is compared by."""
    unsure: str | None = None
    """Why the user should check the order, as the end of a sentence about the cells."""


def order_of(rows: Mapping[str, int]) -> Order:
    """`rows` has the row on which each cell first stands."""
    for cell, at in rows.items():
        if fault := formula_fault(cell):
            raise row_error(fault, at)
    dates = {cell: match for cell in rows if (match := _DATE.fullmatch(_in_digits(cell)))}
    if dates and len(dates) == len(rows):
        return Order(_moments(dates))
    if amounts := _amounts(rows):
        return amounts
    numbers = {cell: value for cell in rows if (value := number(cell)) is not None}
    if len(numbers) == len(rows):
        return Order(numbers)
    if known := dates or numbers:
        odd = min(rows.keys() - known.keys(), key=rows.__getitem__)
        others = "dates" if dates else "numbers"
        raise row_error(f"the priority {shown(odd)} has no place among {others}", rows[odd])
    if all(map(is_verdict, rows)) and None not in (levels := _levels(rows)).values():
        return Order(levels)
    values = {cell: _alphabetical(cell) for cell in rows}
    return Order(values, "are words, of which only the alphabet gives an order")


def _in_digits(cell: str) -> str:
    """2025-12-20 for Dec 20, 2025. Anything else is only put in lower case."""
    parts = _WORDED_DATE.fullmatch(cell.lower())
    if not parts:
        return cell.lower()
    return f"{parts[4]}-{_MONTHS.index(parts[2]) + 1}-{parts[1] or parts[3] or 1}{parts[5]}"


def _amounts(cells: Collection[str]) -> Order | None:
    """Numbers that all have the same text around them, and one way of marking thousands."""
    parts = {cell: match for cell in cells if (match := _AMOUNT.fullmatch(cell))}
    surroundings = {(fold(match[1]), fold(match[3])) for match in parts.values()}
    if len(parts) < len(cells) or len(surroundings) != 1:
        return None
    ways = [
        {x: float(re.sub(rf"[^\d{point}-]", "", parts[x][2]).replace(",", ".")) for x in cells}
        for pattern, point in ((_DECIMAL_POINT, "."), (_DECIMAL_COMMA, ","))
        if all(pattern.fullmatch(match[2]) for match in parts.values())
    ]
    if len({tuple(sorted(way, key=way.__getitem__)) for way in ways}) < 2:
        return Order(ways[0]) if ways else None
    # Beside 950, both 1,200 and 1.200 are more likely whole.
    whole = min(ways, key=lambda way: any(value % 1 for value in way.values()))
    return Order(whole, "have a sign that may mark thousands or decimals")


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
