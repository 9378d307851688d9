"""The cells of pandas' DataFrames and Series, as plain Python."""

import csv
import io
import re
from collections.abc import Iterable, Sequence, Set
from typing import Any, Final, TypeAlias

from popmatch.base.caller import is_a
from popmatch.base.errors import InputError
from popmatch.wording import shown

Ranking: TypeAlias = list[list[str]]
"""Ties of names, best first."""

_UNNAMED: Final = re.compile(r"^Unnamed: \d+(_level_\d+)?$")
"""What pandas makes of an empty heading."""


def scalar(value: Any) -> Any:
    """A Python value for one of numpy's. A column with gaps holds its integers as floats."""
    value = value.item() if is_a(value, "numpy.number", "numpy.str_", "numpy.bool") else value
    return int(value) if isinstance(value, float) and value.is_integer() else value


def is_list(value: Any) -> bool:
    """Arrays count: those of numpy, and the many kinds that pandas has."""
    if isinstance(value, (list, tuple, range)):
        return True
    return hasattr(value, "tolist") and getattr(value, "ndim", 0) > 0


def is_gap(value: Any) -> bool:
    if value is None or is_a(value, "pandas.api.typing.NAType", "pandas.api.typing.NaTType"):
        return True
    return isinstance(scalar(value), float) and value != value


def ranking(cell: Any) -> Ranking:
    """A list, in which a set or an inner list is a tie. A set on its own is one tie."""
    if is_gap(cell):
        return []
    entries = cell if is_list(cell) else [cell]
    return [tie for tie in map(_tie, entries) if tie]


def _tie(entry: Any) -> list[str]:
    if isinstance(entry, Set):
        return sorted(_tie(list(entry)))
    names = entry if is_list(entry) else [entry]
    return [text(name) for name in names if not is_gap(name)]


def holds_several(cell: Any) -> bool:
    return not isinstance(cell, str) and (isinstance(cell, Set) or is_list(cell))


def text(cell: Any) -> str:
    """A cell as a spreadsheet would show it."""
    if isinstance(cell, str):
        return cell
    if holds_several(cell):
        ties = ranking(cell)
        return "; ".join(tie[0] if len(tie) == 1 else f"({'; '.join(tie)})" for tie in ties)
    return "" if cell is None else str(scalar(cell))


def cells(table: Any) -> list[Any]:
    """As Python's lists, with None for each gap."""
    array = table.to_numpy(dtype=object, copy=True)
    array[table.isna().to_numpy(dtype=bool)] = None
    return list(array.tolist())


def by_name(series: Any) -> dict[str, Any]:
    """A Series as a dict. A name may repeat only with the same value."""
    values: dict[str, Any] = {}
    for name, value in zip(map(text, series.index), map(scalar, cells(series)), strict=True):
        first = values.setdefault(name, value)
        if first is not value and text(first) != text(value):
            raise InputError(
                f"{shown(name)} is twice in the index of the Series, with {shown(first)} and with "
                f"{shown(value)}: keep one of them"
            )
    return values


def is_list_column(column: Any) -> bool:
    if column.dtype.kind != "O":
        return False
    filled = column.dropna()
    return len(filled) > 0 and all(map(holds_several, filled))


def row_for_each_entry(frame: Any) -> Any:
    """A frame with one column of lists, as a long one, in which no name needs a separator."""
    listed = [name for name, column in frame.items() if is_list_column(column)]
    return frame.explode(listed[0]) if len(listed) == 1 and frame.columns.is_unique else frame


def has_headings(frame: Any) -> bool:
    """False where pandas numbered the columns itself."""
    return frame.columns.name is not None or list(frame.columns) != list(range(frame.shape[1]))


def has_labels(frame: Any) -> bool:
    """False where the index may be only the rows' numbers, perhaps sorted or filtered."""
    index = frame.index
    return any(name is not None for name in index.names) or index.dtype.kind not in "iu"


def heading_rows(frame: Any, *, index: bool) -> list[list[str]]:
    """A row for each level of the columns. With `index`, its levels are the first columns."""
    columns = frame.columns
    # A pivot table has a level that only names its values.
    while columns.nlevels > 1 and columns.get_level_values(0).nunique() == 1:
        columns = columns.droplevel(0)
    names = [text(name) for name in frame.index.names] if index else []
    return [
        [*names, *(_UNNAMED.sub("", text(name)) for name in columns.get_level_values(level))]
        for level in range(columns.nlevels)
    ]


def body_rows(frame: Any, *, index: bool) -> list[list[Any]]:
    if not index:
        return cells(frame)
    labels = cells(frame.index.to_frame(index=False))
    return [[*label, *row] for label, row in zip(labels, cells(frame), strict=True)]


def sheet_rows(frame: Any, *, index: bool) -> list[list[object]]:
    """The body for the sheet reader. Lists and sets stay what they are, so no name is split."""
    return [[_sheet_cell(cell) for cell in row] for row in body_rows(frame, index=index)]


def _sheet_cell(cell: Any) -> object:
    if not holds_several(cell):
        return text(cell)
    if isinstance(cell, Set):
        return set(_tie(cell))
    return [tie[0] if len(tie) == 1 else tie for tie in ranking(cell)]


def texts(rows: Iterable[Sequence[Any]]) -> list[list[str]]:
    return [[text(cell) for cell in row] for row in rows]


def to_csv(frame: Any) -> bytes:
    """A table of seats, places or odds as a file. Every cell is quoted, so none can be split."""
    index = has_labels(frame) or frame.shape[1] == 1
    headings = heading_rows(frame, index=index) if has_headings(frame) else []
    file = io.StringIO()
    writer = csv.writer(file, quoting=csv.QUOTE_ALL)
    writer.writerows([*headings, *texts(body_rows(frame, index=index))])
    return file.getvalue().encode("utf-8-sig")
