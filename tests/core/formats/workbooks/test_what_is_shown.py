"""Workbooks that LibreOffice made from fixtures/source.fods, and variations on them."""

import io
import random
import re
import struct
import zipfile
from pathlib import Path

import pytest

import popmatch
from popmatch.formats.sheets.table import UNCALCULATED
from popmatch.formats.workbooks import Workbook, write_workbook
from popmatch.formats.workbooks.cells import as_shown
from popmatch.formats.workbooks.merging import spread
from popmatch.formats.workbooks.number_formats import display
from tests.support.samples import INSTANCE, SHEETS, as_xlsx, rankings, refusal, rewritten

FIXTURES = Path(__file__).with_name("fixtures")
XLSX, XLS, ODS = ((FIXTURES / f"shown.{ending}").read_bytes() for ending in ("xlsx", "xls", "ods"))
each_format = pytest.mark.parametrize("data", [XLSX, XLS, ODS], ids=["xlsx", "xls", "ods"])

CELLS = {
    "code": "P-042",
    "grouped": "12345",
    "rounded": "0.84",
    "unit": "3",
    "percent": "0.5",
    "long": "202600001234",
    "day": "2026-03-04",
    "moment": "2026-03-04 09:30",
    "clock": "09:30",
    "seconds": "09:30:00",
    "truth": "TRUE",
    "lines": "Optics\nLogic",
    "escape": "a_x000A_b",
    "signs": "Café & <名>",
    "text": "Optics",
    "empty": "",
    "division": "#DIV/0!",
    "missing": "#N/A",
    "room": "Room 12",
    "duration": "255:10:10",
    "long hours": "37:30",
    "few hours": "07:30",
    "hours owed": "-01:15",
}


def cells(data, sheet="S"):
    return [list(row.cells) for row in Workbook(data).table(sheet).rows]


def tables(data):
    book = Workbook(data)
    return {name: book.table(name) for name in book.names}


@each_format
def test_every_kind_of_cell(data):
    table = Workbook(data).table("Cells")
    assert [row.cells for row in table.rows] == [("", *pair) for pair in CELLS.items()]
    assert table.rows[0].number == 2
    assert table.notes == (
        "cells were read as they are stored, not as they show: "
        "C4 (0.84 shows as '0.8') and C5 (3 shows as '3 seats')",
    )


@each_format
def test_a_merged_rank_is_a_tie_and_a_merged_title_is_one_cell(data):
    assert rankings(data, sheet="Ranks") == {
        "s1": [["Optics", "Logic"], "Maps"],
        "s2": ["Logic", "Optics", "Maps"],
        "s3": ["Optics", "Logic", "Maps"],
    }
    assert cells(data, "Ranks")[0] == ["Project choices", "", "", ""]


@each_format
def test_number_formats_tell_names_apart(data):
    assert rankings(data, sheet="Codes") == {"007": ["1.10", "1.1"], "012": ["1.1", "1.20"]}


def test_scores_that_look_equal_tie():
    data = rewritten(XLSX, b"</f><v>0.3<", b"</f><v>0.30000000000000004<")
    assert rankings(data, sheet="Scores", numbers="scores") == {"s1": [["Optics", "Logic"], "Maps"]}


@each_format
def test_what_is_hidden_is_known(data):
    book = Workbook(data)
    assert [name for name in book.names if name not in book.visible] == ["Old"]
    assert book.table("Hidden").notes == (
        "hidden rows were read too: 2",
        "hidden columns were read too: B",
    )
    assert not book.table("Blank").rows


def test_strict_open_xml():
    strict = XLSX
    for old, new in {
        b"spreadsheetml/2006/main": b"spreadsheetml/main",
        b"officeDocument/2006/relationships": b"officeDocument/relationships",
    }.items():
        strict = rewritten(
            strict, b"schemas.openxmlformats.org/" + old, b"purl.oclc.org/ooxml/" + new
        )
    strict = rewritten(strict, b't="n"><v>46085</v>', b't="d"><v>2026-03-04T00:00:00</v>')
    assert tables(strict) == tables(XLSX)


def test_sheets_with_prefixes_or_without_addresses():
    prefixed = rewritten(XLSX, b"<worksheet ", b'<worksheet xmlns:x="urn:x" ')
    for name in (b"row", b"c", b"mergeCell"):
        prefixed = rewritten(prefixed, b"<%s " % name, b"<x:%s " % name)
    for name in (b"row", b"c"):
        prefixed = rewritten(prefixed, b"</%s>" % name, b"</x:%s>" % name)
    assert tables(prefixed) == tables(XLSX)
    bare = XLSX
    for address in (b"A2", b"B2", b"A3"):
        bare = rewritten(bare, b'<c r="%s"' % address, b"<c")
    assert cells(bare, "Codes") == cells(XLSX, "Codes")


def test_the_main_part_may_have_another_name():
    renamed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(XLSX)) as source, zipfile.ZipFile(renamed, "w") as target:
        for name in source.namelist():
            content = source.read(name).replace(b"workbook.xml", b"workbook2.xml")
            target.writestr(name.replace("workbook.xml", "workbook2.xml"), content)
    assert tables(renamed.getvalue()) == tables(XLSX)


@pytest.mark.parametrize("data", [XLSX, ODS], ids=["xlsx", "ods"])
def test_zip_headers_may_disagree_on_a_time(data):
    changed = bytearray(data)
    for member in zipfile.ZipFile(io.BytesIO(data)).infolist():
        changed[member.header_offset + 10] ^= 1
    assert tables(bytes(changed)) == tables(data)


@pytest.mark.parametrize("name", ["BOOK", "Book", "WORKBOOK", "workbook"])
def test_an_xls_stream_may_be_named_in_any_case(name):
    def entry(text):
        return text.encode("utf-16-le").ljust(64, b"\0") + struct.pack("<H", 2 * len(text) + 2)

    assert entry("Workbook") in XLS
    # Entries are sorted by the length of their names, so the one before it has to shrink too.
    data = XLS.replace(entry("\1CompObj"), entry("\1Raw"))
    assert tables(data.replace(entry("Workbook"), entry(name))) == tables(XLS)


@pytest.mark.parametrize(("kind", "length"), [(0x009, 4), (0x209, 6), (0x409, 6), (0x809, 8)])
def test_a_sheet_from_before_excel_5_is_called_so(kind, length):
    start = struct.pack("<4H", kind, length, 0, 0x10).ljust(4 + length, b"\0")
    assert "Excel 4 or earlier" in refusal(start + struct.pack("<2H", 0x0A, 0)).reason


def test_an_escaped_line_break_separates_houses():
    data = rewritten(as_xlsx({"S": [["Name", "Ranking"], ["s1", "x|y"]]}), b"|", b"_x000D__x000A_")
    assert cells(data)[1] == ["s1", "x\ny"]


def test_formulas_without_results():
    rows = [["s1", "=A1", "=A2"]]
    assert cells(as_xlsx({"S": rows})) == [["s1", UNCALCULATED, UNCALCULATED]]
    # XlsxWriter stores 0 for every formula, and asks for a recalculation.
    zeros = rewritten(as_xlsx({"S": rows}), re.compile(rb"<v ?/>|<v></v>"), b"<v>0</v>")
    assert cells(zeros) == [["s1", UNCALCULATED, UNCALCULATED]]
    assert cells(rewritten(zeros, b' fullCalcOnLoad="1"', b"")) == [["s1", "0", "0"]]
    result = re.compile(rb'(table:formula="of:=0.1\+0.2")[^>]*><text:p>0.3</text:p>')
    assert cells(rewritten(ODS, result, rb"\1>"), "Scores")[1][1] == UNCALCULATED


def test_what_we_write_is_read_back():
    names = ["007", "=A1", "a_x000A_b", "a\nb", "<&>", "1.10", "TRUE"]
    assert cells(write_workbook({"S": [names, [1, 0.5]]})) == [names, ["1", "0.5", *[""] * 5]]
    assert rankings(write_workbook({"S": SHEETS["choices"]})) == INSTANCE.rankings()


@pytest.mark.parametrize(
    ("data", "old", "new"),
    [
        (XLSX, b'<c r="D4"', b'<c r="XFD1048576" t="n"><v>1</v></c><c r="D4"'),
        (XLSX, b'<c r="D4"', b'<c t="n" r="XFD1048576"><v>1</v></c><c r="D4"'),
        (ODS, b"<table:table-row ", b'<table:table-row table:number-rows-repeated="999999999" '),
        (ODS, b"<table:table-cell ", b'<table:table-cell table:number-columns-repeated="99999" '),
    ],
    ids=["far cell", "far cell, reordered", "repeated rows", "repeated cells"],
)
def test_a_small_file_cannot_claim_a_huge_sheet(data, old, new):
    with pytest.raises(popmatch.LimitError, match="the cells from A1 to"):
        popmatch.load(rewritten(data, old, new))


def test_passwords_and_other_office_files_are_named():
    workbook, padding = "Workbook".encode("utf-16-le"), bytes(16)
    package = XLS.replace(workbook + padding, "EncryptedPackage".encode("utf-16-le"))
    assert "password" in refusal(package).reason
    second_record = XLS.index(b"\x09\x08\x10\x00") + 20
    locked = XLS[:second_record] + struct.pack("<H", 0x2F) + XLS[second_record + 2 :]
    assert "password" in refusal(locked).reason
    encrypted = rewritten(ODS, b"</manifest:manifest>", b"<manifest:encryption-data/>")
    assert "password" in refusal(encrypted).reason
    assert "not a workbook" in refusal(XLS.replace(workbook, workbook[::-1])).reason


@each_format
def test_a_file_cut_short_is_refused(data):
    for end in range(8, len(data) - 512, 509):
        assert "cut short" in refusal(data[:end]).reason


@pytest.mark.parametrize(
    ("value", "code", "text"),
    [
        (7, "00000", "00007"),
        (1234, "00", "1234"),
        (12345, r"00\-000", "12-345"),
        (-1.5, "0.00", "-1.50"),
        (1.5, "0.0#", "1.5"),
        (2, "0.##", "2"),
        (1234.5, "#,##0.00", "1234.50"),
        (3, "0_);[Red](0)", "3"),
        (-3, "0_);[Red](0)", "-3"),
        (3, '"Room "0', "Room 3"),
        (3, "[$€-407] 0.00", "3.00"),
        (3, '"Room "General', "Room 3"),
        (3, 'General" seats"', None),
        (-1.5, "[Blue]General;[Red]-General", "-1.5"),
        (3, '"$"0', "3"),
        (0, '0;-0;"-"', "0"),
        (0, "0;-0;;@", ""),
        (0.3000000000000001 - 2**-54, "0.00", "0.30"),
        (2.5, "0", None),
        (4, ";;;", None),
    ],
)
def test_format_codes(value, code, text):
    assert as_shown(float(value), display(value, code)) == text


def test_zeros_in_a_format_agree_with_pythons():
    rng = random.Random(1)
    for _ in range(300):
        whole, places = rng.randint(1, 6), rng.randint(1, 4)
        value = rng.randrange(10**6) / 10**places
        expected = f"{value:0{whole + 1 + places}.{places}f}"
        assert display(value, "0" * whole + "." + "0" * places) == expected


def test_merging_for_looks_adds_no_cells():
    grid = [
        ["Student", "", "Choices", ""],
        ["", "", "1st", "2nd"],
        ["7", "", "x", "y"],
        ["", "", "", ""],
        ["8", "", "Keen", ""],
    ]
    merged = [((0, 0), (1, 1)), ((0, 2), (0, 3)), ((2, 0), (3, 1)), ((4, 2), (9, 9))]
    assert spread(grid, merged) == [merged[0], merged[3]]
    assert grid == [
        ["Student", "", "Choices", ""],
        ["Student", "", "1st", "2nd"],
        ["7", "", "x", "y"],
        ["", "", "", ""],
        ["8", "", "Keen", "Keen"],
    ]
