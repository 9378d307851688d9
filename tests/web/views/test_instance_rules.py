import random

import pytest

import popmatch
from popmatch import InputError, Instance
from popmatch_web.gallery import EXAMPLES
from popmatch_web.shell import links
from popmatch_web.views.instance import edits
from tests.support.samples import random_instance, with_random_rules
from tests.support.voting import popular_assignments

TEXT = "Rankings as text"
SUPERVISORS = EXAMPLES["supervisors"].instance


def rules(user):
    return user.session.instance.named_rules()


def test_the_example_has_limits_that_matter():
    popular = popular_assignments(SUPERVISORS)
    assert len(popular) > 1
    assert not set(popular) & set(popular_assignments(SUPERVISORS.ignoring("groups")))


def test_rules_stay_out_of_sight_until_asked_for(start):
    user = start()
    assert not user.page.all(data_test="groups") + user.page.all("datalist")
    user.click("Add rules")
    assert user["groups"] and user["fixed"] and not user.session.past


def test_each_kind_of_rule_is_made_undone_and_kept_in_text_and_links(start):
    user = start("capacities")
    user.click("Add rules")
    history = [user.session.instance]
    for edit in (
        lambda: user.fill("Group of Games", "Supervisor A"),
        lambda: user.fill("Group of Speech", " supervisor a"),
        lambda: user.fill("Limit of Supervisor A", "3"),
        lambda: user.submit("fixed", agent="student 7", house="Games"),
        lambda: user.submit("weights", agent="Student 3", weight="4"),
        lambda: user.click("Place agents off their lists too"),
        lambda: user.submit("vetoes", agent="Student 6", house="games"),
        lambda: user.fill("Name of group 1", "Lab: <1>"),
        lambda: user.fill("Name of house 1", "Play"),
        lambda: user.click("Remove Student 1"),
        lambda: user.fill("Minimum of Weather", "2"),
    ):
        edit()
        history.append(user.session.instance)
        assert history[-1] != history[-2]
        assert popmatch.load(user.control(TEXT).text, format="text").instance == history[-1]
    assert rules(user) == {
        "groups": {"Lab: <1>": {"capacity": 3, "houses": ["Play", "Speech"]}},
        "minimums": {"Weather": 2},
        "fixed": {"Student 7": "Play"},
        "place": "all",
        "vetoes": {"Student 6": ["Play"]},
        "weights": {"Student 3": 4},
    }
    link = links.write_work(user.host.saved[-1])
    assert links.read_work(links.parse(link)).instance == history[-1]
    for earlier in history[-2::-1]:
        user.click("Undo")
        assert user.session.instance == earlier


def test_loads_are_those_of_the_matching_on_show(start):
    user = start("supervisors")
    houses = list(user.matching("answer").values())
    for g, group in enumerate(SUPERVISORS.named_rules()["groups"].values()):
        assert user[f"load-{g}"].text == f"{sum(map(houses.count, group['houses']))} of"
    assert user["count"].text == str(len(popular_assignments(SUPERVISORS)))


def test_minimums_are_kept_and_a_short_house_can_be_closed(start):
    user = start("supervisors")
    user.fill("Minimum of Weather", "2")
    assert list(user.matching("answer").values()).count("Weather") == 2
    assert user["load-1"].text == "3 of"
    user.fill("Minimum of Vision", "1")
    assert "Student 3" in user["shortfall"].text
    user.click("Close Vision")
    assert rules(user)["minimums"] == {"Weather": 2}
    assert user.control("Seats in Vision").attributes["value"] == "0"
    assert user.session.instance.rankings() == SUPERVISORS.rankings()
    assert user["count"].text == str(len(popular_assignments(user.session.instance)))


def test_a_place_is_fixed_and_released_from_its_chip(start):
    user = start("supervisors")
    user.click("Maps, 2nd choice of Student 1", "Fix here")
    assert user.matching("answer")["Student 1"] == "Maps"
    user.click("Release", "Release Student 6")
    assert not user.session.instance.fixed


@pytest.mark.parametrize(
    ("edit", "complaint"),
    [
        (lambda user: user.fill("Minimum of Games", "3"), "above its 2 seats"),
        (lambda user: user.fill("Limit of Supervisor A", "many"), "whole number"),
        (lambda user: user.fill("Name of group 1", "Supervisor B"), "already called"),
        (
            lambda user: user.submit("fixed", agent="Nobody", house="Maps"),
            "No agent is called “Nobody”",
        ),
        (lambda user: user.submit("fixed", agent="Student 1", house=""), "Name the house"),
        (lambda user: user.submit("weights", agent="Student 1", weight="0"), "at least 1"),
        (lambda user: user.submit("weights", agent="Student 1", weight="9999999"), "1,000,000"),
    ],
)
def test_an_edit_that_would_break_a_rule_is_refused_in_place(start, edit, complaint):
    user = start("supervisors")
    edit(user)
    assert complaint in user.page.all(role="alert")[0].text
    assert user.session.instance == SUPERVISORS


def test_rules_from_files_join_an_edited_instance(start):
    user = start("supervisors")
    user.click("Remove Student 1")
    user.upload("limits.csv", "Supervisor,Capacity,Projects\nSupervisor C,1,Music\n", "groups-file")
    user.upload("settled.csv", "Student,Project\nStudent 2,Maps\n", "fixed-file")
    assert list(rules(user)["groups"]) == ["Supervisor A", "Supervisor B", "Supervisor C"]
    assert rules(user)["fixed"] == {"Student 2": "Maps", "Student 6": "Music"}


def test_typing_in_the_text_keeps_the_rules(start):
    user = start("supervisors")
    user.fill(TEXT, user.control(TEXT).text + "Student 7: Maps\n")
    assert len(user.session.instance.agents) == 7
    assert rules(user) == SUPERVISORS.named_rules()


def test_a_rule_typed_as_text_moves_nothing_on_the_page(start):
    user = start()
    user.fill(TEXT, "a1: x, y\ngroup: G = 5: x\n")
    assert not user.page.all(data_test="groups")
    user.click("Edit the rules")
    user.fill("Group of x", "H")
    assert rules(user) == {"groups": {"H": {"capacity": 5, "houses": ["x"]}}}


def without(named, agent=None, house=None):
    """The rules by name after a removal, worked out without indices."""
    groups = {
        name: group | {"houses": [h for h in group["houses"] if h != house]}
        for name, group in named.get("groups", {}).items()
    }
    minimums = {h: least for h, least in named.get("minimums", {}).items() if h != house}
    fixed = {a: h for a, h in named.get("fixed", {}).items() if a != agent and h != house}
    weights = {a: weight for a, weight in named.get("weights", {}).items() if a != agent}
    vetoes = {a: [h for h in own if h != house] for a, own in named.get("vetoes", {}).items()}
    vetoes = {a: own for a, own in vetoes.items() if own and a != agent}
    kinds = named | {"groups": groups, "minimums": minimums, "fixed": fixed}
    kinds |= {"weights": weights, "vetoes": vetoes}
    return {kind: rule for kind, rule in kinds.items() if rule}


def with_vetoes_and_weights(instance, rng):
    fixed, houses = dict(instance.fixed), range(len(instance.houses))
    vetoes = {
        a: [
            h
            for h in houses
            if not instance.rank(a, h) and h != fixed.get(a) and rng.random() < 0.5
        ]
        for a in range(len(instance.agents))
    }
    weights = {a: rng.randint(1, 3) for a in vetoes}
    return instance.replace(place=rng.choice(popmatch.PLACES), vetoes=vetoes, weights=weights)


def test_every_edit_keeps_the_rules_of_what_is_left():
    for seed in range(200):
        instance, rng = with_random_rules(random_instance(seed), seed), random.Random(seed)
        if instance.agents and instance.houses:
            agent, house = rng.choice(instance.agents), rng.choice(instance.houses)
            instance = with_vetoes_and_weights(instance, rng)
            named = instance.named_rules()
            assert edits.remove_agent(instance, agent).named_rules() == without(named, agent=agent)
            assert edits.remove_house(instance, house).named_rules() == without(named, house=house)
            vetoed = house in named.get("vetoes", {}).get(agent, ())
            for edited in (
                edits.add_agent(instance),
                edits.add_house(instance),
                instance if vetoed else edits.rank_last(instance, agent, house),
                edits.unrank(instance, agent, house),
                edits.set_capacity(instance, None, 4),
            ):
                assert edited.named_rules() == named


def test_seats_cannot_fall_below_what_the_rules_need():
    instance = Instance({"a": ["h"], "b": []}, {"h": 2}, fixed={"a": "h", "b": "h"})
    with pytest.raises(InputError, match="2 fixed places"):
        edits.set_capacity(instance, "h", 1)


def test_the_example_leaves_someone_out_until_the_one_button_is_pressed(start):
    user = start("left-out")
    assert None in user.matching("answer").values()
    assert not user.page.all(data_test="rules")
    (offer,) = user["left-out"].all("button")
    user.click(offer.text)
    assert None not in user.matching("answer").values() and user["everyone"]
    assert rules(user) == {"place": "most"}
    user.click("Undo this")
    assert not rules(user)


def test_a_weight_decides_between_equal_lists(start):
    user = start(Instance({"a1": ["h1"], "a2": ["h1"]}))
    user.click("Add rules")
    assert popmatch.GLOSSARY["weight"].meaning in user["weights"].text
    user.submit("weights", agent="a2", weight="2")
    assert (user["count"].text, user.matching("answer")) == ("1", {"a1": None, "a2": "h1"})
    user.click("Remove the weight of a2")
    assert user["count"].text == "2"


def test_a_vetoed_house_is_ranked_or_fixed_only_once_the_veto_is_lifted(start):
    instance = Instance({"a1": ["h1"]}, ["h1", "h2"], vetoes={"a1": ["h2"]})
    user = start(instance)
    assert not user.page.all(data_test="rules")
    user.click("Add a house to the list of a1", "h2")
    assert "a1 has a veto on h2" in user["rankings"].text
    user.submit("fixed", agent="a1", house="h2")
    assert "a1 has a veto on h2" in user["fixed"].text
    user.submit("vetoes", agent="a1", house="h1")
    assert "both ranks and vetoes" in user["vetoes"].text
    assert user.session.given == instance
    user.click("Lift the veto of a1 on h2", "h2")
    assert user.session.given == Instance({"a1": ["h1", "h2"]})


def test_a_conflict_in_a_sheet_holds_after_edits_and_a_reload(start):
    user = start()
    user.upload("bids.csv", "Reviewer,P1,P2,P3\nR1,yes,conflict,no\nR2,yes,conflict,conflict\n")
    assert not user.page.all(data_test="rules")
    user.fill("Name of house 2", "Renamed")
    user.fill(TEXT, user.control(TEXT).text + "R3: P1\n")
    user.upload("seats.csv", "Project,Seats\nP1,1\nRenamed,3\nP3,1\n", "capacities")
    user = start(links.read_work(links.parse(links.write_work(user.host.saved[-1]))).instance)
    user.click("Add rules", "Place agents off their lists too")
    assert rules(user)["vetoes"] == {"R1": ["Renamed"], "R2": ["Renamed", "P3"]}
    assert user.matching("answer") == {"R1": "P3", "R2": "P1", "R3": "Renamed"}
    assert "off their list: Renamed" in user["rankings"].text


def test_no_seats_close_a_house_and_leave_it_on_the_lists(start):
    user = start(Instance({"a1": ["h1", "h2"]}, minimums={"h1": 1}))
    user.fill("Seats in h1", "0")
    assert user["answer"].rows() == [["a1", "h2", "2nd"]]
