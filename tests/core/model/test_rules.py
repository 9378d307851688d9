import itertools
import pickle

import pytest

from popmatch import InputError, Instance, MatchingError, MethodError
from popmatch.model.rules import RULES, refuse_rules
from tests.support.voting import all_assignments, tiny_ruled_instance

LISTS = {"p": ["x", ["y", "z"]], "q": ["y"], "r": []}
SEATS = {"x": 1, "y": 2, "z": 1}
NAMED = {
    "groups": {"g": {"capacity": 2, "houses": ["x", "y"]}},
    "minimums": {"y": 1},
    "fixed": {"r": "z"},
}
RULED = Instance(LISTS, SEATS, **NAMED)


def test_rules_are_part_of_the_value_and_come_back_in_names():
    plain = Instance(LISTS, SEATS)
    assert RULED.named_rules() == NAMED and plain.named_rules() == {}
    assert plain.with_rules(**NAMED) == RULED == pickle.loads(pickle.dumps(RULED)) != plain
    assert RULED.ignoring(*RULES) == plain == Instance(LISTS, SEATS, minimums={"x": 0})
    assert RULED.ignoring("minimums").rules == ("groups", "fixed")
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
    ],
)
def test_bad_rules_name_the_place_and_the_cause(rules, message):
    with pytest.raises(InputError, match=message):
        Instance(LISTS, SEATS, **rules)


def test_a_matching_is_accepted_exactly_if_it_keeps_the_rules():
    for seed in range(25):
        instance = tiny_ruled_instance(seed, "CHAT", RULES)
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


def test_a_refusal_names_the_rule_and_the_way_on():
    with pytest.raises(MethodError, match=r"counting cannot keep minimums.*--ignore minimums"):
        refuse_rules(RULED, "counting", "minimums")
    refuse_rules(RULED.with_rules(fixed={"q": "y"}), "counting", "minimums")
