"""The options that correct how a file is read.

>>> check_options({"capacity": 2, "layout": None})
>>> check_options({"numbers": "points"})
Traceback (most recent call last):
popmatch.base.errors.InputError: numbers must be ranks, scores or costs, not 'points'
"""

import re
from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, Final, TypeAlias, TypedDict, cast

from popmatch.base.errors import InputError
from popmatch.base.limits import check_limit
from popmatch.wording import shown

Source: TypeAlias = bytes | str | PathLike[str]
"""A file's bytes, its text, or its path as a `pathlib.Path`."""

LAYOUTS: Final[Mapping[str, str]] = {
    "choices": "a row for each agent and a column for each choice",
    "matrix": "a row for each agent and a column for each house",
    "transposed": "a row for each house and a column for each agent",
    "cell": "a row for each agent with its whole ranking in one cell",
    "pairs": "a row for each agent and house that it ranks",
    "ticks": "a row for each agent with its tick boxes, all equally good",
    "vertical": "a column for each agent with its choices down the rows",
}


class ReadOptions(TypedDict, total=False):
    """The keyword arguments of `read`, `load` and `convert`. None means "work it out"."""

    capacity: int | None
    """The capacity of every house or, together with `capacities`, of those missing there."""
    capacities: Source | Mapping[str, int] | None
    categories: int | None
    """How many leading categories of a PrefLib .cat file are acceptable."""
    format: str | None
    encoding: str | None
    duplicate_agents: str | None
    """Which submission to keep of an agent who has several. "apart" is "last", except that
    rows are different agents unless both the name and the address or number agree."""
    duplicate_houses: str | None
    """With "first", a house that an agent ranks twice keeps its better place."""
    layout: str | None
    sheet: str | None
    capacities_sheet: str | None
    header_row: int | None
    """The row of headings, from 1, or 0 where there is none."""
    agent_columns: Sequence[int | str] | None
    """The columns that name an agent: headings, letters, numbers from 1 or ranges such as "B:D"."""
    columns: Sequence[int | str] | None
    """The columns that hold the preferences."""
    numbers: str | None
    delimiter: str | None
    """The character between cells."""
    separator: str | None
    """The text between the houses of a ranking in one cell."""
    scale: str | None
    """The words of a grid or of bids in order, such as "Keen > Willing = Maybe"."""
    where: str | Sequence[str] | None
    """Keeps the rows with a value in a column, such as "Day=mon"."""
    unranked: str | None
    """With "last", the houses that an agent left out become its last tie, but for conflicts."""
    groups: Source | Mapping[str, Any] | None
    """A table of houses that share a capacity, or a PrefLib .dat file."""
    fixed: Source | Mapping[str, str] | None
    """A table of agents and the houses that they were given beforehand."""
    ignore: str | Sequence[str] | None
    """The kinds of rule to set aside: "groups", "minimums" or "fixed"."""
    last_row: int | None
    """The row at which the preferences end."""
    capacity_column: int | str | None
    """The column of seats in a table of capacities, a range of minimums and seats, or "none"."""


NUMBERS: Final = ("ranks", "scores", "costs")
_WORDS: Final = {
    "format": ("json", "text", "preflib", "glasgow", "sheet"),
    "duplicate_agents": ("first", "last", "apart"),
    "duplicate_houses": ("first",),
    "layout": tuple(LAYOUTS),
    "numbers": NUMBERS,
    "unranked": ("last", "unacceptable"),
}
RULES: Final = ("groups", "minimums", "fixed")
_LEAST: Final = {"capacity": 1, "categories": 1, "header_row": 0, "last_row": 1}
FILE_OPTIONS: Final = ("capacities", "groups", "fixed")
NO_COLUMN: Final = "none"


def with_choices_read(options: ReadOptions) -> ReadOptions:
    """The options, where each may also be given as text, as in `ReadError.choices`.

    >>> with_choices_read({"header_row": "0", "columns": "B:D,F", "agent_columns": "none"})
    {'header_row': 0, 'columns': ['B:D,F'], 'agent_columns': ['none']}
    """
    read: dict[str, Any] = dict(options)
    for name, value in options.items():
        if isinstance(value, str) and name in _LEAST and re.fullmatch("[0-9]{1,30}", value):
            read[name] = int(value)
        elif name == "ignore" and value and all(isinstance(kinds, str) for kinds in several(value)):
            read[name] = ",".join(several(value)).replace(" ", "").split(",")
        elif isinstance(value, str) and name.endswith("columns"):
            read[name] = [value] if value == NO_COLUMN or re.search("[:,]", value) else value
    return cast(ReadOptions, read)


def check_options(options: Mapping[str, object]) -> None:
    """Raise `InputError` for a value that its option cannot take, `TypeError` for no option."""
    for name, value in options.items():
        if name not in ReadOptions.__annotations__:
            raise TypeError(f"there is no reading option named {name!r}")
        if value is not None and (expected := _expected(name, value)):
            raise InputError(f"{name} must be {expected}, not {shown(value)}")
    if isinstance(capacity := options.get("capacity"), int):
        check_limit("capacity", capacity)


def several(value: Any) -> Sequence[Any]:
    """The values of an option that takes one or a list."""
    if value is None:
        return ()
    return tuple(value) if isinstance(value, (list, tuple, set, frozenset)) else (value,)


def _expected(name: str, value: object) -> str | None:
    """What the option takes, if `value` is not that."""
    if name in _WORDS:
        *others, last = _WORDS[name]
        fits, expected = value in _WORDS[name], f"{', '.join(others)} or {last}" if others else last
    elif name in _LEAST:
        fits = type(value) is int and value >= _LEAST[name]
        expected = f"a whole number of at least {_LEAST[name]}"
    elif name.endswith("columns"):
        fits = isinstance(value, (list, tuple, range)) and all(type(v) in (int, str) for v in value)
        expected = "a list of headings, letters or numbers"
    elif name in FILE_OPTIONS:
        fits = isinstance(value, (bytes, str, PathLike, Mapping))
        expected = "a file or a mapping"
    elif name == "capacity_column":
        fits, expected = type(value) in (int, str), "a heading, a letter or a number"
    elif name == "ignore":
        fits, expected = all(kind in RULES for kind in several(value)), "groups, minimums or fixed"
    elif name == "where":
        fits = all(isinstance(test, str) and "=" in test for test in several(value))
        expected = "a column and a value, such as Day=mon"
    elif name == "delimiter":
        fits = isinstance(value, str) and len(value) == 1 and value not in '"\r\n'
        expected = "one character other than a quotation mark"
    else:
        fits, expected = isinstance(value, str) and value != "", "some text"
    return None if fits else expected
