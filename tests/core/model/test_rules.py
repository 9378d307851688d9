import itertools
import pickle

import pytest

from popmatch import InputError, Instance, MatchingError, MethodError
from popmatch.model.refusal import refuse_rules
from popmatch.model.rules import RULES
from tests.support.voting import all_assignments, tiny_ruled_instance

LISTS = {"p": ["x", ["y", "z"]], "q": ["y"], "r": []}
SEATS = {"x": 1, "y": 2, "z": 1}
NAMED = {
    "groups": {"g": {"capacity": 2, "houses": ["x", "y"]}},
    "minimums": {"y": 1},
    "fixed": {"r": "z"},
    "place": "all",
    "vetoes": {"q": ["x", "z"]},
    "weights": {"p": 3},
}
RULED = Instance(LISTS, SEATS, **NAMED)


def test_rules_are_part_of_the_value_and_come_back_in_names():
    plain = Instance(LISTS, SEATS)
    assert RULED.named_rules() == NAMED and plain.named_rules() == {}
    assert plain.with_rules(**NAMED) == RULED == pickle.loads(pickle.dumps(RULED)) != plain
    assert RULED.ignoring(*RULES) == plain == Instance(LISTS, SEATS, minimums={"x": 0})
    assert RULED.ignoring("minimums", "place", "weights").rules == ("groups", "fixed", "vetoes")
    larger = RULED.with_extra_seats({"x": 2}, {"g": 1})
    assert (larger.capacities, larger.groups[0].capacity) == ((3, 2, 1), 3)
    with pytest.raises(InputError, match="outside"):
        plain.replace(houses=["x"], capacities=[1])


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"groups": {"g": {"capacity": -1, "houses": []}}}, "group 'g': the capacity"),
        ({"groups": {"g": {"capacity": 1, "houses": ["w"]}}}, "lists 'w', which is not a house"),
        ({"groups": {"g": {"capacity": 1, "houses": ["x", "x"]}}}, "lists 'x' twice"),
        ({"groups": {"g": {"capacity": 1, "houses": "x"}}}, "must be a list"),
        ({"groups": {"g": ["x"]}}, "the keys 'capacity' and 'houses'"),
        ({"groups": {g: {"capacity": 1, "houses": ["x"]} for g in "gk"}}, "groups 'g' and 'k'"),
        ({"minimums": {"x": 2}}, "house 'x': the minimum of 2 is above its 1 seat"),
        ({"minimums": {"x": "1"}}, "house 'x': the minimum must be"),
        ({"minimums": {"w": 1}}, "'w', which is not a house"),
        ({"fixed": {"s": "x"}}, "'s' has a fixed place but is not an agent"),
        ({"fixed": {"p": None}}, "agent 'p' is fixed to None"),
        ({"fixed": {"p": "x", "q": "x"}}, "house 'x' has 2 fixed places but room for 1"),
        ({"fixed": dict(zip("pqr", "xyy", strict=True)), "groups": NAMED["groups"]}, "group 'g'"),
        ({"place": "some"}, "place must be any, most or all, not 'some'"),
        ({"weights": {"p": 0}}, "agent 'p': the weight must be a whole number from 1"),
        ({"weights": {"p": 1.5}}, "agent 'p': the weight"),
        ({"weights": {"s": 2}}, "'s' has a weight but is not an agent"),
        ({"vetoes": {"s": ["x"]}}, "'s' has a veto but is not an agent"),
        ({"vetoes": {"q": ["w"]}}, "agent 'q' vetoes 'w', which is not a house"),
        ({"vetoes": {"q": "x"}}, "agent 'q': the vetoes must be a list"),
        ({"vetoes": {"p": ["z"]}}, "agent 'p' both ranks and vetoes 'z'"),
        ({"vetoes": {"r": ["z"]}, "fixed": {"r": "z"}}, "agent 'r' vetoes 'z' but is fixed to it"),
    ],
)
def test_bad_rules_name_the_place_and_the_cause(rules, message):
    with pytest.raises(InputError, match=message):
        Instance(LISTS, SEATS, **rules)


def test_a_matching_is_accepted_exactly_if_it_keeps_the_rules():
    for seed in range(25):
        instance = tiny_ruled_instance(seed, "CHAT", ("groups", "minimums", "fixed"))
        if len(instance.agents) > 4:
            continue
        accepted = set()
        for houses in itertools.product([*instance.houses, None], repeat=len(instance.agents)):
            try:
                matching = dict(zip(instance.agents, houses, strict=True))
                accepted.add(tuple(instance.index_matching(matching)))
            except MatchingError:
                continue
        assert accepted == set(all_assignments(instance))


def test_a_fixed_agent_that_is_left_out_has_its_place():
    assert RULED.index_matching({"q": "y"}) == [-1, 1, 2]


def test_only_place_all_allows_a_house_off_the_list_and_never_a_vetoed_one():
    instance = Instance(LISTS, SEATS, place="all", vetoes={"q": ["x"]})
    assert instance.index_matching({"q": "z", "r": "x"}) == [-1, 2, 0]
    assert instance.off_list({"r": "x", "p": "y", "q": "z"}) == ("q", "r")
    with pytest.raises(MatchingError, match="'q' is given 'x' but vetoed it"):
        instance.index_matching({"q": "x"})
    with pytest.raises(MatchingError, match="'r' is given 'x' but did not rank it"):
        instance.ignoring("place").index_matching({"r": "x"})


def test_conflicts_become_vetoes_when_all_are_to_be_placed():
    plain = Instance(LISTS, SEATS)
    noted = plain.replace(conflicts=(("q", ("x", "y", "gone")), ("nobody", ("x",))))
    assert noted == plain and noted.named_rules() == {}
    assert noted.with_rules(place="all").named_rules() == {"place": "all", "vetoes": {"q": ["x"]}}
    assert noted.ignoring("vetoes").with_rules(place="all").vetoes == ()


def test_a_house_without_seats_stays_on_the_list_and_takes_nobody():
    instance = Instance({"p": ["x", "y"]}, {"x": 0, "y": 1})
    assert instance.rank(0, 1) == 2 and instance.remainder.preferences == (((1,),),)
    with pytest.raises(MatchingError, match="room for 0"):
        instance.index_matching({"p": "x"})


def test_a_refusal_names_the_rule_and_the_way_on():
    with pytest.raises(MethodError, match=r"G′ cannot keep minimums.*--ignore minimums"):
        refuse_rules(RULED, "G′", groups=False)
    with pytest.raises(MethodError, match=r"--place any"):
        refuse_rules(RULED.ignoring("groups", "minimums"), "G′")
    met = RULED.with_rules(fixed={"q": "y"}).ignoring("place", "weights")
    refuse_rules(met, "G′", groups=False)
