"""The survey of an Office Open XML workbook, transitional or strict.

>>> _canonical(b'<x:row><x:c/><x:c t="e"><x:v>#N/A</x:v></x:c></x:row>')
b'<row r="1"><c r="A1"/><c r="B1" t="e"><v>#N/A</v></c></row>'
"""

import posixpath
import re
from collections.abc import Iterator
from functools import cache
from string import ascii_uppercase, digits
from typing import Final

from popmatch.formats.sheets.table import UNCALCULATED
from popmatch.formats.workbooks.archive import INSIDE, PREFIX, Archive, attributes, between, tags
from popmatch.formats.workbooks.number_formats import style_codes
from popmatch.formats.workbooks.survey import Cell, Survey
from popmatch.wording import letter

_CELL: Final = rb'<c r="([A-Z]++)(\d++)"'
_FORMULA: Final = re.compile(
    _CELL + rb"([^<>]*+)>\s*+<f\b[^<>]*+>(?:[^<]*+</f>)?\s*+(?:<v\b[^<>]*+>([^<]*+)|(<is)\b)?"
)
_ERROR: Final = re.compile(_CELL + rb'[^<>]*? t="e"[^<>]*+>(?:<(?!v>|/c>)|[^<])*+<v>([^<]*+)')
_TRUE: Final = ("1", "true")
_USUAL_MAIN_PART: Final = "xl/workbook.xml"

MASK: Final = "\ufdd0"
"""Stands for the _x00 of an escape such as _x000A_. Unicode keeps it free for such inner uses."""
_ESCAPE: Final = re.compile(rb"_x00([0-9A-Fa-f]{2})_")
_MASKED_ESCAPE: Final = re.compile(MASK + "([0-9A-Fa-f]{2})")


def main_part(archive: Archive) -> str:
    """The path of the part that the package is about, which is usually xl/workbook.xml."""
    links = tags(archive.read("_rels/.rels"), b"Relationship")
    targets = (link["Target"] for link in links if link["Type"].endswith("/officeDocument"))
    return next(targets, _USUAL_MAIN_PART).lstrip("/")


def unmasked(text: str) -> str:
    """A cell's text, with the characters that its escapes stand for."""
    return _MASKED_ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)


def _links_part(path: str) -> str:
    folder, name = posixpath.split(path)
    return f"{folder}/_rels/{name}.rels"


class XlsxSurveyor:
    """Surveys a sheet when it is asked for, as python-calamine reads one only then."""

    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._main = main_part(archive)
        self._folder = folder = posixpath.dirname(self._main)
        book, styles = archive.read(self._main), archive.read(f"{folder}/styles.xml")
        links = tags(archive.read(_links_part(self._main)), b"Relationship")
        paths = {link["Id"]: posixpath.join(folder, link["Target"]) for link in links}
        self._paths = [paths.get(sheet.get("id", ""), "") for sheet in tags(book, b"sheet")]
        self._recalculates = any(c.get("fullCalcOnLoad") in _TRUE for c in tags(book, b"calcPr"))
        custom = tags(between(styles, b"numFmts"), b"numFmt")
        self._codes = style_codes(
            [int(style.get("numFmtId", 0)) for style in tags(between(styles, b"cellXfs"), b"xf")],
            {int(code["numFmtId"]): code.get("formatCode", "") for code in custom},
        )

    def regular_file(self) -> bytes:
        """The workbook in a form that every release of python-calamine reads alike.

        Older ones find the main part only by its usual name, and leave escapes as they are. So
        escapes are masked from all of them, and `unmasked` reads them afterwards.
        """
        read = self._archive.read
        changes = {
            _USUAL_MAIN_PART: read(self._main),
            _links_part(_USUAL_MAIN_PART): read(_links_part(self._main)),
        }
        for path in [f"{self._folder}/sharedStrings.xml", *self._paths]:
            if path in self._archive:
                changes[path] = _ESCAPE.sub(MASK.encode() + rb"\1", read(path))
        return self._archive.repacked(changes)

    def __call__(self, sheet: int) -> Survey:
        if self._paths[sheet] not in self._archive:
            raise ValueError("a sheet's part is missing")
        xml = _canonical(self._archive.read(self._paths[sheet]))
        survey = Survey()
        # A cell that closes itself has only a style.
        if filled := re.findall(rb'<c r="([A-Z]++\d++)"[^<>]*+(?<!/)>(?!</c>)', xml):
            joined = b" ".join(filled)
            columns = set(joined.translate(None, digits.encode()).split())
            rows = set(joined.translate(None, ascii_uppercase.encode()).split())
            survey.reach(max(map(int, rows)), max(map(_column, columns)) + 1)
        if self._codes:
            styles = "|".join(map(str, self._codes)).encode()
            found = re.findall(_CELL + rb'[^<>]*? s="(%s)"[^<>]*+(?<!/)>' % styles, xml)
            survey.formats = {_cell(*place): self._codes[int(style)] for *place, style in found}
        if b' t="e"' in xml:
            for column, row, error in _ERROR.findall(xml):
                survey.faults[_cell(column, row)] = error.decode(errors="replace")
        survey.faults |= dict.fromkeys(self._uncalculated(xml), UNCALCULATED)
        for corners in re.findall(rb'<mergeCell ref="([A-Z]++)(\d++):([A-Z]++)(\d++)"', xml):
            survey.merged.append((_cell(*corners[:2]), _cell(*corners[2:])))
        if re.search(rb' hidden="[1t]', xml):
            hidden = re.findall(rb'<row r="(\d++)"[^<>]*? hidden="[1t]', xml)
            survey.hidden_rows = [range(int(row) - 1, int(row)) for row in hidden]
            survey.hidden_columns = [
                range(int(columns["min"]) - 1, int(columns["max"]))
                for columns in tags(xml.partition(b"<sheetData")[0], b"col")
                if columns.get("hidden") in _TRUE
            ]
        return survey

    def _uncalculated(self, xml: bytes) -> Iterator[Cell]:
        formulas = _FORMULA.findall(xml) if re.search(rb"<f[ >]", xml) else []
        # Some programs store 0 for every result, and ask whoever opens the file to recalculate.
        stand_ins = self._recalculates and all(value == b"0" for *_, value, _ in formulas)
        for column, row, rest, value, inline in formulas:
            # An empty text is a result.
            if stand_ins or not (value or inline or b' t="str"' in rest):
                yield _cell(column, row)


@cache
def _column(letters: bytes) -> int:
    number = 0
    for code in letters[:8]:
        number = 26 * number + code - ord("A") + 1
    return number - 1


def _cell(column: bytes, row: bytes) -> Cell:
    return int(row) - 1, _column(column)


def _canonical(xml: bytes) -> bytes:
    """The sheet as spreadsheet programs write it: no prefixes, and each cell led by its address."""
    if re.search(rb"<[\w.-]++:(?:sheetData|row|c)\b", xml):
        xml = re.sub(rb"<(/?)" + PREFIX, rb"<\1", xml)
    if not re.search(rb"""<c(?=[\s/>])(?! r="[A-Z]++\d++"[^<>']*+>)""", xml):
        return xml
    row = column = -1

    def addressed(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        found = attributes(tag[2] or b"")
        stated = found.pop("r", "").upper().encode()
        if tag[1] == b"row":
            row, column = int(stated or row + 2) - 1, -1
            place = str(row + 1)
        else:
            parts = re.fullmatch(rb"([A-Z]++)(\d++)", stated)
            own_row, column = _cell(*parts.groups()) if parts else (row, column + 1)
            place = f"{letter(column)}{own_row + 1}"
        rest = "".join(f' {key}="{found[key]}"' for key in ("s", "t", "hidden") if key in found)
        return b'<%s r="%s"%s' % (tag[1], place.encode(), rest.encode())

    return re.sub(rb"<(row|c)(\s%s)?(?=/?>)" % INSIDE, addressed, xml)
