import pytest

from popmatch import Instance
from tests.support.voting import popular_assignments, tiny_instance


@pytest.mark.parametrize("seed", range(12))
def test_the_division_comes_out(start, seed):
    instance = tiny_instance(seed, "HAT")
    user = start(instance, "how")
    user.click("Next", "Next", "Next", "Next")
    perfect, orders, popular = (
        int(user[name].text.replace(",", "")) for name in ("perfect", "orders", "popular")
    )
    assert popular == len(popular_assignments(instance))
    assert perfect == orders * popular


def test_the_steps_show_the_labels_and_second_choices(start):
    user = start("none-popular", "how")
    assert user["finding"].text.startswith("1 of 3 agents")
    user.click("Next")
    assert user["working"].rows() == [["Agents", "3", "0", "0"], ["Houses", "2", "1", "0"]]
    user.click("Next")
    assert user["working"].rows()[0] == ["a1", "h1", "h2", "h1, h2"]


def test_both_counts_follow_the_graph(start):
    user = start(view="how")
    user.click("Why it is hard")
    user.fill("Edge from u1 to v3", True)
    user.fill("Edge from u2 to v1", True)
    # The complete graph on 2 and 3 vertices has 1 + 6 + 6 matchings.
    assert user["graph-count"].text == user["built-count"].text == "13"
    user.click("Open this instance")
    assert (user["count"].text, user.session.view) == ("13", "switching")


def test_groups_and_fixed_places_are_shown(start):
    instance = Instance(
        {"a1": ["h1", "h3"], "a2": ["h2"], "a3": []},
        groups={"g": {"capacity": 1, "houses": ["h1", "h2"]}},
        fixed={"a3": "h4"},
    )
    user = start(instance, "how")
    assert user["finding"].text.startswith("1 of 2 agents")
    assert user["groups"].rows() == [["g", "h1, h2", "1 of 1"]]
    user.click("Next", "Next")
    assert user["groups"].rows() == [["g", "h1, h2", "odd, must be full"]]
    assert user["working"].rows()[2] == ["a3 (fixed)", "h4", "–", "h4"]
    user.click("Next")
    assert "cannot keep groups" in user["working"].text


@pytest.mark.parametrize(("view", "card"), [("how", "working"), ("switching", "switching")])
def test_rules_that_the_paper_lacks_are_named_and_can_be_removed(start, view, card):
    kept = Instance({"a1": ["h1", "h2"], "a2": ["h1", "h2"], "a3": []}, fixed={"a3": "h3"})
    user = start(kept.with_rules(minimums={"h2": 1}, place="most", weights={"a1": 2}), view)
    assert (
        "cannot keep the minimums, the rule on how many to place and the weights" in user[card].text
    )
    user.click("Remove those rules")
    assert user.session.given == kept
    assert "cannot keep" not in user[card].text
