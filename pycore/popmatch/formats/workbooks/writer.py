"""A plain xlsx workbook to hand out, written with the standard library alone.

>>> write_workbook({"Places": [("agent", "house", "rank"), ("s1", "=h1", 1)]})[:2]
b'PK'
"""

import io
import re
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from itertools import count, zip_longest
from typing import Final, TypeAlias

from popmatch.base.errors import LimitError
from popmatch.formats.sheets.table import letter
from popmatch.wording import shown

Cell: TypeAlias = str | int | float | None
Rows: TypeAlias = Sequence[Sequence[Cell]]

# The largest sheet, cell and sheet's name that Excel opens.
_ROWS, _COLUMNS, _CHARACTERS, _NAME = 1_048_576, 16_384, 32_767, 31
_NARROWEST, _WIDEST = 8, 70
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
    '<pageSetup fitToHeight="0"/><headerFooter><oddHeader>&amp;L&amp;A</oddHeader>'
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
    f'<xf numFmtId="49" fontId="1" applyNumberFormat="1" applyFont="1" {_ALIGNED}/></xf>'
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
    widths = [
        max(len(f"{cell:.10g}" if isinstance(cell, float) else str(cell or "")) for cell in column)
        for column in zip_longest(*rows)
    ]
    if len(rows) > _ROWS or len(widths) > _COLUMNS or max(widths, default=0) > _CHARACTERS:
        raise LimitError(f"the sheet {shown(name)} is too large for a workbook; write CSV instead")
    letters = [letter(column) for column in range(len(widths))]
    columns = "".join(
        f'<col min="{n}" max="{n}" width="{min(max(width, _NARROWEST), _WIDEST) + 3}" '
        'customWidth="1"/>'
        for n, width in enumerate(widths, 1)
    )
    body = "".join(
        f'<row r="{number}"{_height(row)}>'
        + "".join(
            _cell(f"{column}{number}", cell, heading=number == 1)
            for column, cell in zip(letters, row, strict=False)
        )
        + "</row>"
        for number, row in enumerate(rows, 1)
    )
    return (
        f'<worksheet {_MAIN}>{_FITTED}<sheetViews><sheetView workbookViewId="0">'
        '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
        f"</sheetView></sheetViews>{columns and f'<cols>{columns}</cols>'}"
        f"<sheetData>{body}</sheetData>{_PAGE}</worksheet>"
    )


def _height(row: Sequence[Cell]) -> str:
    """Not every program makes a row grow for wrapped text by itself."""
    lines = [
        sum(len(line) // (_WIDEST - 10) + 1 for line in cell.split("\n"))
        for cell in row
        if isinstance(cell, str) and _wraps(cell)
    ]
    return f' ht="{min(_LINE * max(lines), _TALLEST)}" customHeight="1"' if lines else ""


def _wraps(text: str) -> bool:
    return len(text) > _WIDEST or "\n" in text


def _cell(place: str, value: Cell, *, heading: bool) -> str:
    if value is None or value == "":
        return ""
    # A sheet keeps 15 digits of a number, so a longer one, such as a seed, is kept as text.
    if not isinstance(value, (str, bool)) and not heading and abs(value) < 10**15:
        return f'<c r="{place}" s="{_NUMBER}"><v>{value}</v></c>'
    text = str(value)
    style = _HEADING if heading else _WRAPPED if _wraps(text) else _TEXT
    text = escape(_UNWRITABLE.sub(lambda sign: f"_x{ord(sign[0]):04X}_", text), quote=False)
    return (
        f'<c r="{place}" s="{style}" t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'
    )
