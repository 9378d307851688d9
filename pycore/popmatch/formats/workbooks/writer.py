"""A plain xlsx workbook to hand out, written with the standard library alone.

>>> write_workbook({"Places": [("agent", "house", "rank"), ("s1", "=h1", 1)]})[:2]
b'PK'
"""

import io
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from html import escape
from itertools import count, zip_longest
from textwrap import wrap
from typing import Final, TypeAlias
from unicodedata import east_asian_width

from popmatch.base.errors import LimitError
from popmatch.wording import letter, shown

Rows: TypeAlias = Sequence[Sequence[object]]
"""Numbers stay numbers, None is an empty cell, and all else is text."""

# The largest sheet, cell and sheet's name that Excel opens.
_ROWS, _COLUMNS, _CHARACTERS, _NAME = 1_048_576, 16_384, 32_767, 31
# In characters. What is as wide as `_UPRIGHT` or, turned, as `_TURNED` prints at 9 points or more.
_NARROWEST, _WIDEST, _GAP, _UPRIGHT, _TURNED = 6, 70, 2, 100, 140
_LEAST_TO_WRAP: Final = 12
_LINE, _TALLEST = 15, 409  # In points.
_SCHEMAS: Final = "http://schemas.openxmlformats.org"
_MAIN: Final = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATIONS: Final = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE: Final = "application/vnd.openxmlformats"
# XML cannot hold these, so xlsx spells them _xHHHH_; an underscore that would start such a
# spelling is spelt that way itself.
_UNWRITABLE: Final = re.compile(
    r"[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)"
)
# The number format 49 keeps a name text even when it is edited. Excel shows long text in that
# format as ####, so wrapped cells go without.
_TEXT, _HEADING, _WRAPPED, _NUMBER = 1, 2, 3, 4
# Numbers stand on the left too, under their headings and clear of the next column.
_ALIGNED: Final = 'xfId="0" applyAlignment="1"><alignment horizontal="left" vertical="top"'
# A printed sheet is one page wide, under its name and above the page's number.
_FITTED: Final = '<sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>'
_PAGE: Final = (
    '<pageMargins left="0.7" right="0.7" top="0.9" bottom="0.9" header="0.4" footer="0.4"/>'
    '<pageSetup fitToHeight="0" orientation="{}"/>'
    "<headerFooter><oddHeader>&amp;L&amp;A</oddHeader>"
    "<oddFooter>&amp;R&amp;P / &amp;N</oddFooter></headerFooter>"
)
_STYLES: Final = (
    f"<styleSheet {_MAIN}>"
    '<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>'
    '<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>'
    '<fills count="2"><fill><patternFill patternType="none"/></fill>'
    '<fill><patternFill patternType="gray125"/></fill></fills>'
    '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>'
    '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0"/></cellStyleXfs>'
    '<cellXfs count="5"><xf numFmtId="0" fontId="0" xfId="0"/>'
    f'<xf numFmtId="49" fontId="0" applyNumberFormat="1" {_ALIGNED}/></xf>'
    f'<xf numFmtId="49" fontId="1" applyNumberFormat="1" applyFont="1" {_ALIGNED} '
    'wrapText="1"/></xf>'
    f'<xf numFmtId="0" fontId="0" {_ALIGNED} wrapText="1"/></xf>'
    f'<xf numFmtId="0" fontId="0" {_ALIGNED}/></xf></cellXfs>'
    '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>'
    "</styleSheet>"
)


def write_workbook(sheets: Mapping[str, Rows]) -> bytes:
    """An xlsx file with these sheets, each of which has its headings in its first row.

    Text stays text and is never run as a formula. The same sheets give the same bytes.
    Raises `LimitError` for a sheet or a cell that is too large for spreadsheet programs.
    """
    import zipfile

    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for path, xml in _parts(sheets or {"Sheet": []}):
            content = f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n{xml}'
            # A bare ZipInfo has a fixed date.
            archive.writestr(zipfile.ZipInfo(path), content, zipfile.ZIP_DEFLATED)
    return data.getvalue()


def _parts(sheets: Mapping[str, Rows]) -> Iterator[tuple[str, str]]:
    paths = [f"worksheets/sheet{number}.xml" for number in range(1, len(sheets) + 1)]
    linked = {**dict.fromkeys(paths, "worksheet"), "styles.xml": "styles"}
    types = "".join(
        f'<Override PartName="/xl/{path}" '
        f'ContentType="{_TYPE}-officedocument.spreadsheetml.{kind}+xml"/>'
        for path, kind in {"workbook.xml": "sheet.main", **linked}.items()
    )
    yield (
        "[Content_Types].xml",
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        f'<Default Extension="rels" ContentType="{_TYPE}-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{types}</Types>',
    )
    yield "_rels/.rels", _relations({"xl/workbook.xml": "officeDocument"})
    names = list(_tab_names(sheets))
    tabs = "".join(
        f'<sheet name="{escape(name)}" sheetId="{number}" r:id="rId{number}"/>'
        for number, name in enumerate(names, 1)
    )
    headings_on_every_page = "".join(
        f'<definedName name="_xlnm.Print_Titles" localSheetId="{number}">'
        f"'{escape(name)}'!$1:$1</definedName>"
        for number, name in enumerate(name.replace("'", "''") for name in names)
    )
    yield (
        "xl/workbook.xml",
        f'<workbook {_MAIN} xmlns:r="{_RELATIONS}"><bookViews><workbookView/></bookViews>'
        f"<sheets>{tabs}</sheets><definedNames>{headings_on_every_page}</definedNames></workbook>",
    )
    yield "xl/_rels/workbook.xml.rels", _relations(linked)
    yield "xl/styles.xml", _STYLES
    for path, (name, rows) in zip(paths, sheets.items(), strict=True):
        yield f"xl/{path}", _sheet(name, rows)


def _relations(kinds: Mapping[str, str]) -> str:
    links = "".join(
        f'<Relationship Id="rId{number}" Type="{_RELATIONS}/{kind}" Target="{path}"/>'
        for number, (path, kind) in enumerate(kinds.items(), 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{links}</Relationships>'


def _tab_names(sheets: Mapping[str, Rows]) -> Iterator[str]:
    """Tabs need short names without certain signs, which differ in more than case."""
    taken = set()
    for name in sheets:
        plain = " ".join(re.sub(r"[][:*?/\\]", " ", _UNWRITABLE.sub(" ", name)).split())
        endings = (f" {number}" if number > 1 else "" for number in count(1))
        tabs = ((plain[: _NAME - len(end)].strip("'") or "Sheet") + end for end in endings)
        tab = next(tab for tab in tabs if tab.casefold() not in taken)
        taken.add(tab.casefold())
        yield tab


def _sheet(name: str, rows: Rows) -> str:
    texts = [[_text(value) for value in set(column)] for column in zip_longest(*rows)]
    longest = max((len(text) for column in texts for text in column), default=0)
    if len(rows) > _ROWS or len(texts) > _COLUMNS or longest > _CHARACTERS:
        raise LimitError(f"the sheet {shown(name)} is too large for a workbook; write CSV instead")
    widths = _fitted([max(map(_width, column)) for column in texts])
    columns = "".join(
        f'<col min="{number}" max="{number}" width="{width + _GAP}" customWidth="1"/>'
        for number, width in enumerate(widths, 1)
    )
    letters = [letter(column) for column in range(len(widths))]
    body = "".join(_row(number, row, letters, widths) for number, row in enumerate(rows, 1))
    page = _PAGE.format("portrait" if _total(widths) <= _UPRIGHT else "landscape")
    return (
        f'<worksheet {_MAIN}>{_FITTED}<sheetViews><sheetView workbookViewId="0">'
        '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
        f"</sheetView></sheetViews>{columns and f'<cols>{columns}</cols>'}"
        f"<sheetData>{body}</sheetData>{page}</worksheet>"
    )


def _fitted(needed: Sequence[int]) -> list[int]:
    """The columns' widths. The widest give way until all fit a page, and their text wraps."""
    for limit in range(_WIDEST, _LEAST_TO_WRAP - 1, -1):
        widths = [max(_NARROWEST, min(width, limit)) for width in needed]
        if _total(widths) <= _TURNED:
            break
    return widths


def _total(widths: Sequence[int]) -> int:
    return sum(widths) + _GAP * len(widths)


def _row(number: int, row: Sequence[object], letters: Sequence[str], widths: Sequence[int]) -> str:
    cells, tallest = [], 1
    for value, column, width in zip(row, letters, widths, strict=False):
        if value is not None and value != "":
            content, lines = _cell(value, width, heading=number == 1)
            cells.append(f'<c r="{column}{number}" {content}</c>')
            if lines > tallest:
                tallest = lines
    # Not every program makes a row grow for wrapped text by itself.
    height = f' ht="{min(_LINE * tallest, _TALLEST)}" customHeight="1"' if tallest > 1 else ""
    return f'<row r="{number}"{height}>{"".join(cells)}</row>'


@lru_cache(maxsize=4096, typed=True)
def _cell(value: object, width: int, *, heading: bool) -> tuple[str, int]:
    """What follows a cell's address in its XML, and how many lines it takes."""
    if not heading and _is_number(value):
        return f's="{_NUMBER}"><v>{value}</v>', 1
    text = _text(value)
    lines = _lines(text, width)
    style = _HEADING if heading else _WRAPPED if lines > 1 else _TEXT
    text = escape(_UNWRITABLE.sub(lambda sign: f"_x{ord(sign[0]):04X}_", text), quote=False)
    return f's="{style}" t="inlineStr"><is><t xml:space="preserve">{text}</t></is>', lines


def _is_number(value: object) -> bool:
    """A sheet keeps 15 digits of a number, so a longer one, such as a seed, is kept as text."""
    return isinstance(value, (int, float)) and not isinstance(value, bool) and abs(value) < 10**15


def _text(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float) and _is_number(value):
        return f"{value:.10g}"
    return "" if value is None else str(value)


def _width(text: str) -> int:
    """In digits, which is how a sheet measures. Capitals are wider, and Chinese twice as wide."""
    wide = 0 if text.isascii() else sum(east_asian_width(sign) in "WF" for sign in text)
    return len(text) + wide + sum(map(str.isupper, text)) // 4


def _lines(text: str, width: int) -> int:
    """How many lines a text takes in a column."""
    if _width(text) <= width and "\n" not in text:
        return 1
    letters = max(1, width * len(text) // _width(text))
    total = 0
    for paragraph in text.split("\n"):
        # A sheet starts a long word on a new line before it breaks it.
        lines = wrap(paragraph, letters, break_long_words=False)
        total += sum(math.ceil(len(line) / letters) for line in lines) or 1
    return total
