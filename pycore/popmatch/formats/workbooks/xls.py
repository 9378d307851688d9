"""The survey of an Excel 95 to 2003 workbook, a stream of records as in Microsoft's [MS-XLS].

>>> list(_records(bytes.fromhex("0908 0000  2f00 0100 78  0a00 0000"), 0))
[(2057, b''), (47, b'x')]
"""

import struct
from collections.abc import Iterator
from typing import Final

from popmatch.formats.common.problems import ReadError
from popmatch.formats.workbooks.compound import CompoundFile
from popmatch.formats.workbooks.number_formats import style_codes
from popmatch.formats.workbooks.survey import PASSWORD, Survey

BARE_SHEETS: Final = tuple(map(bytes.fromhex, ["09000400", "09020600", "09040600", "09080800"]))
"""How a sheet with no compound file around it begins: from Excel 2, 3 or 4, or in their manner."""

_BEGIN, _END, _PASSWORD, _SHEET, _FORMAT, _STYLE = 0x809, 0x0A, 0x2F, 0x85, 0x41E, 0xE0
_SIZE, _ROW, _COLUMNS, _MERGED = 0x200, 0x208, 0x7D, 0xE5
_FORMULA, _TRUTH_OR_ERROR, _NUMBERS = 0x06, 0x205, 0xBD
_VALUES: Final = frozenset({_FORMULA, _TRUTH_OR_ERROR, 0x203, 0x27E, 0x204, 0xFD, 0xD6})
_EXCEL_97: Final = b"\x00\x06"
_ERRORS: Final = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


def stream_name(file: CompoundFile) -> str:
    """That of the stream with the workbook, as Excel spells it."""
    if "EncryptedPackage" in file:
        raise ReadError(PASSWORD)
    for name in ("Workbook", "Book"):
        if name in file:
            return name
    raise ReadError("this is an Office file but not a workbook; save the table as xlsx or CSV")


def survey_xls(stream: bytes) -> list[Survey]:
    """Every sheet at once, since python-calamine reads them all as it opens the file."""
    starts: list[int] = []
    styles: list[int] = []
    custom = {}
    for kind, record in _records(stream, 0):
        if kind == _PASSWORD:
            raise ReadError(PASSWORD)
        if kind == _SHEET:
            starts += struct.unpack_from("<I", record)
        elif kind == _STYLE:
            styles += struct.unpack_from("<H", record, 2)
        elif kind == _FORMAT:
            custom[struct.unpack_from("<H", record)[0]] = _code(record, stream[4:6] == _EXCEL_97)
    if len(set(starts)) < len(starts):
        raise ValueError("two sheets have the same records")
    codes = style_codes(styles, custom)
    if any(stream[start : start + 2] != stream[:2] for start in starts):
        raise ValueError("a sheet does not begin where it should")
    return [_survey(_records(stream, start), codes) for start in starts]


def _records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    """The kind and content of each record of one part, without the charts inside it."""
    depth = 0
    while True:
        kind, length = struct.unpack_from("<HH", stream, position)
        position += 4 + length
        depth += (kind == _BEGIN) - (kind == _END)
        if depth < 1:
            return
        if depth == 1:
            yield kind, stream[position - length : position]


def _code(record: bytes, may_be_wide: bool) -> str:
    if not may_be_wide:
        return record[3:].decode("latin-1")
    return record[5:].decode("utf-16-le" if record[4] & 1 else "latin-1", "replace")


def _survey(records: Iterator[tuple[int, bytes]], codes: dict[int, str]) -> Survey:
    survey = Survey()
    for kind, record in records:
        if kind in _VALUES:
            row, column, style = struct.unpack_from("<3H", record)
            survey.reach(row + 1, column + 1)
            if style in codes:
                survey.formats[row, column] = codes[style]
            if kind == _TRUTH_OR_ERROR and record[7]:
                survey.faults[row, column] = _ERRORS.get(record[6], "#N/A")
            elif kind == _FORMULA and record[6] == 2 and record[12:14] == b"\xff\xff":
                survey.faults[row, column] = _ERRORS.get(record[8], "#N/A")
        elif kind == _NUMBERS:
            row, first = struct.unpack_from("<HH", record)
            survey.reach(row + 1, first + len(record) // 6 - 1)
            for column, (style,) in enumerate(struct.iter_unpack("<H4x", record[4:-2]), first):
                if style in codes:
                    survey.formats[row, column] = codes[style]
        elif kind == _ROW and record[12] & 0x20:
            (row,) = struct.unpack_from("<H", record)
            survey.hidden_rows.append(range(row, row + 1))
        elif kind == _COLUMNS and record[8] & 1:
            first, last = struct.unpack_from("<HH", record)
            survey.hidden_columns.append(range(first, last + 1))
        elif kind == _MERGED:
            for top, bottom, left, right in struct.iter_unpack("<4H", record[2:]):
                survey.merged.append(((top, left), (bottom, right)))
        elif kind == _SIZE:
            _check_declared_size(record)
    return survey


def _check_declared_size(record: bytes) -> None:
    """python-calamine reserves memory for the size that a sheet declares."""
    top, bottom, left, right = struct.unpack_from("<IIHH" if len(record) > 10 else "<4H", record)
    if bottom and right and not (top <= bottom <= 2**16 + 1 and left <= right <= 2**8 + 1):
        raise ValueError("a sheet declares an impossible size")
