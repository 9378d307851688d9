"""A pandas DataFrame as the rows of a sheet."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Set
from typing import Any, Final

from popmatch.base.caller import is_a
from popmatch.formats.sheets.vocabulary import role

_UNNAMED: Final = re.compile(r"^Unnamed: \d+(_level_\d+)?$")
"""What pandas makes of an empty heading."""


def plain(value: Any) -> Any:
    """A Python value for one of numpy's. A column with gaps holds its integers as floats."""
    value = value.item() if is_a(value, "numpy.number", "numpy.str_", "numpy.bool") else value
    return int(value) if isinstance(value, float) and value.is_integer() else value


def text(value: Any) -> str:
    """A cell. A list in it is a ranking, and a set or an inner list is a tie."""
    if isinstance(value, str):
        return value
    if isinstance(value, Set):
        return f"({'; '.join(sorted(map(text, value)))})"
    if _is_list(value):
        return "; ".join(text(set(entry) if _is_list(entry) else entry) for entry in value)
    return "" if value is None else str(plain(value))


def texts(series: Any) -> Iterator[tuple[str, str]]:
    return zip(map(text, series.index), map(text, _cells(series)), strict=True)


def rankings(frame: Any) -> Any | None:
    """A Series of lists by agent, if the frame holds that and no more."""
    if not (frame.shape[1] in (1, 2) and len(frame) and all(map(_is_list, frame.iloc[:, -1]))):
        return None
    lists = frame.iloc[:, -1]
    return lists.set_axis(frame.iloc[:, 0]) if frame.shape[1] == 2 else lists


def has_headings(frame: Any) -> bool:
    """False where pandas numbered the columns itself."""
    return frame.columns.name is not None or list(frame.columns) != list(range(frame.shape[1]))


def has_labels(frame: Any) -> bool:
    """False where the index may be only the rows' numbers, perhaps sorted or filtered."""
    index = frame.index
    return any(name is not None for name in index.names) or index.dtype.kind not in "iu"


def is_bare_numbers(frame: Any) -> bool:
    """Whether all cells are numbers, and the first heading does not say what they stand for."""
    numeric = all(dtype.kind in "iufb" for dtype in frame.dtypes)
    return numeric and role(text(frame.columns[0])) is None


def starts_with_names(frame: Any) -> bool:
    """Whether the first column's cells are all different, and are in no other column."""
    rows = [[text(cell) for cell in row] for row in _cells(frame)]
    first = {cell for row in rows for cell in row[:1]}
    return len(first) == len(rows) and first.isdisjoint(cell for row in rows for cell in row[1:])


def to_csv(frame: Any, *, index: bool, headings: bool) -> bytes:
    """With `index`, its levels are the first columns."""
    columns = frame.columns
    # A pivot table has a level that only names its values.
    while columns.nlevels > 1 and columns.get_level_values(0).nunique() == 1:
        columns = columns.droplevel(0)
    names = [text(name) for name in frame.index.names] if index else []
    rows: list[Iterable[str]] = [
        [*names, *(_UNNAMED.sub("", text(name)) for name in columns.get_level_values(level))]
        for level in range(columns.nlevels if headings else 0)
    ]
    parts = [frame.index.to_frame(index=False), frame] if index else [frame]
    blocks = [_cells(part) for part in parts]
    rows += ([text(cell) for block in row for cell in block] for row in zip(*blocks, strict=True))
    file = io.StringIO()
    csv.writer(file, quoting=csv.QUOTE_ALL).writerows(rows)
    return file.getvalue().encode("utf-8-sig")


def _cells(table: Any) -> list[Any]:
    """As Python's lists, with None for each gap."""
    cells = table.to_numpy(dtype=object, copy=True)
    cells[table.isna().to_numpy(dtype=bool)] = None
    return list(cells.tolist())


def _is_list(value: Any) -> bool:
    return isinstance(value, (list, tuple)) or is_a(value, "numpy.ndarray")
