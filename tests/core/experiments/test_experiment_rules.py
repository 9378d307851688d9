"""Experiments under rules, against the vote."""

import json
import math

import pytest

import popmatch
from popmatch import UNMATCHED, InputError, Instance, experiment
from tests.support.command import run
from tests.support.voting import margins, mixed_rules_instance, popular_assignments


def assert_agrees_with_the_vote(row, instance):
    if not (beaten_by := margins(instance)):
        assert row.popular is None and "minimums cannot all be met" in row.error
        return
    popular = [assignment for assignment, margin in beaten_by.items() if margin == 0]
    sizes = [len(assignment) - assignment.count(UNMATCHED) for assignment in popular]
    assert (row.error, row.popular, row.count) == (None, bool(popular), str(len(popular)))
    assert row.size == max(sizes, default=None)
    assert row.margin in beaten_by.values() and (row.margin == 0) == row.popular


def test_instances_keep_every_mix_of_rules():
    instances = [mixed_rules_instance(seed) for seed in range(40)]
    rows = experiment(instances, measure="all").rows
    assert {row.popular for row in rows} == {True, False, None}
    for row, instance in zip(rows, instances, strict=True):
        assert_agrees_with_the_vote(row, instance)


def test_random_instances_take_rules_and_stay_the_same_under_another_place():
    sweep = {"agents": 4, "houses": 4, "length": (1, 2), "trials": 8, "measure": "all", "seed": 1}
    rules = {"weights": {"a2": 2}, "minimums": {"h1": 1}}
    ruled = experiment(**sweep, **rules, place="all")
    for row in ruled.rows:
        instance = popmatch.generate(**row.parameters, seed=row.seed)
        assert row.instance() == instance.with_rules(**rules, place="all")
        assert_agrees_with_the_vote(row, row.instance())
    assert ruled.records()[0]["place"] == "all"
    assert [row.seed for row in experiment(**sweep, **rules).rows] == [r.seed for r in ruled.rows]
    with pytest.raises(InputError, match="place must be one of"):
        experiment(**sweep, place="everyone")


def test_short_houses_close_and_are_named(tmp_path):
    lists = {"a1": ["h1", "h2"], "a2": ["h2"], "a3": ["h2"]}
    instance = Instance(lists, {"h1": 2, "h2": 3}, minimums={"h1": 2})
    assert "--close-short" in experiment(instance).rows[0].error
    (row,) = experiment(instance, close_short=True, measure="all").rows
    assert (row.count, row.size) == ("1", 3) and row.warnings.endswith("h1")
    (tmp_path / "short.json").write_text(popmatch.dumps(instance).text)
    out = run("experiment", str(tmp_path / "short.json"), "--close-short", "--json")[1]
    assert json.loads(out)["rows"][0].items() >= {"popular": True, "close_short": True}.items()


def test_placing_everyone_keeps_the_conflicts_of_a_sheet():
    sheet = "Name,h1,h2\na1,yes,conflict\na2,yes,conflict\n"
    sources = [sheet.encode(), popmatch.load(sheet).instance]
    assert [row.size for row in experiment(sources, place="all", measure="size").rows] == [1, 1]


def test_a_lower_bound_makes_the_mean_a_bound_too(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # With no budget, counting stops after the first of several reduced graphs.
    monkeypatch.setattr("popmatch.election.popular._BUDGET", 0)
    lists = {"a1": ["h1", "h2", "h3"], "a2": ["h1", "h2", "h3"], "a3": ["h1"]}
    ruled = Instance(lists, {"h1": 1, "h2": 2, "h3": 2}, minimums={"h2": 1})
    (tmp_path / "ruled.json").write_text(popmatch.dumps(ruled).text)
    (tmp_path / "two.txt").write_text("a1: h1, h2\na2: h1, h2")
    command = ["experiment", "ruled.json", "two.txt", "--measure", "count", "-o", "rows.csv"]

    result = json.loads(run(*command, "--json")[1])
    (bound, exact), (cell,) = result["rows"], result["cells"]
    assert (bound["count"], bound["log10"], bound["error"], exact["count"]) == (
        None,
        None,
        None,
        "2",
    )
    assert 1 <= int(bound["at_least"]) < len(popular_assignments(ruled))
    assert (cell["log10"], cell["lower_bounds"], cell["estimated"]) == (None, 1, 0)
    assert cell["log10_at_least"] == pytest.approx(math.log10(2 * int(bound["at_least"])) / 2)
    _, out, err = run(*command)
    assert out.count("at least") == 2 and "2 of 2" in err
