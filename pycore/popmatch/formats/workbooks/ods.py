"""The survey of an OpenDocument spreadsheet, which stores what each cell displays.

>>> row = b'<table:table-cell office:value-type="float" office:value="7"><text:p>007</text:p>'
>>> _survey(b"<table:table-row>" + row + b"</table:table-cell></table:table-row>").displays
{(0, 0): '007'}
"""

import re
from datetime import timedelta
from functools import lru_cache
from html import unescape
from itertools import product
from typing import Final, NamedTuple

from popmatch.formats.common.problems import ReadError
from popmatch.formats.sheets.table import UNCALCULATED
from popmatch.formats.workbooks.archive import INSIDE, Archive, attributes, tags
from popmatch.formats.workbooks.survey import PASSWORD, Survey

# python-calamine goes by these prefixes too, and not by their namespaces.
_TABLE: Final = re.compile(rb"<table:table[\s>]")
_ROW: Final = re.compile(rb"<table:table-row(?=[\s/>])(%s)" % INSIDE)
_CELL: Final = re.compile(rb"<table:(?:covered-)?table-cell(?=[\s/>])")
_OPENING: Final = re.compile(INSIDE)
_SHOWN: Final = (None, "visible")
_DURATION: Final = re.compile(
    r"(?P<sign>-?)P(?:(?P<days>\d{1,8})D)?T(?:(?P<hours>\d{1,9})H)?"
    r"(?:(?P<minutes>\d{1,9})M)?(?:(?P<seconds>\d{1,9}(?:\.\d++)?)S)?"
)


class _Cells(NamedTuple):
    """One cell element, which stands for a run of equal cells."""

    repeats: int
    filled: bool
    display: str | None
    fault: str | None
    span: tuple[int, int] | None


def survey_ods(archive: Archive) -> list[Survey]:
    """Every sheet at once, since python-calamine reads them all as it opens the file."""
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise ReadError(PASSWORD)
    if b"spreadsheet" not in archive.read("mimetype"):
        raise ReadError("this OpenDocument file is not a spreadsheet")
    xml = archive.read("content.xml")
    starts = [table.start() for table in _TABLE.finditer(xml)]
    ends = [*starts[1:], len(xml)]
    return [_survey(xml[start:end]) for start, end in zip(starts, ends, strict=True)]


def duration(value: str) -> timedelta | None:
    """What a value such as PT255H10M10S stands for. python-calamine reads only times of day."""
    if not (found := _DURATION.fullmatch(value)):
        return None
    amounts = found.groupdict("0")
    sign = -1 if amounts.pop("sign") else 1
    return sign * timedelta(**{unit: float(amount) for unit, amount in amounts.items()})


def _survey(xml: bytes) -> Survey:
    survey = Survey()
    understood = lru_cache(4096)(_cells)
    row_facts = lru_cache(64)(_run)
    before, *rows = _ROW.split(xml)
    column = row = 0
    for found in tags(before, b"table-column"):
        start, column = column, column + int(found.get("number-columns-repeated", 1))
        if found.get("visibility") not in _SHOWN:
            survey.hidden_columns.append(range(start, column))
    for opening, content in zip(rows[::2], rows[1::2], strict=True):
        repeats, hidden = row_facts(opening)
        own = range(row, row + repeats)
        row += repeats
        if hidden:
            survey.hidden_rows.append(own)
        column = width = 0
        for cells in map(understood, _CELL.split(content)[1:]):
            column += cells.repeats
            if cells.filled:
                width = column
                if cells.display is not None or cells.fault or cells.span:
                    survey.reach(row, width)
                    _record(cells, own, range(column - cells.repeats, column), survey)
        if width:
            survey.reach(row, width)
    return survey


def _run(opening: bytes) -> tuple[int, bool]:
    """How many rows a row element stands for, and whether they are hidden."""
    found = attributes(opening)
    return int(found.get("number-rows-repeated", 1)), found.get("visibility") not in _SHOWN


def _record(cells: _Cells, rows: range, columns: range, survey: Survey) -> None:
    for row, column in product(rows, columns):
        if cells.fault:
            survey.faults[row, column] = cells.fault
        elif cells.display is not None:
            survey.displays[row, column] = cells.display
        if cells.span:
            last = (row + cells.span[0] - 1, column + cells.span[1] - 1)
            survey.merged.append(((row, column), last))


_TEXT: Final = _Cells(repeats=1, filled=True, display=None, fault=None, span=None)
_PLAIN_TEXT: Final = re.compile(
    rb'(?: table:style-name="[^"]*+")? office:value-type="string"(?: calcext:value-type="string")?>'
)


def _cells(element: bytes) -> _Cells:
    if _PLAIN_TEXT.match(element):
        return _TEXT
    end = opening.end() if (opening := _OPENING.match(element)) else 0
    found = attributes(element[:end])
    kind = found.get("value-type")
    # A comment on the cell has paragraphs too, which come before the cell's own.
    body = element[end:].partition(b"</table:")[0].rpartition(b"</office:annotation>")[2]
    paragraph = re.search(rb"(?s)<text:p\b.*", body)
    text = paragraph and unescape(re.sub(rb"<[^<>]*+>", b"", paragraph[0]).decode()).strip()
    display = fault = None
    if kind == "error":
        fault = text if text and text.startswith("#") else "#ERROR!"
    elif "formula" in found and kind is None and text is None:
        fault = UNCALCULATED
    elif kind == "time":
        display = text or ""
    elif kind in ("float", "currency") and text != found.get("value"):
        display = text
    span = (int(found.get("number-rows-spanned", 1)), int(found.get("number-columns-spanned", 1)))
    filled = bool(
        fault or kind or any(key.endswith("value") for key in found) or "formula" in found
    )
    repeats = int(found.get("number-columns-repeated", 1))
    is_merged = min(span) > 0 and span != (1, 1)
    return _Cells(repeats, filled, display, fault, span if is_merged else None)
