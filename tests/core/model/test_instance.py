import dataclasses
import pickle

import numpy as np
import pytest

from popmatch import InputError, Instance, MatchingError


@pytest.mark.parametrize(
    ("ranking", "capacity", "variant"),
    [(["x", "y"], 1, "HA"), ([["x", "y"]], 1, "HAT"), (["x"], 2, "CHA"), ([["x", "y"]], 2, "CHAT")],
)
def test_variant(ranking, capacity, variant):
    assert Instance({"p": ranking, "q": []}, capacity=capacity).variant == variant


def test_an_instance_is_an_immutable_value():
    lists = {"p": [["y", "x"], "z"]}
    instance = Instance(lists, ["x", "y", "z"])
    lists["p"].pop()
    assert instance.rankings() == {"p": [["x", "y"], "z"]}
    assert {instance, Instance(instance.rankings())} == {pickle.loads(pickle.dumps(instance))}
    with pytest.raises(dataclasses.FrozenInstanceError):
        instance.agents = ()


@pytest.mark.parametrize(
    ("agents", "houses", "message"),
    [
        ({"p": ["x", ["y", "x"]]}, None, "agent 'p' ranks 'x' twice"),
        ({"p": ["y"]}, ["x"], "agent 'p' ranks 'y', which is not a house"),
        ({"p": "x"}, None, "agent 'p': the ranking must be a list"),
        ({"p": ["x", 3.5]}, None, "agent 'p', choice 2"),
        ({"p": [[["x"]]]}, None, "agent 'p', choice 1"),
        ({"p": [[]]}, None, "agent 'p': a tie must hold"),
        ({" ": []}, None, "agent 1: the name"),
        ({"p": []}, ["x", "x"], "house 'x' appears twice"),
        ({"p": []}, {"x": -1}, "house 'x': the capacity"),
        ({"p": []}, {"x": True}, "house 'x': the capacity"),
        ({"p": []}, {"x": 1.5}, "house 'x': the capacity"),
        ([], None, "agents must map"),
    ],
)
def test_bad_instances_name_the_place_and_the_cause(agents, houses, message):
    with pytest.raises(InputError, match=message):
        Instance(agents, houses)


@pytest.mark.parametrize(
    ("matching", "message"),
    [
        ({"r": "x"}, "agent 'r' is in the matching but not"),
        ({"p": "z"}, "'z', which is not a house"),
        ({"q": "y"}, "agent 'q' is given 'y' but did not rank it"),
        ({"p": "x", "q": "x"}, "house 'x' is given 2 agents but has room for 1"),
    ],
)
def test_infeasible_matchings_name_the_agent_or_house(matching, message):
    with pytest.raises(MatchingError, match=message):
        Instance({"p": ["x", "y"], "q": ["x"]}).index_matching(matching)


def test_integers_sets_and_rows_are_read_as_their_plain_forms():
    plain = Instance({"1": ["7", ["2", "10"]], "2": ["10", "7"]}, {"7": 1, "2": 2, "10": 1})
    lists = {1: [np.int64(7), {10, 2}], np.int32(2): np.array([10, 7])}
    assert Instance(lists, {7: 1, 2: np.int64(2), np.str_("10"): 1}) == plain
    assert Instance(lists).houses == plain.houses
    assert {type(name) for name in Instance({np.str_("p"): np.array(["x"])}).agents} == {str}
    assert plain.with_extra_seats({7: np.int64(1)}).capacities == (2, 2, 1)
    assert plain.index_matching({1: 2}) == [1, -1]
    with pytest.raises(InputError, match="agent '1' appears twice"):
        Instance({1: [], "1": []})
    with pytest.raises(InputError, match="the ranking must be a list"):
        Instance({"p": {"x", "y"}})


def test_a_series_gives_capacities_or_names():
    pd = pytest.importorskip("pandas")
    lists = pd.Series({"p": ["y"]})
    assert Instance(lists, pd.Series({"x": 2, "y": 3})) == Instance({"p": ["y"]}, {"x": 2, "y": 3})
    assert Instance(lists, pd.Series({"y": 3.0})).capacities == (3,)
    with pytest.raises(InputError, match="capacity is one number"):
        Instance(lists, capacity=pd.Series({"y": 3}))
    assert Instance(lists, pd.Series(["x", "y"])).houses == ("x", "y")
