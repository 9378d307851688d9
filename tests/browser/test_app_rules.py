"""A real allocation in the browser, from its files to the workbook that is handed out."""

import csv
from collections import Counter

import openpyxl
from playwright.sync_api import expect

import popmatch
from tests.support.app_page import click, control, expect_count, part, settle, show, upload
from tests.support.shared import DATA, needs_shared


@needs_shared
def test_bids_and_their_limits_give_a_hand_out_that_keeps_every_limit(shared_page, tmp_path):
    page = shared_page
    bids, limits = (DATA / "preflib" / f"00038-00000007.{ending}" for ending in ("soi", "dat"))
    upload(page, bids.name, bids.read_bytes())
    expect(part(page, "title")).to_have_text(bids.name)
    upload(page, limits.name, limits.read_bytes())
    expect(page.get_by_label("Limit of Supervisor 1", exact=True)).to_have_value("3")
    expect_count(page, "0")
    click(page, "Place as many as possible", "Go to the lottery", "Draw")
    with page.expect_download() as download:
        control(page, "Workbook to hand out").click()
    download.value.save_as(tmp_path / "places.xlsx")

    sheet = openpyxl.load_workbook(tmp_path / "places.xlsx")["By agent"]
    places = {agent: house for agent, house, *_ in sheet.iter_rows(min_row=2, values_only=True)}
    lists = popmatch.read(bids).rankings()
    assert places.keys() == lists.keys()
    assert all(house in lists[agent] for agent, house in places.items())
    loads = Counter(places.values())
    assert len(loads) == 51 and max(loads.values()) == 1
    for _, limit, projects in list(csv.reader(limits.read_text().splitlines()))[1:]:
        assert sum(loads[f"Project {number}"] for number in projects.split()) <= int(limit)


FORM = """Timestamp,Email Address,Your name,First choice,Second choice
2026-09-01 09:00:00,s1@example.org,Student 1,1,2
2026-09-01 09:05:00,s2@example.org,Student 2,1,2
2026-09-01 09:10:00,s3@example.org,Student 3,1,3
2026-09-01 09:15:00,s4@example.org,Student 4,2,1
2026-09-01 09:20:00,s5@example.org,Student 5,2,4
2026-09-01 09:25:00,s6@example.org,Student 6,1,
2026-09-01 09:30:00,s7@example.org,Student 7,1,
"""
SEATS = """Project,Title,Min,Max
1,Optics,2,2
2,Tides,2,3
3,Glaciers,1,2
4,Comets,5,6
"""


def test_a_form_and_seats_with_minimums_give_a_workbook_with_everyone_placed(shared_page, tmp_path):
    page = shared_page
    upload(page, "responses.csv", FORM)
    expect(part(page, "title")).to_have_text("responses.csv")
    upload(page, "seats.csv", SEATS, "capacities")
    expect(part(page, "shortfall")).to_contain_text("4 needs 5 agents")
    click(page, "Close short houses")
    expect(part(page, "closed-houses")).to_have_text(
        "Closed 1 house to meet the minimums: 4 (Comets)."
    )
    part(page, "left-out").get_by_role("button").click()
    expect(part(page, "everyone")).to_be_visible()
    click(page, "Matching")
    with page.expect_download() as download:
        control(page, "Workbook to hand out").click()
    download.value.save_as(tmp_path / "places.xlsx")

    rows = list(openpyxl.load_workbook(tmp_path / "places.xlsx")["By agent"].values)[1:]
    assert len(rows) == 7
    titles = {number: title for number, title, *_ in csv.reader(SEATS.splitlines())}
    assert all(titles[row[1]] in row for row in rows)
    loads = Counter(row[1] for row in rows)
    for number, _, least, most in list(csv.reader(SEATS.splitlines()))[1:]:
        assert loads[number] == 0 or int(least) <= loads[number] <= int(most)


def fill_in(page, *texts):
    for text in texts:
        page.keyboard.type(text)
        page.keyboard.press("Tab")


def test_rules_are_made_with_the_keyboard(shared_page):
    page = shared_page
    show(page, "capacities")
    click(page, "Add rules")
    expect(page.get_by_label("Group of Games")).to_be_focused()
    fill_in(page, "Supervisor A", "1")
    settle(page)
    agent = part(page, "fixed").get_by_label("Agent")
    agent.focus()
    fill_in(page, "Student 1", "Games")
    page.keyboard.press("Enter")
    expect(control(page, "Release Student 1")).to_be_visible()
    expect(agent).to_have_value("")
    expect(agent).to_be_focused()
    text = page.get_by_label("Rankings as text").input_value()
    assert "group: Supervisor A = 2: Games\nminimum: Games: 1\nfixed: Student 1: Games\n" in text
