"""The ways on from "no popular matching"."""

import pytest

import popmatch
from popmatch import Instance
from tests.support.voting import margins

CROWDED = Instance(
    {agent: ["P", "Q", "R"] for agent in ("s1", "s2", "s3", "s4")} | {"s5": []},
    ["P", "Q", "R", "S"],
    groups={"Supervisor A": {"capacity": 2, "houses": ["P", "Q"]}},
    fixed={"s5": "S"},
)


def test_the_lottery_is_one_click_away_and_ends_in_a_workbook(start):
    user = start(CROWDED, "matching")
    user.click("Go to the lottery")
    assert user["odds"].rows()[0][:5] == ["s1", "25%", "25%", "25%", ""]
    user.fill("Seed", "12")
    user.click("Draw", "Workbook to hand out", "Odds as CSV")
    drawn = popmatch.sample(CROWDED, seed=12, lottery="mixed")
    assert user.matching("matching") == drawn.matchings[0]
    assert user["matching"].rows()[-1] == ["s5", "S", "fixed"]
    assert user["loads"].rows() == [["Supervisor A", "2", "at most 2"]]
    assert user.host.files["Test-lottery-12.xlsx"] == popmatch.to_workbook(CROWDED, drawn)
    assert popmatch.load_odds(user.host.files["Test-mixed-odds.csv"]) == drawn.odds


def test_seats_are_added_with_one_click_and_taken_back(start):
    user = start(CROWDED, "matching")
    assert "in the limit of Supervisor A" in user["ways"].text
    user.click("Add the seats")
    instance = user.session.instance
    assert margins(instance)[tuple(instance.index_matching(user.matching("matching")))] == 0
    assert "Added" in user["changed"].text
    user.click("Undo this")
    assert user.session.instance == CROWDED
    assert not user.page.all(data_test="changed")


def test_any_compared_method_is_shown_and_exported(start):
    user = start(CROWDED, "matching")
    user.click("Compare methods")
    comparison = popmatch.compare(CROWDED, seed=user.session.seed)
    table = user["comparison"].rows()
    assert [(int(row[1]), int(row[5])) for row in table] == [
        (method.placed, method.margin) for method in comparison.methods
    ]
    assert user["votes"].rows()[0][-1] == f"{comparison.votes[0][-1]}:{comparison.votes[-1][0]}"
    pieces = user.screens[-1].figures["comparison"].pieces()
    assert sum(piece.right - piece.left for piece in pieces) == 5 * len(table)
    user.click("Choose generous", "Workbook to hand out", "CSV", "All as XLSX")
    generous, files = comparison["generous"], user.host.files
    assert user.matching("matching") == generous.matching
    assert popmatch.load_matching(files["Test-generous.csv"]) == generous.matching
    assert files["Test-generous.xlsx"] == popmatch.to_workbook(CROWDED, generous)
    assert files["Test-comparison.xlsx"] == popmatch.to_workbook(CROWDED, comparison)


def test_the_mixed_lottery_can_be_chosen_where_a_matching_is_popular(start):
    user = start("clubs", "matching")
    user.click("Lottery", "Mixed", "Draw")
    drawn = popmatch.sample(user.session.instance, seed=user.session.seed, lottery="mixed")
    assert user.matching("matching").items() <= drawn.matchings[0].items()


def test_a_double_click_changes_the_instance_once(start):
    def twice(name):
        action = user.control(name).attributes["data-click"]
        user.send(action)
        once = user.page.text
        user.send(action)
        assert user.page.text == once

    user = start("clubs", "matching")
    user.session.edit(CROWDED)
    user.click("Matching")
    twice("Add the seats")
    twice("Undo this")
    assert user.session.instance == CROWDED
    user = start(Instance({"s1": ["P", "Q"]}, capacity=2, minimums={"Q": 2}), "matching")
    twice("Close Q")


@pytest.mark.parametrize("file", ["Test-mixed-odds.csv", "Test-lottery-12.xlsx"])
def test_a_draw_is_repeated_from_what_was_published(start, file):
    organiser, student = start(CROWDED, "matching"), start(CROWDED, "matching")
    organiser.click("Lottery")
    organiser.fill("Seed", "12")
    organiser.click("Draw", "Workbook to hand out", "Odds as CSV")
    student.click("Lottery")
    student.upload(file, organiser.host.files[file], "odds-file")
    student.fill("Seed", "12")
    student.click("Draw")
    assert student.matching("matching") == organiser.matching("matching")


def test_published_odds_are_used_as_they_are_and_judged(start):
    user = start(Instance({"s1": ["P", "Q"], "s2": ["Q", "P"]}), "matching")
    user.click("Lottery", "Mixed")
    user.upload("odds.csv", "agent,house,probability\ns1,Q,1\ns2,P,1\n", "odds-file")
    user.click("Draw")
    assert user.matching("matching") == {"s1": "Q", "s2": "P"}
    assert "beats these odds by 2 votes" in user.page.text
    assert not user.page.all(class_="notice good")
    user.click("Back to the lottery", "Draw")
    assert user.matching("matching") == {"s1": "P", "s2": "Q"}


def test_rules_that_were_removed_for_switching_come_back(start):
    user = start(CROWDED, "switching")
    user.click("Remove that rule")
    assert "Removed the groups." in user["changed"].text
    user.click("Undo this")
    assert user.session.instance == CROWDED


def test_draw_takes_up_odds_that_were_stopped(start):
    user = start(Instance({f"s{n}": ["P", "Q", "R"] for n in range(201)}, capacity=67), "matching")
    user.wait = False
    user.click("Lottery", "Stop")
    assert "Stopped." in user["odds"].text
    user.wait = True
    user.click("Draw")
    assert user.matching("matching")
