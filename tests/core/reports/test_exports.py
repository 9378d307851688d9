import json

import pytest

import popmatch
from popmatch.reports.handout import handout_sheets
from tests.support.command import run

INSTANCE = popmatch.Instance({"a": ["x"], "b": ["x"]})


def test_a_lottery_carries_its_seed_and_uniformity_on_every_row():
    lottery = popmatch.sample(INSTANCE, 2, seed=5)
    rows = [
        f"{number},{agent},{house or ''},exact,5"
        for number, matching in enumerate(lottery.matchings, 1)
        for agent, house in matching.items()
    ]
    header = "matching,agent,house,uniform,seed"
    assert popmatch.dumps_result(lottery).splitlines() == [header, *rows]
    assert json.loads(popmatch.dumps_result(lottery, "json"))["matchings"] == [*lottery.matchings]


def test_odds():
    header, *rows = popmatch.dumps_result(popmatch.odds(INSTANCE)).splitlines()
    assert header == "agent,house,probability,exact"
    assert sorted(rows) == ["a,,0.5,true", "a,x,0.5,true", "b,,0.5,true", "b,x,0.5,true"]


def test_a_streamed_listing_equals_a_whole_one():
    listing = popmatch.list_matchings(INSTANCE)
    pieces = [popmatch.dumps_result(m, number=n) for n, m in enumerate(listing.matchings, 1)]
    assert len(pieces) == 2
    assert "".join(pieces) == popmatch.dumps_result(listing)


def test_a_fallback_is_marked_on_every_row():
    solution = popmatch.solve(popmatch.Instance({agent: ["x", "y", "z"] for agent in "abc"}))
    header, *rows = popmatch.dumps_result(solution).splitlines()
    assert header == "agent,house,popular"
    assert [row.split(",")[2] for row in rows] == ["false"] * 3


def test_any_other_result_is_written_as_its_records():
    verdict = popmatch.check(popmatch.Instance({"a": ["x"]}), {})
    assert popmatch.dumps_result(verdict) == "agent,house,rival_house,prefers\na,,x,rival\n"


def test_what_is_no_result_is_refused():
    with pytest.raises(popmatch.InputError, match="expected a matching or a result"):
        popmatch.dumps_result([{"a": "x"}])


@pytest.mark.parametrize("form", ["csv", "json", "text"])
def test_integer_names_are_written_as_their_text(form):
    written = popmatch.dumps_result({1: 10, 2: None}, form)
    assert written == popmatch.dumps_result({"1": "10", "2": None}, form)


def test_a_fallback_is_written_like_its_solution():
    crowded = popmatch.Instance({agent: ["x", "y", "z"] for agent in "abc"})
    solution = popmatch.solve(crowded)
    assert popmatch.dumps_result(solution.fallback) == popmatch.dumps_result(solution)
    alone, whole = (handout_sheets(crowded, result) for result in (solution.fallback, solution))
    assert alone["By agent"] == whole["By agent"]
    assert set(alone["How it was decided"]) < set(whole["How it was decided"])


def test_the_odds_of_another_instance_are_not_handed_out():
    with pytest.raises(popmatch.MatchingError, match="'b'"):
        popmatch.to_workbook(popmatch.Instance({"a": ["x"]}), popmatch.odds(INSTANCE))


def test_a_refused_listing_leaves_the_output_as_it_was(tmp_path):
    (source := tmp_path / "short.txt").write_text("houses: x, y\nminimum: x: 1\na: y\n")
    (output := tmp_path / "all.json").write_text("earlier")
    status, _, error = run("list", source, "-o", output)
    assert (status, output.read_text()) == (2, "earlier")
    assert "minimums cannot all be met" in error
