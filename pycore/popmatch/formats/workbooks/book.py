"""A workbook's sheets as tables. python-calamine is imported late, so a browser can fetch it then.

>>> is_workbook(b"Name,Choice"), is_workbook(b"PK\\x03\\x04...")
(False, True)
"""

import io
import math
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import time, timedelta
from functools import lru_cache
from typing import TYPE_CHECKING, Any, Final, TypeGuard

from popmatch.base.errors import PopmatchError
from popmatch.base.limits import check_limit
from popmatch.formats.common.names import Roster
from popmatch.formats.common.problems import MissingReaderError, ReadError
from popmatch.formats.sheets.table import Table, make_table
from popmatch.formats.workbooks.archive import PREFIX, Archive
from popmatch.formats.workbooks.cells import as_shown, plain
from popmatch.formats.workbooks.compound import SIGNATURE, CompoundFile
from popmatch.formats.workbooks.merging import spread
from popmatch.formats.workbooks.number_formats import display
from popmatch.formats.workbooks.ods import duration, survey_ods
from popmatch.formats.workbooks.survey import Survey, address
from popmatch.formats.workbooks.xls import BARE_SHEETS, stream_name, survey_xls
from popmatch.formats.workbooks.xlsx import MASK, XlsxSurveyor, main_part, unmasked
from popmatch.wording import letter, shown, some

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

_ZIP: Final = b"PK\x03\x04"
_CURRENT_READER: Final = (0, 11)
"""Earlier releases of python-calamine, such as that of Pyodide 0.29, refuse some sound files."""
_OTHER_ZIPS: Final = {
    "xl/workbook.bin": "a binary workbook (.xlsb)",
    "word/document.xml": "a Word document",
    "Index/Document.iwa": "a Numbers or Pages file",
}
"""What an archive is, by a part that it has."""
_REMEMBERED: Final = 4096
"""Values whose text is kept, since most cells repeat a few."""


def is_workbook(data: bytes | str) -> TypeGuard[bytes]:
    return isinstance(data, bytes) and data.startswith((_ZIP, SIGNATURE, *BARE_SHEETS))


class Workbook:
    """The sheets of an xlsx, xls or ods file, each made a table when it is first asked for."""

    def __init__(self, data: bytes) -> None:
        try:
            from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum
        except ImportError:
            reason = "reading a workbook needs the package python-calamine"
            raise MissingReaderError(reason) from None
        with _damage_reported():
            regular, self._survey = _prepared(data)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(regular))
        self._has_escapes = MASK.encode() in regular
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        if not sheets:
            raise ReadError("the workbook has no sheet of cells")
        self.names: tuple[str, ...] = tuple(sheet.name for sheet in sheets)
        self.visible: list[str] = [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible]
        self._tables: dict[str, Table] = {}

    def find(self, name: str, option: str) -> str:
        """The sheet that the user named in `option`."""
        number = Roster(self.names).find(name)
        if number is None:
            reason = f"the workbook has no sheet {shown(name)}"
            raise ReadError(reason, option=option, choices=self.names)
        return self.names[number]

    def table(self, name: str) -> Table:
        """The sheet as it is shown, with a note wherever it holds something else."""
        if name not in self._tables:
            with _damage_reported():
                survey = self._survey(self._book.sheet_names.index(name))
                values = _values(self._book.get_sheet_by_name(name), survey)
            if self._has_escapes:
                for cells in values:
                    cells[:] = [unmasked(cell) if type(cell) is str else cell for cell in cells]
            self._tables[name] = _table(values, survey)
        return self._tables[name]


@contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        yield
    except (PopmatchError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in Rust arrives as no `Exception`.
        cause = "damaged or cut short"
        if _reader_is_old():
            cause += ", or beyond this old python-calamine"
        raise ReadError(f"the workbook is {cause}; save it again") from error


def _reader_is_old() -> bool:
    from importlib.metadata import PackageNotFoundError, version

    try:
        release = version("python-calamine")
    except PackageNotFoundError:
        return False
    return tuple(map(int, re.findall(r"\d+", release))) < _CURRENT_READER


def _prepared(data: bytes) -> tuple[bytes, Callable[[int], Survey]]:
    """The file to give python-calamine, and the survey of each sheet by its position.

    Refuses what is too large or no workbook.
    """
    if data.startswith(BARE_SHEETS):
        raise ReadError("this is in the format of Excel 4 or earlier; save it as xlsx or CSV")
    if not data.startswith(_ZIP):
        file = CompoundFile(data)
        name = stream_name(file)
        regular, surveys = file.spelling(name), survey_xls(file.read(name))
    elif "mimetype" in (archive := Archive(data)):
        regular, surveys = archive.repacked({}), survey_ods(archive)
    elif re.search(rb"<%sworkbook[\s>]" % PREFIX, archive.read(main_part(archive))):
        surveyor = XlsxSurveyor(archive)
        return surveyor.regular_file(), surveyor
    else:
        kind = next((kind for part, kind in _OTHER_ZIPS.items() if part in archive), "an archive")
        raise ReadError(f"this is {kind} and not an xlsx workbook; save the table as xlsx or CSV")
    check_limit("cells", sum(survey.height * survey.width for survey in surveys))
    return regular, surveys.__getitem__


def _values(sheet: "CalamineSheet", survey: Survey) -> list[list[Any]]:
    """The rows from A1, all as long as the survey's rectangle is wide."""
    values: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    survey.reach(len(values), len(values[0]) if values else 0)
    values += ([] for _ in range(survey.height - len(values)))
    for row in values:
        row += [""] * (survey.width - len(row))
    return values


def _table(values: list[list[Any]], survey: Survey) -> Table:
    notes = []
    if misleading := _apply_formats(values, survey):
        notes.append(f"cells were read as they are stored, not as they show: {some(misleading)}")
    for (row, column), fault in survey.faults.items():
        values[row][column] = fault
    text = lru_cache(_REMEMBERED, typed=True)(plain)
    for cells in values:
        cells[:] = [cell if type(cell) is str else text(cell) for cell in cells]
    notes += _hidden_notes(values, survey)
    if areas := spread(values, survey.merged):
        listed = some(f"{address(first)}:{address(last)}" for first, last in sorted(areas))
        notes.append(f"merged cells gave their value to each cell that they cover: {listed}")
    return make_table(values, notes)


def _hidden_notes(values: list[list[str]], survey: Survey) -> Iterator[str]:
    rows = [row for run in survey.hidden_rows for row in _within(run, survey.height)]
    if filled := [row for row in rows if any(values[row])]:
        yield f"hidden rows were read too: {some(str(row + 1) for row in filled)}"
    columns = {column for run in survey.hidden_columns for column in _within(run, survey.width)}
    if filled := [column for column in sorted(columns) if any(row[column] for row in values)]:
        yield f"hidden columns were read too: {some(map(letter, filled))}"


def _within(run: range, end: int) -> range:
    return range(max(run.start, 0), min(run.stop, end))


def _apply_formats(values: list[list[Any]], survey: Survey) -> list[str]:
    """Put text in place of formatted values, and describe those whose display would mislead."""
    displayed, read = lru_cache(_REMEMBERED)(display), lru_cache(_REMEMBERED)(as_shown)
    misleading = []
    for cell, form in (survey.formats or survey.displays).items():
        row, column = cell
        value: Any = values[row][column] if row < survey.height and column < survey.width else ""
        if isinstance(value, str) and survey.displays:
            value = duration(value)
        if isinstance(value, (time, timedelta)):
            shows_seconds = form.count(":") != 1
            clock = plain(value)
            values[row][column] = clock if shows_seconds else clock.removesuffix(":00")
        elif type(value) in (int, float) and math.isfinite(value):
            seen = displayed(value, form) if survey.formats else form
            if seen is None:
                continue
            if (text := read(float(value), seen)) is not None:
                values[row][column] = text
            else:
                misleading.append(f"{address(cell)} ({plain(value)} shows as {shown(seen)})")
    return misleading
