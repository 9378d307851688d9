"""Users' names where room is short."""

from collections.abc import Iterable
from typing import Final

from popmatch.wording import shorten, some
from popmatch_web.ui.wording import UNMATCHED

_LONGEST: Final = 24


def short_name(name: str | None) -> str:
    return shorten(name or UNMATCHED, _LONGEST)


def few_names(names: Iterable[str | None], most: int) -> str:
    """Up to `most` names, of which the last gives way to the number of the others if need be.

    >>> few_names("abc", 3), few_names("abcd", 3)
    ('a, b, c', 'a, b and 2 more')
    """
    short = [short_name(name) for name in names]
    return some(short, most - 1) if len(short) > most else ", ".join(short)
