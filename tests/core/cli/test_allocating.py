import json

import pytest

import popmatch
from tests.support.command import run

LISTS = {agent: ["h1", "h2", "h3"] for agent in ("a1", "a2", "a3")} | {"a4": []}
RULES = {"groups": {"g1": {"capacity": 2, "houses": ["h1", "h2"]}}, "fixed": {"a4": "h4"}}


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    houses = dict.fromkeys(("h1", "h2", "h3", "h4"), 1)
    ruled = {"format": "popmatch/2", "houses": houses, "agents": LISTS, **RULES}
    (tmp_path / "ruled.json").write_text(json.dumps(ruled))
    (tmp_path / "minimums.json").write_text(json.dumps(ruled | {"minimums": {"h3": 1}}))
    (tmp_path / "short.json").write_text(json.dumps(ruled | {"fixed": {}, "minimums": {"h4": 1}}))


def said(*arguments):
    status, out, err = run(*arguments)
    return status, " ".join((out + err).replace("#", "").split())


def test_solve_names_the_seats_and_limits_to_add_and_the_other_ways():
    data = json.loads(run("solve", "ruled.json", "--json")[1])
    larger = popmatch.read("ruled.json").with_extra_seats(
        data["extra_seats"], data["extra_group_seats"]
    )
    assert popmatch.solve(larger).matching is not None
    _, text = said("solve", "ruled.json")
    assert "A popular matching exists with" in text and "--lottery mixed" in text
    assert "1 fixed to a house that they did not rank" in text and "unmatched" not in text


@pytest.mark.parametrize("method", list(popmatch.COMPARED)[1:])
@pytest.mark.parametrize("file", ["one.txt", "one.csv", "one.json"])
def test_each_method_is_exported_in_a_form_that_check_reads(method, file):
    assert run("compare", "minimums.json", "--method", method, "--seed", "3", "-o", file)[0] == 0
    rows = json.loads(run("compare", "minimums.json", "--seed", "3", "--json")[1])["methods"]
    verdict = json.loads(run("check", "minimums.json", file, "--json")[1])
    assert verdict["margin"] == next(row["margin"] for row in rows if row["name"] == method)


@pytest.mark.parametrize("file", ["odds.csv", "odds.json"])
def test_check_reads_the_odds_that_were_written(file):
    assert run("odds", "ruled.json", "--lottery", "mixed", "-o", file)[0] == 0
    assert json.loads(run("check", "ruled.json", file, "--json")[1])["popular"]


def test_check_shows_the_rival_of_poor_odds(tmp_path):
    (tmp_path / "poor.csv").write_text("agent,house,probability\na1,h1,0.5\n")
    assert "beats these odds by 2.5 votes." in said("check", "ruled.json", "poor.csv")[1]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve short.json", "--close-short"),
        ("solve ruled.json --no-fallback -o out.xlsx", "nothing to hand out"),
        ("compare short.json", "h4 needs 1 agent, but no agent"),
        ("compare ruled.json --method popular", "--method low-margin"),
    ],
)
def test_a_refusal_names_the_way_on(line, cause):
    status, text = said(*line.split())
    assert status == 2 and cause in text
