"""The workbooks that we write, as another library reads them."""

import io

import openpyxl
import pytest
from openpyxl.utils.escape import unescape

import popmatch
from popmatch.formats.workbooks import write_workbook
from tests.support.samples import AWKWARD_NAMES


def opened(sheets):
    return openpyxl.load_workbook(io.BytesIO(write_workbook(sheets)))


def test_text_stays_text_and_numbers_stay_numbers():
    names = [*AWKWARD_NAMES, "007", "_x000A_", "\ud800", "long " * 30]
    rows = [("name", "rank", "chance"), *((name, 2, 0.25) for name in names)]
    sheet = opened({"Places": rows})["Places"]
    assert [unescape(cell.value) for cell in sheet["A"][1:]] == names
    assert {cell.data_type for cell in sheet["A"]} == {"s"}
    assert (sheet["B2"].value, sheet["C2"].value) == (2, 0.25)


def test_numbers_that_a_sheet_would_spoil_are_text():
    sheet = opened({"S": [("a",), (10**20 + 1, float("inf"), float("nan"), None, 0)]})["S"]
    assert [cell.value for cell in sheet[2]] == [str(10**20 + 1), "inf", "nan", None, 0]


def test_headings_are_bold_and_frozen_and_columns_fit():
    sheet = opened({"S": [("agent", "house"), ("s1", "A project with a long title")]})["S"]
    assert (sheet["A1"].font.b, sheet["A2"].font.b, sheet.freeze_panes) == (True, False, "A2")
    assert sheet.column_dimensions["A"].width < 27 < sheet.column_dimensions["B"].width


def test_tabs_get_names_that_excel_accepts():
    book = opened({"a/b": [], "A:B": [], "x" * 40: [], "x" * 41: [], "'": [], '<"&>': []})
    assert book.sheetnames == ["a b", "A B 2", "x" * 31, "x" * 29 + " 2", "Sheet", '<"&>']


def test_a_cell_too_long_for_a_sheet_is_refused():
    with pytest.raises(popmatch.LimitError, match="too large"):
        write_workbook({"S": [("x" * 40_000,)]})


def test_a_sheet_prints_one_page_wide_with_its_headings_and_all_of_a_long_text():
    sheet = opened({"Who's in": [("item", "value"), ("a", "long " * 30), ("b", 1)]})["Who's in"]
    assert sheet.sheet_properties.pageSetUpPr.fitToPage
    assert (sheet.page_setup.fitToHeight, sheet.print_title_rows) == (0, "$1:$1")
    assert (sheet.row_dimensions[2].height, sheet.row_dimensions[3].height) == (45, None)


def test_long_titles_wrap_so_that_the_print_stays_legible():
    title = "A study of " + "very " * 40 + "long titles"
    instance = popmatch.Instance(
        {"Someone with " + "quite a " * 6 + "long name": [title], "s2": [title]},
        groups={"The department of " + "many " * 12 + "things": {"capacity": 1, "houses": [title]}},
    )
    book = openpyxl.load_workbook(
        io.BytesIO(popmatch.to_workbook(instance, popmatch.solve(instance)))
    )
    for sheet in book:
        # A digit of 11-point Calibri is 5.25 points wide, and Letter is the narrower paper turned.
        needed = 5.25 * sum(column.width for column in sheet.column_dimensions.values())
        room = 72 * ((11 if sheet.page_setup.orientation == "landscape" else 8.27) - 2 * 0.7)
        assert 11 * room / needed >= 9
        for cell in (cell for row in sheet for cell in row if title in str(cell.value)):
            width = sheet.column_dimensions[cell.column_letter].width
            assert cell.alignment.wrap_text
            assert sheet.row_dimensions[cell.row].height >= 15 * len(title) / width
