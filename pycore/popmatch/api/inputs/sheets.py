"""Preferences in a DataFrame or a Series."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, Final

from popmatch.api.inputs import frames
from popmatch.base.caller import is_a
from popmatch.base.errors import InputError
from popmatch.formats import ReadError, Reading, load
from popmatch.formats.sheets.vocabulary import role
from popmatch.model.instance import Instance

_NAME: Final = "the data frame"
_OF_ROWS_AND_COLUMNS: Final = (
    "index",
    "layout",
    "header_row",
    "first_row",
    "last_row",
    "where",
    "agent_columns",
    "columns",
    "roles",
    "priority",
    "duplicate_agents",
    "duplicate_houses",
)
"""With any of these options, even a frame of names and lists is read as a sheet."""


def lists_instance(table: Any, options: Mapping[str, Any]) -> Instance | None:
    """The instance of a Series, or of a frame that has only names and a column of lists."""
    if is_a(table, "pandas.Series"):
        if table.index.has_duplicates and not frames.is_list_column(table):
            raise InputError(
                "the Series has several rows for one agent, not a list: pass "
                "series.groupby(level=0, sort=False).agg(list) if each agent's rows are best first"
            )
        if not frames.is_list_column(table):
            return Instance(table)
        names, lists = table.index.to_series(), table
    elif any(options.get(option) is not None for option in _OF_ROWS_AND_COLUMNS):
        return None
    elif table.shape[1] in (1, 2) and frames.is_list_column(lists := table.iloc[:, -1]):
        names = table.iloc[:, 0] if table.shape[1] == 2 else table.index.to_series()
        if table.shape[1] == 2 and frames.is_list_column(names):
            return None
    else:
        return None
    rankings: dict[str, frames.Ranking] = {}
    for name, cell in zip(map(frames.text, frames.cells(names)), frames.cells(lists), strict=True):
        if name in rankings:
            raise InputError(f"agent {name!r} appears twice")
        rankings[name] = frames.ranking(cell)
    return Instance(rankings)


def load_frame(frame: Any, name: str | None, options: Mapping[str, Any]) -> Reading:
    """An index of unnamed numbers names the agents only if no column does."""
    options = dict(options)
    with_index = options.pop("index", None)
    headed = frames.has_headings(frame) or (
        options.get("layout") in ("matrix", "transposed") and options.get("header_row") != 0
    )

    def attempt(*, index: bool, names_first: bool = False) -> Reading:
        headings = frames.heading_rows(frame, index=index) if headed else []
        rows: list[Sequence[object]] = [*headings, *frames.sheet_rows(frame, index=index)]
        known: dict[str, Any] = {} if headed else {"header_row": 0}
        if names_first:
            known["agent_columns"] = [1]
        reading = load(rows, name=name or _NAME, **{**known, **options})
        return replace(reading, options={**reading.options, "index": index})

    if with_index is not None:
        return attempt(index=with_index)
    if frames.has_labels(frame):
        return attempt(index=True)
    if options.get("agent_columns") or options.get("columns"):
        return attempt(index=False)
    if not headed:
        return attempt(index=not _starts_with_names(frame), names_first=True)
    if _is_bare_numbers(frame):
        with suppress(ReadError):
            return attempt(index=True, names_first=True)
    try:
        reading = attempt(index=False)
    except ReadError as error:
        # A doubt about the frame's own columns is the user's to settle.
        if not error.option:
            with suppress(ReadError):
                return attempt(index=True, names_first=True)
        raise
    if reading.sheet and not reading.sheet.agent_columns:
        return attempt(index=True, names_first=True)
    return reading


def _is_bare_numbers(frame: Any) -> bool:
    """Whether all cells are numbers, and the first heading does not say what they stand for."""
    numeric = all(dtype.kind in "iufb" for dtype in frame.dtypes)
    return numeric and role(frames.text(frame.columns[0])) is None


def _starts_with_names(frame: Any) -> bool:
    """Whether the first column's cells are all different, and are in no other column."""
    rows = frames.texts(frames.cells(frame))
    first = {cell for row in rows for cell in row[:1]}
    return len(first) == len(rows) and first.isdisjoint(cell for row in rows for cell in row[1:])
