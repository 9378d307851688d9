import io
import subprocess
import sys
import zipfile

import pytest

import popmatch
from tests.support.samples import (
    CAPACITIES,
    INSTANCE,
    LISTS,
    SHEETS,
    as_xlsx,
    rankings,
    refusal,
    rewritten,
)

OTHER = [["Name", "1st", "2nd"], ["Ann", "Logic", "Optics"]]


def test_sheets_are_chosen_by_content_or_by_name():
    notes = [["How to fill this in"], ["Rank three topics"]]
    data = as_xlsx({"Notes": notes, "Empty": [], "A": SHEETS["grid"], "B": OTHER, "C": CAPACITIES})
    reading = popmatch.load(data)
    assert reading.instance == INSTANCE
    assert reading.warnings == ("the sheet 'A' was read, and not 'Notes' and 'B'",)
    assert reading.sheet.sheets == ("Notes", "Empty", "A", "B", "C")
    assert rankings(data, sheet="b") == {"Ann": ["Logic", "Optics"]}
    assert popmatch.load(data, capacity=5).instance.capacities == (5,) * 4
    assert refusal(data, sheet="Z").choices == reading.sheet.sheets


def test_two_sheets_of_capacities_ask():
    data = as_xlsx({"A": SHEETS["form"], "Old": [*CAPACITIES[:2]], "New": CAPACITIES})
    assert refusal(data).choices == ("Old", "New")
    assert popmatch.load(data, capacities_sheet="New").instance == INSTANCE


def test_errors_name_the_sheet_and_its_row():
    error = refusal(as_xlsx({"Lists": [[], [], *OTHER, ["Bob", "Art", "Art"]]}), name="f.xlsx")
    assert str(error).startswith("f.xlsx, sheet 'Lists', row 5: ")
    assert error.sheet.sheets == ("Lists",)


def test_a_formula_needs_its_stored_result():
    data = as_xlsx({"S": [*OTHER, ["Bob", "=C2", "Art"]]})
    assert "no stored result" in refusal(data).reason
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        xml = archive.read("xl/worksheets/sheet1.xml")
    cell = xml[xml.index(b'<c r="B3"') : xml.index(b'<c r="C3"')]
    stored = rewritten(data, cell, b'<c r="B3" t="str"><f>C2</f><v>Optics</v></c>')
    assert rankings(stored)["Bob"] == ["Optics", "Art"]


def test_a_wrongly_declared_size_loses_no_cells():
    assert rankings(rewritten(as_xlsx({"S": SHEETS["choices"]}), b"A1:D6", b"A1:B2")) == LISTS


def test_entities_other_archives_and_truncation_are_refused():
    data = as_xlsx({"S": OTHER})
    entity = b'<!DOCTYPE w [<!ENTITY e "x">]><worksheet'
    assert "entities" in refusal(rewritten(data, b"<worksheet", entity)).reason
    assert "cut short" in refusal(data[: len(data) // 2]).reason
    other = io.BytesIO()
    with zipfile.ZipFile(other, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.text")
    assert "OpenDocument" in refusal(other.getvalue()).reason


def test_a_missing_reader_has_its_own_error(monkeypatch):
    data = as_xlsx({"S": OTHER})
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(popmatch.MissingReaderError):
        popmatch.load(data)


@pytest.mark.skipif(sys.platform == "emscripten", reason="Pyodide has no subprocesses")
def test_other_formats_do_not_import_the_reader():
    code = "import popmatch, sys; popmatch.load('a,p,q'); exit('python_calamine' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize(("release", "blamed"), [("0.5.3", True), ("0.11.0", False)])
def test_an_old_reader_may_be_why_a_workbook_does_not_open(release, blamed, monkeypatch):
    data = as_xlsx({"S": OTHER})
    monkeypatch.setattr("importlib.metadata.version", lambda name: release)
    assert ("python-calamine" in refusal(data[:-100]).reason) == blamed
