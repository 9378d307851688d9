"""Minimums that cannot be met, and closing the houses that are short."""

import io

import openpyxl
import pytest

import popmatch
from popmatch import Instance
from popmatch_web.shell import links
from tests.support.app import TOUR
from tests.support.voting import popular_assignments

CLOSE = "Close short houses"
LISTS = {"s1": ["P", "Q"], "s2": ["R", "P"], "s3": ["P"], "s4": ["Q"]}
SHORT = Instance(LISTS, capacity=3, minimums={"P": 2, "R": 2})


def closed(user):
    instance = user.session.instance
    return [instance.houses[house] for house in instance.closed]


@pytest.mark.parametrize("view", ["instance", "matching", "count", "switching", "how"])
def test_every_view_offers_to_close_short_houses(start, view):
    user = start(SHORT, view)
    assert "R needs 2 agents, but only s2" in user["shortfall"].text
    assert (user["count"].text, user["count"].attributes["data-state"]) == ("0", "unmet")
    user.click(CLOSE)
    assert closed(user) == ["R"]
    assert user["count"].text == str(len(popular_assignments(user.session.instance)))
    assert "in the open houses" in user.page.text
    assert not user.page.all(data_test="shortfall")


def test_closing_leaves_the_given_instance_and_is_undone(start):
    user = start(SHORT)
    user.click(CLOSE)
    assert user["closed-houses"].text == "Closed 1 house to meet the minimums: R."
    assert user.matching("answer") == {"s1": "P", "s2": "P", "s3": "P", "s4": "Q"}
    assert user.session.given == SHORT
    user.click("Undo")
    assert user["shortfall"]
    user.click("Redo")
    assert closed(user) == ["R"]


def test_closing_follows_later_edits(start):
    user = start(SHORT)
    user.click(CLOSE, "Place as many as possible")
    assert user.session.given == SHORT.with_rules(place="most")
    user.fill("Minimum of R", "1")
    assert (closed(user), user.matching("answer")["s2"]) == ([], "R")
    user.fill("Rankings as text", popmatch.dumps(SHORT, "text").text)
    assert closed(user) == ["R"]
    user.click("Examples")
    user.send(user.page.all(class_="tile")[0].attributes["data-click"])
    assert not user.session.document.close_short


def test_the_offer_to_place_more_does_not_make_a_closure_permanent(start):
    user = start(Instance(LISTS | {"s5": []}, capacity=3, minimums={"R": 3, "P": 3}), "matching")
    given = user.session.given
    user.click(CLOSE)
    (offer,) = user["left-out"].all("button")
    user.click(offer.text)
    assert user.session.given == given.with_rules(place="all")


def test_closing_is_saved_and_opens_again(start):
    user = start(SHORT)
    user.click(CLOSE)
    work = links.read_work(links.parse(links.write_work(user.host.saved[-1])))
    again = start(work)
    assert (again.session.given, closed(again)) == (SHORT, ["R"])


def test_a_long_closing_shows_progress_and_no_answer_and_can_be_stopped(start):
    instance = popmatch.generate(210, 30, length=3, capacity=12, seed=1)
    user = start(instance.with_rules(minimums=dict.fromkeys(instance.houses, 10)), "matching")
    user.wait = False
    user.click(CLOSE)
    assert user["unmet"].all("progress") and user["count"].text == "…"
    user.click("Stop")
    assert "Stopped." in user["unmet"].text and not user.page.all(data_test="matching")
    assert user.control("Run again")


def test_a_house_with_a_fixed_place_is_not_closed(start):
    user = start(SHORT.with_rules(fixed={"s2": "R"}))
    user.click(CLOSE)
    assert "a house with a fixed place cannot close" in user["answer"].text
    assert not user["shortfall"].all("button")


def test_a_house_that_is_short_by_itself_is_named_first(start):
    instance = Instance(
        {"s1": ["P"], "s2": ["P"]},
        ["P", "Q"],
        capacity=2,
        groups={"g": {"capacity": 2, "houses": ["P", "Q"]}},
        minimums={"P": 1, "Q": 2},
    )
    alone, together = start(instance, "matching").page.all(data_test="shortfall")
    assert "Close P" not in alone.text
    assert "Close P" in together.text


@pytest.mark.parametrize("minimums", [{"R": 2}, {"P": 1, "R": 2}])
def test_every_pane_takes_closed_houses(start, minimums):
    user = start(Instance(LISTS, {"P": 1, "Q": 1, "R": 2}, minimums=minimums))
    user.click(CLOSE)
    for name in TOUR:
        user.click(name)
        assert not user.page.all(role="alert")


def test_rules_and_titles_outlast_new_seats_a_renaming_and_a_reload(start):
    seats = "Project,Title,Min,Max\n1,Optics,2,3\n2,Tides,2,{}\n"
    user = start()
    user.upload("form.csv", "Name,Choice 1,Choice 2\nAda,1,2\nBo,1,\nCy,2,1\n")
    user.upload("seats.csv", seats.format(2), "capacities")
    user.click(CLOSE, "Place as many as possible")
    user.upload("seats.csv", seats.format(3), "capacities")
    assert (user.session.given.place, closed(user)) == ("most", ["2"])
    user.fill("Name of agent 1", "Al")
    user.upload("more.csv", "Project,Title,Min,Max\n1,Optics,2,3\n2,Waves,2,3\n", "capacities")
    assert user["closed-houses"].text == "Closed 1 house to meet the minimums: 2 (Waves)."
    assert user.session.given.capacities == (3, 3)
    user.fill("Name of house 1", "One")
    user = start(links.read_work(links.parse(links.write_work(user.host.saved[-1]))))
    user.click("Matching", "Workbook to hand out")
    (workbook,) = user.host.files.values()
    sheet = openpyxl.load_workbook(io.BytesIO(workbook))["By agent"]
    assert all("Optics" in row for row in sheet.iter_rows(min_row=2, values_only=True))
