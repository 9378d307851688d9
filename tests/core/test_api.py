"""What the public functions add to the core: ordinary Python, results as arguments, keywords."""

import io
import json
import pickle

import numpy as np
import pytest

import popmatch
from popmatch import Instance, MatchingError, finish

LISTS = {"a1": ["h1", "h2"], "a2": ["h1", "h2"]}
CROWDED = {agent: ["x", "y", "z"] for agent in "abc"}


def test_the_draw_of_a_mixed_lottery_is_judged_and_not_its_odds():
    drawn = popmatch.sample(CROWDED, seed=1, lottery="mixed")
    verdict = popmatch.check(CROWDED, drawn)
    assert verdict == popmatch.check(CROWDED, drawn.matchings[0])
    assert not verdict.popular
    assert popmatch.check(CROWDED, drawn.odds).popular


def test_the_draw_of_a_uniform_lottery_is_judged():
    assert popmatch.check(LISTS, popmatch.sample(LISTS)) == popmatch.Verdict(True, 0, None, ())


def test_several_matchings_or_none_are_explained():
    with pytest.raises(MatchingError, match=r"holds 3 matchings.*matchings\[0\], or lottery.odds"):
        popmatch.check(LISTS, popmatch.sample(LISTS, 3, lottery="mixed"))
    with pytest.raises(MatchingError, match=r"listing holds 2 matchings.*matchings\[0\]$"):
        popmatch.check(LISTS, popmatch.list(LISTS))
    with pytest.raises(MatchingError, match="holds no matching"):
        popmatch.check(CROWDED, popmatch.sample(CROWDED))


def test_methods_take_what_functions_take():
    space = finish(popmatch.MatchingSpace.steps(LISTS))
    assert isinstance(space, popmatch.MatchingSpace)
    assert space == pickle.loads(pickle.dumps(space))
    assert list(space.matchings) == popmatch.list(LISTS).matchings
    solution = popmatch.solve(LISTS)
    graph = popmatch.SwitchingGraph(instance=LISTS, matching=solution)
    assert graph.reduction(solution) == ()
    assert len(graph.reduction(io.StringIO("a1: h2\na2: h1"))) == (solution.matching["a1"] == "h1")
    assert popmatch.BipartitePicture.house_order(LISTS, [0, 1]) == [0, 1]


def test_graphs_that_come_back_are_of_the_public_class():
    graph = popmatch.switch(LISTS).graph
    moved = graph.move(graph.cycles())
    pictured = finish(popmatch.SwitchingPicture.steps(moved)).graph
    for each in (graph, moved, pictured, pickle.loads(pickle.dumps(graph))):
        assert isinstance(each, popmatch.SwitchingGraph)
    assert moved.matching != graph.matching


def test_numpys_scalars_never_reach_a_result():
    one, many = np.int64(1), np.int32(50)
    for result in (
        popmatch.solve(LISTS, np.str_("fair"), fallback=np.True_),
        popmatch.count(LISTS, "estimate", samples=many, seed=one, jobs=one, memory=np.float32(9)),
        popmatch.compare(LISTS, seed=one),
        popmatch.allocate(LISTS, "serial-dictatorship", seed=one),
        popmatch.list(LISTS, one),
        popmatch.sample(LISTS, one, seed=one),
        popmatch.odds(LISTS, samples=many, seed=one),
        popmatch.switch(LISTS, limit=one),
        popmatch.experiment(agents=many, houses=many, trials=one, seed=one, jobs=one),
    ):
        assert "np." not in repr(result.to_dict())
        json.dumps(result.to_dict())


def test_reading_options_go_wherever_an_instance_does(tmp_path):
    path, seats = tmp_path / "lists.txt", tmp_path / "seats.txt"
    path.write_text("a1: h1, h2\na2: h1, h2\n")
    seats.write_text("h1 = 2\nh2 = 1\n")
    for source in (path, str(path), path.read_text(), LISTS, Instance(LISTS)):
        assert popmatch.solve(source, capacities=str(seats)).profile == (2,)
        assert int(finish(popmatch.count_steps(source, capacity=2))) == 1
    with pytest.raises(TypeError, match="optimise"):
        popmatch.solve(Instance(LISTS), optimise="fair")


SHORT = Instance(
    {"a1": ["h1", "h2"], "a2": ["h1"], "a3": ["h3", "h2"], "a4": []},
    {"h1": 1, "h2": 3, "h3": 2},
    minimums={"h3": 2},
)
CALLS = {
    "solve": {},
    "compare": {"seed": 1},
    "allocate": {"method": "greedy"},
    "check": {"matching": {"a1": "h2", "a2": "h1", "a3": "h2"}},
    "placement": {"result": {"a1": "h1"}},
    "count": {"seed": 1},
    "sample": {"seed": 1},
    "odds": {"lottery": "mixed"},
}


@pytest.mark.parametrize("name", CALLS)
def test_rules_as_keywords_give_what_the_instance_with_them_gives(name):
    def comparable(result):
        return result.count if name == "count" else result

    keywords = {"place": "most", "weights": {"a2": 3}, "close_short": True, **CALLS[name]}
    ruled = popmatch.close_short(SHORT.with_rules(place="most", weights={"a2": 3}))
    assert ruled.capacities == (1, 3, 0)
    expected = comparable(getattr(popmatch, name)(ruled, **CALLS[name]))
    for source in (SHORT, popmatch.dumps(SHORT).text):
        assert comparable(getattr(popmatch, name)(source, **keywords)) == expected
        steps = getattr(popmatch, f"{name}_steps")(source, **keywords)
        assert comparable(finish(steps)) == expected


def test_the_readers_take_rules_as_keywords():
    text, keywords = popmatch.dumps(SHORT).text, {"place": "all", "close_short": True}
    expected = popmatch.close_short(SHORT.with_rules(place="all"))
    assert popmatch.read(io.StringIO(text), **keywords) == expected
    assert popmatch.load(text, **keywords).instance == expected
    assert popmatch.convert(SHORT, **keywords) == popmatch.dumps(expected)
    assert popmatch.list(SHORT, **keywords) == popmatch.list(expected)
    assert popmatch.read(expected, ignore="place").place == "any"
    assert popmatch.read(LISTS, capacity=2, minimums={"h2": 2}).minimums == ((1, 2),)


def test_a_sheets_conflicts_survive_further_options():
    instance = SHORT.replace(conflicts=(("a4", ("h2",)),))
    assert popmatch.read(instance, capacity=3, place="all").vetoes == ((3, (1,)),)


def test_given_vetoes_never_override_a_sheets_conflict():
    sheet = "Name,x,y,z\nAnn,1,conflict,\nBo,2,1,3\n"
    for source in (sheet, popmatch.load(sheet), popmatch.load(sheet).instance):
        instance = popmatch.load(source, place="all", vetoes={"Ann": ["z"]}).instance
        assert instance.named_rules()["vetoes"] == {"Ann": ["y", "z"]}


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"close_short": "no"}, "close_short must be True or False"),
        ({"index": True}, "only to a DataFrame"),
        ({"priority": "Year", "priority_first": "high"}, "or pass weights="),
    ],
)
def test_a_keyword_takes_effect_or_is_an_error(keywords, message):
    with pytest.raises(popmatch.InputError, match=message):
        popmatch.solve(LISTS, **keywords)


def test_placement_takes_any_result():
    lists = {"a1": ["h1", "h2"], "a2": ["h1"]}
    assert popmatch.placement(lists, popmatch.odds(lists)).placed == 1.5
    for result in (popmatch.solve(lists), popmatch.sample(lists, place="most")):
        assert popmatch.placement(lists, result).left_out == ()


BIDS = "Reviewer,P1,P2,P3\nr1,yes,conflict,no\nr2,yes,no,conflict\nr3,yes,no,no\n"


@pytest.mark.parametrize("first", [{}, {"place": "all"}])
@pytest.mark.parametrize(
    "then",
    [
        {"unranked": "last"},
        {"unranked": "last", "place": "all"},
        {"vetoes": {"r2": ["P2"]}, "place": "all"},
        {"capacity": 2, "place": "all"},
        {"fixed": {"r3": "P2"}},
    ],
)
def test_an_instance_takes_options_as_its_sheet_does(first, then):
    expected = popmatch.load(BIDS, **first | then).instance
    instance = popmatch.load(popmatch.load(BIDS, **first).instance, **then).instance
    assert instance == expected
    vetoes = instance.with_rules(place="all").named_rules()["vetoes"]
    assert "P2" in vetoes["r1"] and "P3" in vetoes["r2"]


def test_a_fixed_place_never_overrides_a_conflict_when_all_are_placed():
    for source in (BIDS, popmatch.load(BIDS).instance):
        with pytest.raises(popmatch.ReadError, match=r"'r1'.*'P2'"):
            popmatch.load(source, place="all", fixed={"r1": "P2"})


def test_closed_houses_survive_further_options():
    assert popmatch.read(popmatch.close_short(SHORT), fixed={"a2": "h1"}).closed == (2,)


def test_a_result_brings_the_rules_that_gave_it():
    ruled = popmatch.read(SHORT, close_short=True, place="all", weights={"a2": 2})
    solution = popmatch.solve(SHORT, close_short=True, place="all", weights={"a2": 2})
    assert solution.off_list == ("a4",)
    assert popmatch.to_workbook(SHORT, solution) == popmatch.to_workbook(ruled, solution)
    assert popmatch.describe(solution, SHORT).notes == popmatch.describe(solution).notes
    assert popmatch.check(SHORT, solution, place="all", weights={"a2": 2}).popular


def test_a_result_keeps_its_houses_closed():
    solution = popmatch.solve(SHORT, close_short=True)
    assert popmatch.check(SHORT, solution).popular
    assert finish(popmatch.check_steps(SHORT, solution)).popular
    assert popmatch.placement(SHORT, solution).closed == ("h3",)
    assert "h3" in popmatch.describe(solution, SHORT).says("closed")
    assert popmatch.to_workbook(SHORT, solution) == popmatch.to_workbook(
        SHORT, solution, close_short=True
    )
    drawn = popmatch.sample(SHORT, seed=1, lottery="mixed", close_short=True)
    assert popmatch.sample(SHORT, seed=1, odds=drawn) == drawn


def test_check_votes_under_the_rules_that_it_is_given():
    chain = {"a1": ["h1"], "a2": ["h1", "h2"], "a3": ["h2", "h3"]}
    solution = popmatch.solve(chain, place="most")
    assert popmatch.check(chain, solution, place="most").popular
    assert not popmatch.check(chain, solution).popular


def test_the_result_of_steps_knows_its_closed_houses():
    counted = finish(popmatch.count_steps(SHORT, close_short=True))
    assert "h3" in popmatch.describe(counted).says("closed")
    assert json.loads(popmatch.dumps_result(counted, "json"))["closed"] == ["h3"]
