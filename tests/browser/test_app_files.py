"""Bringing files to the app, and taking results away."""

import io
import re

import openpyxl
import pytest
from playwright.sync_api import expect

import popmatch
from tests.support.app import HOSTILE, TOUR
from tests.support.app_page import click, expect_count, matching, part, show, upload
from tests.support.remedies import lists_of
from tests.support.shared import DATA, needs_shared
from tests.support.voting import popular_assignments

SHEET = "Name,First choice,Second choice\na1,x,y\na2,x,z\n"


def trouble(number, ending):
    return next((DATA / "troubles").glob(f"{number}-*{ending}"))


def shown_instance(page):
    return popmatch.load(page.get_by_label("Rankings as text").input_value()).instance


def test_it_opens_on_a_worked_example(shared_page):
    expect_count(shared_page, "6")
    assert len(matching(shared_page, "answer")) == 6


def test_a_file_shows_its_answers_with_no_further_click_and_the_fpras_runs(shared_page):
    page, text = shared_page, "a1: (h1, h2, h3)\na2: (h2, h3), h4\na3: h3, h4\n"
    instance = popmatch.load(text).instance
    popular = popular_assignments(instance)
    click(page, "Switching")
    upload(page, "bids.txt", text)
    expect_count(page, str(len(popular)))
    expect(part(page, "variant")).to_have_text("HAT")
    assert tuple(instance.index_matching(matching(page, "answer"))) in popular
    click(page, "Count", "FPRAS", "Run")
    expect(part(page, "status")).to_have_attribute("data-state", "done")
    estimate = part(page, "result-count").text_content()
    assert float(estimate.removeprefix("≈")) == pytest.approx(len(popular), rel=0.15)


@needs_shared
def test_a_real_preflib_file(shared_page):
    part(shared_page, "file").set_input_files(DATA / "preflib" / "00038-00000004.toc")
    expect_count(shared_page, "1,952")
    click(shared_page, "Count", "FPRAS", "Run")
    expect(part(shared_page, "status")).to_have_attribute("data-state", "done", timeout=600_000)
    estimate = part(shared_page, "result-count").text_content()
    assert estimate.startswith("≈")
    assert float(estimate[1:].replace(",", "")) == pytest.approx(1952, rel=0.1)
    click(shared_page, "Instance")


@needs_shared
@pytest.mark.parametrize(
    "name", ["choices", "form-export", "form-grid", "long", "rank-matrix", "ranking-cell"]
)
def test_each_layout_with_its_capacities(shared_page, name):
    part(shared_page, "file").set_input_files(DATA / "sheets" / f"{name}.csv")
    expect(part(shared_page, "title")).to_have_text(f"{name}.csv")
    expect_count(shared_page, "0")
    part(shared_page, "capacities").set_input_files(DATA / "sheets" / "capacities.csv")
    expect_count(shared_page, "3")


@needs_shared
def test_a_glasgow_file(shared_page):
    part(shared_page, "file").set_input_files(DATA / "sheets" / "glasgow-style.txt")
    expect_count(shared_page, "30")


def test_the_xlsx_reader_is_fetched_for_the_first_workbook(shared_page, server):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for line in SHEET.splitlines():
        book.active.append(line.split(","))
    book.save(data)
    before = len(server.requests)
    upload(shared_page, "bids.xlsx", data.getvalue())
    expect(part(shared_page, "title")).to_have_text("bids.xlsx")
    expect_count(shared_page, "2")
    assert len(server.requests) > before


def test_a_dropped_file_is_read_and_its_columns_corrected(shared_page):
    page = shared_page
    files = page.evaluate_handle(
        "text => { const d = new DataTransfer(); d.items.add(new File([text], 'd')); return d }",
        SHEET,
    )
    page.dispatch_event("body", "drop", {"dataTransfer": files})
    expect(part(page, "title")).to_have_text("d")
    click(page, "Correct it")
    page.get_by_label("Column Second choice").select_option(label="1st choice")
    expect_count(page, "1")
    assert matching(page, "answer") == {"a1": "y", "a2": "z"}


@needs_shared
@pytest.mark.parametrize(
    ("number", "answers"),
    [
        ("05", ["Use this order"]),
        ("10", ["scores, highest is best"]),
        ("15", ["tick boxes, all equally good"]),
        ("18", []),
        ("27", ["a number follows each “:”; costs, lowest is best"]),
        ("31", ["stop after row 12"]),
        ("40", ["“0” means empty"]),
    ],
)
def test_a_troublesome_sheet_gives_its_lists_by_the_offered_answers(shared_page, number, answers):
    sheet, expected = sorted((DATA / "troubles").glob(f"{number}-*"))
    part(shared_page, "file").set_input_files(sheet)
    click(shared_page, *answers)
    expect(part(shared_page, "title")).to_have_text(sheet.name)
    assert lists_of(shown_instance(shared_page)) == lists_of(popmatch.load(expected).instance)
    expect(part(shared_page, "sheet").get_by_role("table")).to_have_count(2)


@needs_shared
@pytest.mark.parametrize(
    ("number", "answer"),
    [
        ("28", "rankings in rows 14 to 19; seats in rows 8 to 12"),
        ("35", "add up its seats"),
        ("37", "houses in A, seats in B to D"),
    ],
)
def test_troublesome_seats_are_right_by_an_offered_answer(shared_page, number, answer):
    expected = trouble(number, ".expected.txt")
    sheet, table = (expected.with_suffix("").with_suffix(x) for x in (".csv", ".capacities.csv"))
    part(shared_page, "file").set_input_files(sheet)
    expect(part(shared_page, "title")).to_have_text(sheet.name)
    if table.exists():
        part(shared_page, "reading-capacities").set_input_files(table)
    click(shared_page, answer)
    got, right = shown_instance(shared_page), popmatch.load(expected).instance
    assert lists_of(got) == lists_of(right)
    assert {*zip(got.houses, got.capacities, strict=True)} == {
        *zip(right.houses, right.capacities, strict=True)
    }


@needs_shared
def test_a_column_is_given_to_fixed_places_by_its_menu(shared_page):
    part(shared_page, "file").set_input_files(trouble("39", ".csv"))
    expect(part(shared_page, "doubt")).to_contain_text("attribue")
    shared_page.get_by_label("Column attribue").select_option(label="fixed places")
    expect(part(shared_page, "doubt")).to_have_count(0)
    assert shown_instance(shared_page).named_rules() == {"fixed": {"s2": "porch", "s5": "attic"}}


def test_pasted_cells_are_read_and_a_result_downloaded(shared_page):
    page = shared_page
    click(page, "Instance", "Paste")
    page.get_by_label("Rankings to read").fill(SHEET.replace(",", "\t").replace("x", "Zoë"))
    click(page, "Read")
    expect_count(page, "2")
    click(page, "Matching")
    with page.expect_download() as saved:
        click(page, "CSV")
    assert popmatch.read_matching(saved.value.path()) == matching(page, "matching")


def test_names_stay_text_in_every_view_and_tooltip(shared_page):
    page = shared_page
    show(page, HOSTILE)
    assert matching(page, "answer").keys() == set(HOSTILE.agents)
    assert set(page.locator(".chip").evaluate_all("c => c.map(e => e.title)")) == set(
        HOSTILE.houses
    )
    text = page.get_by_label("Rankings as text").input_value()
    assert popmatch.load(text, format="text").instance == HOSTILE
    for name in TOUR:
        click(page, name)
        expect(page.locator(".app").locator("img, u, mjx-container")).to_have_count(0)
    tips = page.locator(".app svg title").all_text_contents()
    assert set(tips) == {*HOSTILE.agents, *HOSTILE.houses}


def test_a_shared_link_opens_the_same_work(shared_page, open_app):
    show(shared_page, "grid", "Count")
    click(shared_page, "Embed")
    expect(part(shared_page, "shared")).to_have_value(re.compile("^<iframe"))
    shared_page.keyboard.press("Escape")
    click(shared_page, "Share")
    page = open_app("#" + part(shared_page, "shared").input_value().partition("#")[2])
    expect(part(page, "result-count")).to_have_text("131")
