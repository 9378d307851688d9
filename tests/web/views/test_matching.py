import json

import pytest

import popmatch
from tests.support.voting import VARIANTS, margins, popular_assignments, tiny_instance


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("seed", range(5))
def test_browsing_and_the_odds_agree_with_the_elections(start, variant, seed):
    instance = tiny_instance(seed, variant)
    popular = popular_assignments(instance)
    user = start(instance, "matching")
    user.click("Browse all")
    if not popular:
        assert "not popular" in user["none"].text
        return
    seen = []
    for number in range(len(popular), 0, -1):
        user.fill("Matching number", str(number))
        seen.append(tuple(instance.index_matching(user.matching("matching"))))
    assert sorted(seen) == sorted(popular)
    user.click("Odds")
    houses = [heading.text for heading in user["odds"].all("th", scope="col")][1:]
    for a, (_, *cells) in enumerate(user["odds"].rows()):
        for house, cell in zip(houses, cells, strict=True):
            hits = sum((instance.house_name(m[a]) or "unmatched") == house for m in popular)
            assert float(cell.strip("%") or 0) == pytest.approx(100 * hits / len(popular), abs=0.51)


@pytest.mark.parametrize(
    ("objective", "label"),
    list(
        zip(
            popmatch.OBJECTIVES,
            ("Largest", "Rank-maximal", "Fair", "Least total rank", "Evenly filled"),
            strict=True,
        )
    ),
)
def test_the_chosen_objective_is_shown_and_downloaded(start, objective, label):
    user = start(view="matching")
    user.click(label)
    best = popmatch.solve(user.session.instance, objective)
    assert user.matching("matching") == best.matching
    assert [int(b.text) for b in user["profile"].all("b")[:-1]] == list(best.profile)
    user.click("CSV", "JSON", "SVG")
    for kind in ("csv", "json"):
        data = user.host.files[f"Test-matching.{kind}"]
        assert popmatch.load_matching(data, user.session.instance) == best.matching
    assert b"Student 1" in user.host.files["Test-matching.svg"]


def test_the_obstacle_is_marked_in_words(start):
    user = start("none-popular", "matching")
    assert user["matching"].text.count("competes for too few seats") == 3
    assert user["picture"].text.count("too few seats") == 2


def test_the_lottery_is_the_librarys_for_the_seed(start):
    user = start("grid", "matching")
    user.click("Lottery")
    user.fill("Seed", "7x")
    user.click("Draw")
    assert "whole number" in user["choice"].text
    assert not user.page.all(data_test="matching")
    user.fill("Seed", "77")
    user.click("Draw", "Record as JSON")
    drawn = popmatch.sample(user.session.instance, seed=77).matchings
    assert user.matching("matching").items() <= drawn[0].items()
    assert json.loads(user.host.files["Test-lottery-77.json"])["matchings"] == list(drawn)
    assert user.host.saved[-1].seed == 77


def test_an_own_matching_gets_the_vote_that_defeats_it(start):
    user = start("ties", "matching")
    user.click("Try your own")
    assert "Popular." in user["verdict"].text
    user.click("Clear")
    user.fill("House of a1", "h4")
    own = tuple(user.session.instance.index_matching({"a1": "h4"}))
    lead = int(user["votes-rival"].text) - int(user["votes-own"].text)
    assert lead == margins(user.session.instance)[own]
    user.fill("House of a5", "h4")
    assert "'h4' is given 2 agents" in user["verdict"].text
    assert user.control("House of a5").attributes["aria-invalid"] == "true"
    user.upload("mine.csv", "a1,h1\na2,h5\na3,h2\na4,h6\na5,h3\n", "matching-file")
    assert "Popular." in user["verdict"].text


def test_odds_among_many_houses_are_listed_for_each_agent(start):
    wide = [[f"w{n}" for n in range(14)]]
    user = start(popmatch.Instance({"s1": ["x", "y"], "s2": ["x"], "s3": wide}), "matching")
    user.click("Odds")
    listed = [[item.text for item in line.all("li")] for line in user["odds"].all("ul")]
    assert listed[:2] == [["x50%", "y50%"], ["x50%", "unmatched50%"]]
    assert listed[2][-2:] == ["w117%", "and 2 others in the download"]


@pytest.mark.parametrize(
    "clicks", [[], ["Browse all"], ["Lottery", "Draw"], ["Odds"], ["Compare"], ["Try your own"]]
)
def test_one_button_places_those_whom_any_answer_leaves_out(start, clicks):
    instance = popmatch.Instance({"s1": ["P"], "s2": ["P", "Q"], "s3": ["Q", "R"]})
    user = start(instance, "matching")
    user.click(*clicks)
    assert "2 of 3 agents; 1 more" in user["left-out"].text
    user.click("Place as many as possible", "Best")
    assert user.matching("matching") == {"s1": "P", "s2": "Q", "s3": "R"}
    assert not user.page.all(data_test="left-out")
    user.click("Undo this")
    assert user.session.instance == instance


def test_a_place_off_the_list_is_marked_in_every_pane_and_file(start):
    instance = popmatch.Instance({"s1": ["P"], "s2": ["P"]}, ["P", "R"], weights={"s1": 2})
    user = start(instance, "matching")
    user.click("Place agents off their lists too", "CSV", "JSON")
    assert user["matching"].rows() == [["s1", "P", "1st", "2"], ["s2", "R", "off their list", "1"]]
    assert "off their list" in user["picture"].text
    assert b"s2,R,true" in user.host.files["Test-matching.csv"]
    assert json.loads(user.host.files["Test-matching.json"])["off_list"] == ["s2"]
    user.click("Odds")
    assert user["odds"].rows()[1] == ["s2", "", "100%off their list"]
    user.click("Try your own")
    user.fill("House of s1", "R")
    user.fill("House of s2", "P")
    assert "2 weighted votes to 1" in user["verdict"].text


def test_a_uniform_lottery_that_cannot_be_held_leads_to_the_mixed_one(start, monkeypatch):
    def refuse(instance, *arguments, odds=None, **options):
        if odds is None:
            raise popmatch.CostError("too many to count")
        return sample_steps(instance, *arguments, odds=odds, **options)

    sample_steps = popmatch.sample_steps
    monkeypatch.setattr(popmatch, "sample_steps", refuse)
    lists = {agent: ["P", "Q"] for agent in ("s1", "s2", "s3")}
    user = start(popmatch.Instance(lists, capacity=3, minimums={"Q": 1}), "matching")
    user.click("Lottery", "Draw", "Use the mixed lottery")
    assert "Q" in user.matching("matching").values()
