"""A cell's value as text: what the sheet shows, unless that would lose part of the value.

>>> plain(0.1 + 0.2), plain(12.0), plain(datetime(2026, 3, 4, 9, 30))
('0.3', '12', '2026-03-04 09:30')
>>> as_shown(7.0, "007"), as_shown(0.84, "0.8")
('007', None)
"""

import re
from datetime import datetime, time, timedelta
from typing import Final

_NUMBER: Final = re.compile(r"-?\d*+(?:[.,]\d++)?(?<=\d)")
_CODE: Final = re.compile(r"(?:[^\W\d_]\D*+)?\d++(?:[-/]\d++)*+")
"""A whole number dressed as a name, such as P007 or 12-345."""
_HALF_SECOND: Final = timedelta(seconds=0.5)


def plain(value: object) -> str:
    """A value without its format. Dates are written year first, however they are shown."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        # Sheets show 15 digits, which hides the errors of binary arithmetic.
        return str(int(value)) if value.is_integer() and abs(value) < 1e21 else f"{value:.15g}"
    if isinstance(value, datetime):
        moment = value + _HALF_SECOND if value.year < datetime.max.year else value
        return moment.isoformat(" ", "seconds").removesuffix(":00").removesuffix(" 00:00")
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
        sign = "-" if value < timedelta(0) else ""
        return f"{sign}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return value.isoformat("seconds") if isinstance(value, time) else str(value)


def as_shown(value: float, display: str) -> str | None:
    """The text to read for a number that is displayed so, or None if the display misleads.

    Zeros in front or behind are kept, as they tell names apart. Thousands' separators and
    currency signs are not, so that a number stays one.
    """
    stored = plain(value)
    digits = re.sub(r"\D", "", display)
    same_digits = digits.lstrip("0") == stored.lstrip("-0")
    if not digits:
        # Accounting formats show 0 as a dash, which does not mean an empty cell.
        return None if value else display and stored
    if _NUMBER.fullmatch(display):
        pointed = display.replace(",", ".")
        if float(pointed) == float(stored):
            return pointed
        return stored if same_digits else None
    if _CODE.fullmatch(display) and same_digits:
        return display
    has_words = re.search(r"[^\W\d_]", re.sub(r"(?i)\dE[-+]?\d", "", display))
    return None if has_words else stored
