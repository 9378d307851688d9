"""Numbers and values in words, for every message, report and view.

>>> plural(1952, "popular matching"), ordinal(22), duration(5400), roughly(0.2)
('1,952 popular matchings', '22nd', '1.5 hours', 'under a second')

A huge number has a plain form for terminals and files, and a typeset one for pages:

>>> scientific(122.43), magnitude(122.43), whole("2172138783673094193937750015")
('2.692e+122', '2.69 × 10¹²²', '2.17 × 10²⁷')
"""

import math
from collections.abc import Iterable
from decimal import Decimal
from typing import Final

READABLE_DIGITS: Final = 15

_RAISED: Final = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_UNITS: Final = (("year", 31_557_600), ("day", 86_400), ("hour", 3600), ("minute", 60))

OFF_LIST: Final = "off their list"
"""Marks an agent who is given a house that it did not rank."""
_MOST_CLOSED: Final = 40


def plural(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def ordinal(number: int) -> str:
    endings = {} if number % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}
    return f"{number}{endings.get(number % 10, 'th')}"


def cell_text(value: object) -> str:
    """A cell of a description's table."""
    if isinstance(value, float):
        return f"{value:.2f}"
    if isinstance(value, int):
        return f"{value:,}"
    return "-" if value is None else str(value)


def house_or_none(house: str | None) -> str:
    return "(unmatched)" if house is None else house


def letter(column: int) -> str:
    """The name in a spreadsheet program of a column that counts from 0: A, B, …, Z, AA."""
    letters = ""
    while column >= 0:
        column, last = divmod(column, 26)
        letters, column = chr(ord("A") + last) + letters, column - 1
    return letters


def clause(text: str) -> str:
    """One of our own sentences, to follow other words."""
    return text[:1].lower() + text[1:]


def sentence(message: str) -> str:
    """A message as a sentence. A file's name at its start keeps its case."""
    if message.partition(" ")[0].isalpha():
        message = message[0].upper() + message[1:]
    return message if message.endswith((".", "?", "!")) else f"{message}."


def shorten(name: str, length: int) -> str:
    return name if len(name) <= length else f"{name[: length - 1]}…"


def power_of_ten(exponent: int) -> str:
    return f"10{str(exponent).translate(_RAISED)}"


def rounded_down(log10: float, places: int) -> float:
    """The logarithm of the number's first digits. Rounding a lower bound up would make it false.

    >>> magnitude(math.log10(1238)), magnitude(rounded_down(math.log10(1238), 3))
    ('1,240', '1,230')
    """
    unit = math.floor(log10) - places + 1
    # Without the allowance, the logarithm's own rounding would turn 1,230 into 1,220.
    return unit + math.log10(math.floor(10 ** (log10 - unit) + 1e-9))


def magnitude(log10: float) -> str:
    """A number of any size, given by its logarithm, to three significant digits."""
    if log10 < 6:
        value = float(f"{10**log10:.3g}")
        return f"{value:,.0f}" if value >= 100 else f"{value:#.3g}"
    mantissa, carry = f"{10 ** (log10 % 1):.2e}".split("e")
    return f"{mantissa} × {power_of_ten(math.floor(log10) + int(carry))}"


def whole(digits: str) -> str:
    """An integer in full where that is readable, and rounded otherwise."""
    if len(digits) <= READABLE_DIGITS:
        return f"{int(digits):,}"
    return magnitude(float(Decimal(digits).log10()))


def digits(number: int) -> str:
    """All the digits. `str` refuses an integer of more than 4,300."""
    return str(Decimal(number))


def scientific(log10: float, places: int = 4) -> str:
    """The number with this logarithm, to `places` significant digits."""
    exponent = math.floor(log10)
    if exponent < places:
        return f"{10**log10:.{places}g}"
    mantissa, carry = f"{10 ** (log10 - exponent):.{places - 1}e}".split("e")
    return f"{mantissa}e+{exponent + int(carry)}"


def percent(chance: float) -> str:
    """Rounding never makes a chance look impossible or certain."""
    if 0 < chance < 0.001:
        return "<0.1%"
    return ">99.9%" if 0.999 < chance < 1 else f"{chance:.1%}"


def duration(seconds: float) -> str:
    """A time, in the largest unit that it clearly exceeds."""
    unit, length = next((u for u in _UNITS if seconds > u[1] * 1.4), ("second", 1))
    size = math.log10(seconds / length)
    amount = scientific(size, 3 if 1.9 < size < 3 else 2)
    return f"{amount} {unit}{'' if amount == '1' else 's'}"


def roughly(seconds: float) -> str:
    """A projected time, with no more precision than a projection has."""
    if seconds < 1:
        return "under a second"
    if seconds > 1000 * _UNITS[0][1]:
        return "thousands of years or more"
    return f"about {duration(seconds)}"


def shown(value: object) -> str:
    """A value from a file, quoted and short enough for a message."""
    if isinstance(value, str):
        return repr(value if len(value) <= 60 else value[:59] + "…")
    text = repr(value)
    return text if len(text) <= 60 else text[:59] + "…"


def some(phrases: Iterable[str], most: int = 5, *, last: str = "and") -> str:
    """The first few phrases and the number of the others.

    >>> some("abcd", 2)
    'a, b and 2 more'
    """
    listed = list(phrases)
    if len(listed) > most:
        listed[most:] = [f"{len(listed) - most:,} more"]
    return f" {last} ".join(filter(None, [", ".join(listed[:-1]), *listed[-1:]]))


def closed_houses(names: Iterable[str]) -> str:
    """What `close_short` did, without a full stop.

    >>> closed_houses(["Maps"])
    'Closed 1 house to meet the minimums: Maps'
    """
    listed = list(names)
    houses = plural(len(listed), "house")
    return f"Closed {houses} to meet the minimums: {some(listed, _MOST_CLOSED)}"
