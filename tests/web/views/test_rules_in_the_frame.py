import popmatch
from popmatch import CostError, Instance
from tests.support.voting import popular_assignments

LISTS = {"a1": ["h1", "h2"], "a2": ["h1", "h2"]}


def test_the_headline_counts_under_every_rule(start):
    instance = Instance(LISTS | {"a3": ["h1"]}, minimums={"h2": 1}, place="most", weights={"a1": 2})
    user = start(instance)
    assert user["count"].text == str(len(popular_assignments(instance)))
    assert "2 houses · 1 minimum · 1 weight · placing as many as possible" in user.page.text


def test_a_minimum_that_a_fixed_place_meets_is_counted(start):
    user = start(Instance(LISTS, minimums={"h2": 1}, fixed={"a2": "h2"}))
    assert user["count"].text == "1" and "1 minimum · 1 fixed place" in user.page.text


def test_without_a_count_the_headline_says_whether_one_exists(start, monkeypatch):
    def refuse(*_, **__):
        raise CostError("too large")

    monkeypatch.setattr(popmatch, "count_steps", refuse)
    assert start("clubs")["count"].text == "at least 1"
    assert start("none-popular")["count"].text == "0"
