"""A table from rows of Python values, such as those of a data frame.

>>> cells = table_of([[7.0, None, ["Maps, old", {"Law", "Art"}]]]).rows[0].cells
>>> cells, cells[2].ties
(('7', '', '"Maps, old"; (Art; Law)'), [['Maps, old'], ['Art', 'Law']])
"""

import re
from collections.abc import Sequence, Set
from datetime import datetime, time
from typing import Any

from popmatch.base.errors import InputError
from popmatch.formats.common.names import tidy
from popmatch.formats.sheets.table import ListCell, Table, make_table


def table_of(rows: Sequence[Any]) -> Table:
    """None and NaN are empty. A list is a ranking, in which a set or an inner list is a tie."""
    for number, row in enumerate(rows, 1):
        if not _is_list(row):
            found = f"row {number} is a {type(row).__name__}"
            raise InputError(f"expected a list of rows, each a list of cells, but {found}")
    return make_table([cell if type(cell) is str else _cell(cell) for cell in row] for row in rows)


def _is_list(value: object) -> bool:
    """numpy's arrays count, and are known by their dimensions."""
    return isinstance(value, (list, tuple)) or getattr(value, "ndim", 0) > 0


def _cell(value: Any) -> str:
    if not _is_list(value) and not isinstance(value, Set):
        return _text(value)
    entries = [value] if isinstance(value, Set) else value
    ties = [tie for tie in map(_tie, entries) if tie]
    written = (
        _quoted(tie[0]) if len(tie) == 1 else f"({'; '.join(map(_quoted, tie))})" for tie in ties
    )
    cell = ListCell("; ".join(written))
    cell.ties = ties
    return cell if ties else ""


def _tie(entry: Any) -> list[str]:
    if isinstance(entry, Set):
        names = sorted(map(_text, entry))
    else:
        names = list(map(_text, entry if _is_list(entry) else [entry]))
    return [name for name in map(tidy, names) if name]


def _quoted(name: str) -> str:
    """Two different lists must not look the same."""
    return '"' + name.replace('"', '""') + '"' if re.search('[;,()"]', name) else name


def _text(value: Any) -> str:
    if _is_missing(value):
        return ""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return str(value)


def _is_missing(value: Any) -> bool:
    try:
        return value is None or bool(value != value)
    except TypeError:  # pandas's NA is neither equal nor unequal to itself.
        return True
