"""The workbook, read back by openpyxl, and published odds, read back by popmatch."""

import io
import json
from collections import Counter

import pytest

import popmatch
from popmatch import InputError, Instance, ReadError, load_matching_or_odds, load_odds
from tests.support.command import run

INSTANCE = Instance(
    {
        "=1+1": ["007", "Q", "R"],
        "s2": ["007", "Q", "R"],
        "s3": ["007", "Q", "R"],
        "s4": [],
        "s5": [],
    },
    {"007": 1, "Q": 1, "R": 2, "S": 1},
    groups={"Supervisor A": {"capacity": 2, "houses": ["007", "Q"]}},
    fixed={"s4": "R"},
)
WITH_MINIMUM = INSTANCE.with_rules(minimums={"R": 2})


def sheets(data):
    book = pytest.importorskip("openpyxl").load_workbook(io.BytesIO(data))
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)
    return {
        sheet.title: [dict(zip(head, row, strict=True)) for row in rows]
        for sheet in book
        for head, *rows in [sheet.values]
    }


def facts(book):
    return {row["item"]: row["value"] for row in book["How it was decided"]}


def test_a_draw_by_agent_by_house_and_by_group():
    drawn = popmatch.sample(WITH_MINIMUM, seed=4, lottery="mixed")
    (matching,), book = drawn.matchings, sheets(popmatch.to_workbook(WITH_MINIMUM, drawn))
    assert {row["agent"]: row["house"] for row in book["By agent"]} == matching
    assert [row["agent"] for row in book["By agent"] if row["note"] == "fixed place"] == ["s4"]
    choices = {row["house"]: row["choice"] for row in book["By agent"] if not row["note"]}
    assert choices == {"007": 1, "Q": 2, "R": 3, None: None}
    loads = Counter(matching.values())
    assert [(row["house"], row["placed"], row["minimum"]) for row in book["By house"]] == [
        (house, loads[house], 2 if house == "R" else None) for house in ("007", "Q", "R", "R", "S")
    ]
    assert all(matching[row["agent"]] == row["house"] for row in book["By house"][:-1])
    assert [(row["group"], row["placed"]) for row in book["By group"]] == [("Supervisor A", 2)]
    assert book["Unplaced"] == [{"agent": "s5", "asked for": "nothing"}]
    assert book["Odds"][0] == {"agent": "=1+1", "house": "007", "probability": 1 / 3}
    told = {"Method": "mixed lottery", "Seed": 4, "Margin": 0, "Placed": 4}
    assert facts(book).items() >= (told | {"Made with": f"popmatch {popmatch.VERSION}"}).items()


def test_every_kind_of_result_says_how_it_was_decided():
    solution, comparison = popmatch.solve(INSTANCE), popmatch.compare(INSTANCE, seed=3)
    roomy = INSTANCE.with_extra_seats(solution.extra_seats, solution.extra_group_seats)
    random_order = comparison["serial-dictatorship"]
    for instance, result, told in [
        (INSTANCE, solution, {"Method": "rank-maximal", "Popular": "no", "Margin": 1}),
        (INSTANCE, {"s2": "R"}, {"Method": "chosen", "Margin": 3, "Placed": 2}),
        (INSTANCE, random_order, {"Seed": 3, "Margin": random_order.margin}),
        (roomy, popmatch.solve(roomy, "fair"), {"Method": "popular (fair)", "Popular": "yes"}),
        (roomy, popmatch.sample(roomy, seed=10**17), {"Seed": str(10**17), "Uniform": "exact"}),
        (roomy, popmatch.odds(roomy), {"Method": "uniform lottery", "Odds": "exact"}),
    ]:
        assert facts(sheets(popmatch.to_workbook(instance, result))).items() >= told.items()
    rows = sheets(popmatch.to_workbook(INSTANCE, comparison))["By agent"]
    lines = popmatch.dumps_result(comparison).splitlines()
    assert lines[0] == "method,agent,house,popular,margin,seed"
    for method in comparison.methods:
        assert {
            r["agent"]: r["house"] for r in rows if r["method"] == method.name
        } == method.matching
        assert f"{method.name},s4,R,false,{method.margin},{method.seed or ''}" in lines


def test_what_an_agent_asked_for_is_its_list_as_it_gave_it():
    instance = Instance({"s1": ["P"], "s2": ["P", "Q"]}, {"P": 0, "Q": 1})
    book = sheets(popmatch.to_workbook(instance, popmatch.solve(instance)))
    assert book["Unplaced"] == [{"agent": "s1", "asked for": "P (closed)"}]
    assert book["By agent"][1] == {"agent": "s2", "house": "Q", "choice": 2}
    assert book["By house"][0]["note"] == "closed"


def test_what_holds_no_allocation_is_refused():
    for empty in (popmatch.sample, popmatch.odds, lambda i: popmatch.solve(i, fallback=False)):
        with pytest.raises(InputError, match="nothing to hand out"):
            popmatch.to_workbook(INSTANCE, empty(INSTANCE))
    with pytest.raises(InputError, match="takes one matching"):
        popmatch.to_workbook(INSTANCE, popmatch.count(INSTANCE))


@pytest.mark.parametrize("ending", ["csv", "json", "xlsx"])
@pytest.mark.parametrize("command", ["odds", "sample"])
def test_a_draw_is_repeated_from_any_published_file(tmp_path, command, ending):
    if ending == "xlsx":
        pytest.importorskip("python_calamine")
    instance = popmatch.generate(30, 7, length=4, capacity=4, skew=1, seed=1)
    file, published = tmp_path / "bids.json", tmp_path / f"published.{ending}"
    file.write_text(popmatch.dumps(instance).text)
    assert run(command, file, "--lottery", "mixed", "-o", published).status == 0
    again = run("sample", file, "--odds", published, "--seed", 9, "-n", 3, "--json")
    if (command, ending) == ("sample", "csv"):
        assert "found no odds" in again.err
    else:
        direct = run("sample", file, "--lottery", "mixed", "--seed", 9, "-n", 3, "--json").json()
        assert again.json()["matchings"] == direct["matchings"]
        assert (direct["lottery"], direct["uniform"]) == ("mixed", None)
    verdict = run("check", file, published, "--json").json()
    assert isinstance(verdict["margin"], float if command == "odds" else int)


def test_estimated_odds_carry_their_errors(tmp_path):
    instance = popmatch.generate(20, 4, length=3, ties=0.6, capacity=5, seed=1)
    (file := tmp_path / "bids.json").write_text(popmatch.dumps(instance).text)
    rough = popmatch.odds(instance, memory=1e-9, seed=1, samples=400)
    errors = [error for own in rough.errors.values() for _, error in own]
    headings, *rows = popmatch.dumps_result(rough).splitlines()
    assert headings == "agent,house,probability,exact,seed,error"
    assert [float(row.split(",")[-1]) for row in rows] == errors
    assert (
        f"±{max(errors):.1%}" in run("odds", file, "--memory=1e-9", "--seed=1", "--samples=400").out
    )
    assert popmatch.odds(instance).errors is None


def test_the_uniform_lottery_points_to_the_mixed_one(tmp_path):
    (file := tmp_path / "bids.json").write_text(popmatch.dumps(INSTANCE).text)
    for command in ("odds", "sample"):
        assert "--lottery mixed" in run(command, file).out
        assert run(command, file, "--json").json()["lottery"] == "uniform"
        assert run(command, file, "-o", tmp_path / "none.xlsx").status == 2
    assert not (tmp_path / "none.xlsx").exists()
    assert "not the uniform" in run("sample", file, "--lottery", "uniform", "--odds", file).err


def test_odds_are_read_with_awkward_names_and_other_locales():
    odds = popmatch.odds(WITH_MINIMUM, lottery="mixed")
    for form in ("csv", "json"):
        assert load_odds(popmatch.dumps_result(odds, form), WITH_MINIMUM) == odds.odds
    text = "Agent;House;Probability\nS2;q;0,25\nS2;unmatched;75%\n"
    assert load_odds(text, INSTANCE) == {"s2": [("Q", 0.25), (None, 0.75)]}
    assert load_matching_or_odds(json.dumps({"s2": {"Q": 1}})) == {"s2": [("Q", 1.0)]}
    assert load_matching_or_odds(json.dumps({"s2": "Q"})) == {"s2": "Q"}


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("agent,house,probability\ns2,Q,often\n", "row 2.*'often'"),
        ("agent,house,probability\n,Q,1\n", "name is missing"),
        ('{"odds": {"s2": [["Q"]]}}', "'s2' needs a list"),
        ('{"odds": {}}', "mixed lottery"),
        ("s2: Q", "found no odds"),
    ],
)
def test_faulty_odds_are_named(text, complaint):
    with pytest.raises(ReadError, match=complaint):
        load_odds(text)
