r"""The one reader of instances, which goes by a file's content and never by its name.

>>> reading = load(b"a1: h1, h2\na2: H1\n", capacity=2)
>>> reading.format, reading.instance
('text', <CHA instance: 2 agents, 2 houses>)
>>> reading.warnings
("names that differ only in case or spacing were joined: 'H1' as 'h1' (line 2)",)
"""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any, Final, Unpack, cast

from popmatch.base.caller import warn_caller
from popmatch.base.display import Displayed
from popmatch.base.errors import InputError
from popmatch.formats.advice import advise
from popmatch.formats.common.decoding import decode, fetch, source_name
from popmatch.formats.common.draft import Draft
from popmatch.formats.common.findings import SheetReading
from popmatch.formats.common.options import (
    FILE_OPTIONS,
    ReadOptions,
    Source,
    check_options,
    with_choices_read,
)
from popmatch.formats.common.problems import ReadError, inside
from popmatch.formats.detection import detect_format
from popmatch.formats.instances.glasgow import read_glasgow
from popmatch.formats.instances.json_format import read_json
from popmatch.formats.instances.preflib import read_preflib
from popmatch.formats.instances.text_format import read_text
from popmatch.formats.sheets.delimited import parse_delimited
from popmatch.formats.sheets.sheet_format import read_table
from popmatch.formats.sheets.table import Row, Table, letter, make_table
from popmatch.formats.tables.sheet_roles import (
    holds_terms,
    preferences_sheet,
    rule_sheets,
    seats_sheet,
)
from popmatch.formats.tables.sources import TableSources
from popmatch.formats.workbooks import Workbook, is_workbook
from popmatch.model.instance import Instance
from popmatch.wording import shown, some

_SHEET_OPTIONS: Final = (
    "layout",
    "header_row",
    "agent_columns",
    "columns",
    "numbers",
    "delimiter",
    "separator",
    "scale",
    "where",
    "last_row",
)
_LARGE: Final = 300_000
"""The size in bytes from which a second remedy is tried only on the first rows."""


@dataclass(frozen=True)
class Reading(Displayed):
    """An instance, and how its file was understood."""

    instance: Instance
    format: str
    """One of json, text, preflib, glasgow and sheet."""
    warnings: tuple[str, ...]
    """Whatever was assumed, joined or left out. Show these to the user."""
    categories: tuple[str, ...] = ()
    """The names of all categories of a PrefLib .cat file."""
    sheet: SheetReading | None = None
    notes: tuple[str, ...] = field(default=(), compare=False)
    """How each table of capacities, groups or fixed places was read, and what was left out."""
    seats_given: bool = field(default=True, compare=False)
    """False if every house has one seat only because nothing said otherwise."""


def read(path: str | PathLike[str], **options: Unpack[ReadOptions]) -> Instance:
    """Read an instance from a file in any format, passing its warnings to `warnings.warn`.

    `capacities`, `groups` and `fixed` are each a path or a mapping.
    Raises `ReadError` or `LimitError`.
    """
    reading = load_path(path, options)
    for warning in reading.warnings:
        warn_caller(f"{path}: {warning}")
    return reading.instance


def load_path(path: str | PathLike[str], options: ReadOptions) -> Reading:
    """`load`, where a string is a path and not a file's text."""
    paths = {
        name: Path(value)
        for name, value in options.items()
        if name in FILE_OPTIONS and isinstance(value, str)
    }
    return load(Path(path), **cast(ReadOptions, {**options, **paths}))


def load(
    source: Source | Sequence[Sequence[object]],
    *,
    name: str | None = None,
    **options: Unpack[ReadOptions],
) -> Reading:
    """Read an instance from bytes, text, a `pathlib.Path` or a list of rows, and say how.

    `name` is what errors call the source. Raises `ReadError` or `LimitError`, and
    `MissingReaderError` for a workbook where its reader is not installed.
    """
    options = with_choices_read(options)
    check_options(options)
    with _collector_paused():
        file = _File(source, name or source_name(source), options)
        try:
            return file.read(file.options)
        except ReadError as error:
            if not advise(error, file.options, lambda x: file.read(x).instance, large=file.large):
                raise
            return file.read(
                with_choices_read(cast(ReadOptions, {**file.options, **error.remedies[0].options}))
            )


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading keeps nearly all that it allocates, so searching that for cycles only costs time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class _File:
    """A source that is fetched and split into cells once, however often it is read."""

    def __init__(self, source: Any, name: str | None, options: ReadOptions) -> None:
        self._name = name
        self._tables: dict[tuple[str | None, str | None], Table] = {}
        self._book: Workbook | None = None
        self._names = {option: source_name(options.get(option)) for option in FILE_OPTIONS}
        given: dict[str, Any] = dict(options)
        for option, path in self._names.items():
            with inside(path):
                given[option] = fetch(given[option]) if path else given.get(option)
        self.options = cast(ReadOptions, given)
        with inside(name):
            self._data = _rows(source) if isinstance(source, (list, tuple)) else fetch(source)
            if not isinstance(self._data, Table) and is_workbook(self._data):
                self._book = Workbook(self._data)
        self.large = (
            len(source) > 5000 if isinstance(self._data, Table) else len(self._data) > _LARGE
        )

    def read(self, options: ReadOptions) -> Reading:
        draft = Draft(options)
        sources = TableSources(draft, self._names)
        with inside(self._name):
            kind, categories, sheet = self._read_lists(draft, sources)
        try:
            sources.settle()
            page = f"sheet {shown(sheet.sheet)}" if sheet and sheet.sheet else None
            with inside(self._name), inside(page):
                instance = draft.finish()
        except ReadError as error:
            error.sheet = sheet
            raise
        stated = (
            kind in ("json", "glasgow") or options.get("capacity") or draft.supplied is not None
        )
        labelled = sheet is not None and "seats" in dict(sheet.rule_columns).values()
        given = bool(stated or labelled or max(draft.declared.values(), default=1) > 1)
        return Reading(
            instance, kind, tuple(draft.warnings), categories, sheet, tuple(sources.notes), given
        )

    def _read_lists(
        self, draft: Draft, sources: TableSources
    ) -> tuple[str, tuple[str, ...], SheetReading | None]:
        options = draft.options
        if self._book:
            _warn_of_unused(draft, "categories")
            return "sheet", (), _read_workbook(self._book, draft, sources)
        if isinstance(self._data, Table):
            return "sheet", (), _read_sheet(self._data, draft, sources)
        text = decode(self._data, options.get("encoding"), draft.warnings)
        as_sheet = options.get("layout") or options.get("delimiter")
        kind = options.get("format") or ("sheet" if as_sheet else detect_format(text))
        categories: tuple[str, ...] = ()
        match kind:
            case "sheet":
                _warn_of_unused(draft, "categories", "sheet")
                if (
                    split := (options.get("encoding"), options.get("delimiter"))
                ) not in self._tables:
                    self._tables[split] = parse_delimited(text, split[1])
                return kind, (), _read_sheet(self._tables[split], draft, sources)
            case "preflib":
                categories = read_preflib(text, draft)
            case "json":
                read_json(text, draft)
            case "glasgow":
                read_glasgow(text, draft)
            case _:
                read_text(text, draft)
        _warn_of_unused(draft, "sheet", *_SHEET_OPTIONS, *(() if categories else ["categories"]))
        return kind, categories, None


def _rows(rows: Sequence[Any]) -> Table:
    """Cells in memory, where None and NaN are empty."""
    if not all(isinstance(row, (list, tuple)) for row in rows):
        raise InputError("expected a list of rows, each a list of cells")
    return make_table(
        ["" if cell is None or cell != cell else str(cell) for cell in row] for row in rows
    )


def _read_sheet(table: Table, draft: Draft, sources: TableSources) -> SheetReading:
    """A table of capacities may stand below the preferences, or beside them past a gap."""
    options = draft.options
    last = options.get("last_row")
    below = Table([row for row in table.rows if row.number > last] if last else [])
    filled = [any(row.cells[c] for row in table.rows[:200]) for c in range(min(table.width, 200))]
    gap = max((c for c in range(2, len(filled) - 2) if not filled[c]), default=0)
    beside = _cut(table, slice(gap + 1, None)) if gap else Table([])
    if any(map(options.get, ("capacities", "capacity", "columns"))) or draft.supplied is not None:
        return read_table(table, draft)
    if below.rows and holds_terms(below):
        sources.add(below, f"the table below row {last}", "capacities")
        table = replace(table, rows=table.rows[: -len(below.rows)])
    elif beside.rows[1:] and holds_terms(beside) and sum(filled[:gap]) > 1:
        sources.add(beside, "the table beside the preferences", "capacities")
        named = (
            f"{letter(c)} ({shown(x)})" for c, x in enumerate(beside.rows[0].cells, gap + 1) if x
        )
        draft.warnings.append(f"columns {some(named)} were read as a table of capacities")
        table = _cut(table, slice(gap))
    return read_table(table, draft)


def _cut(table: Table, columns: slice) -> Table:
    rows = (Row(number, cells[columns]) for number, cells in table.rows)
    return replace(table, rows=[row for row in rows if any(row.cells)])


def _read_workbook(book: Workbook, draft: Draft, sources: TableSources) -> SheetReading:
    options = draft.options
    others: dict[str, str] = {}
    places = None
    if len(book.names) > 1 or options.get("capacities_sheet"):
        others = rule_sheets(book, options.get("sheet"))
        wanted = options.get("capacities_sheet") or not options.get("capacity")
        if options.get("capacities") is None and (
            found := seats_sheet(book, options, ask=bool(wanted))
        ):
            places = found if wanted else None
            others = {found: ""} | others | {found: "capacities" if wanted else "terms"}
    others = {
        sheet: kind
        for sheet, kind in others.items()
        if kind == "capacities" or options.get(kind) is None
    }
    name = preferences_sheet(book, others, draft)
    for sheet, kind in others.items():
        if sheet != name or kind == "capacities":
            sources.add_sheet(book, sheet, kind)

    def in_book(sheet: SheetReading) -> SheetReading:
        return replace(sheet, sheet=name, sheets=book.names, capacities_sheet=places)

    try:
        with inside(f"sheet {shown(name)}"):
            return in_book(_read_sheet(book.table(name), draft, sources))
    except ReadError as error:
        error.sheet = error.sheet and in_book(error.sheet)
        raise


def _warn_of_unused(draft: Draft, *options: str) -> None:
    if given := [option for option in options if draft.options.get(option) is not None]:
        draft.warnings.append(f"options that do not apply to this file were ignored: {some(given)}")
