from itertools import pairwise

import pytest

import popmatch
from popmatch import Instance, PopmatchError
from tests.support.voting import popular_assignments

PAIRS = Instance(
    {f"a{n}": [f"f{n // 2}", f"s{n // 2}"] for n in range(20)} | {"sure": ["own", "other"]}
)


def shown(user):
    return tuple(user.session.instance.index_matching(user.matching("current")))


def figure(user, slot="graph"):
    return user.screens[-1].figures[slot]


def tick(user, position):
    user.send(user["moves"].all("input")[position].attributes["data-change"], True)


def tap(user, point, slot="graph"):
    user.send(figure(user, slot).tap, point.real, point.imag)


def arrow_of(user, agent):
    return next(arrow for arrow in figure(user).picture.arrows if agent in arrow.agents)


def test_a_set_moves_together_and_back_undoes_it(start):
    user = start("path-and-cycle", "switching")
    before = shown(user)
    tick(user, 0)
    tick(user, 1)
    user.click("Step")
    assert len(figure(user).arrows_with(figure(user).moving)) == 6
    assert shown(user) == before
    user.finish_move()
    assert all(old != new for old, new in zip(before, shown(user), strict=True))
    assert shown(user) in popular_assignments(user.session.instance)
    user.click("Back")
    user.finish_move()
    assert shown(user) == before


def test_overlapping_paths_are_refused_with_the_reason(start):
    instance = Instance({"a1": ["f", "x"], "a2": ["f", "y"], "a3": ["f", "z"]})
    user = start(instance, "switching")
    tick(user, 0)
    tick(user, 1)
    assert "Not a switching set" in user["fault"].text
    assert "disabled" in user.control("Play").attributes


@pytest.mark.parametrize("example", ["capacities", "ties"])
def test_a_walk_turns_the_arrows_and_leaves_the_houses_in_place(start, example):
    user = start(example, "switching")
    instance = user.session.instance
    places, seen = [house.box for house in figure(user).picture.houses], []
    user.click("Random walk")
    for _ in range(12):
        assert user.finish_move()
        seen.append(shown(user))
        picture, matching = figure(user).picture, user.matching("current")
        assert [house.box for house in picture.houses] == places
        assert all(matching[e.agent] == e.source for a in picture.arrows for e in a.edges)
    assert 3 < len(set(seen) & popular_assignments(instance)) == len(set(seen))
    user.click("Random walk", "Step", "Back")
    assert [user.finish_move(), user.finish_move()] == [True, False]
    assert shown(user) == seen[-1]


@pytest.mark.parametrize("number", [2, 9])
def test_going_to_a_matching_passes_only_popular_ones(start, number):
    user = start("capacities", "matching")
    user.click("Browse all")
    user.fill("Matching number", str(number))
    target = user.matching("matching")
    user.click("Go to this matching by switching")
    while user.finish_move():
        assert shown(user) in popular_assignments(user.session.instance)
    assert user.matching("current") == target
    user.submit(number="1")
    while user.finish_move():
        pass
    assert user.matching("current") == next(popmatch.iter_matchings(user.session.instance))


def test_a_tap_on_a_point_of_the_space_travels_along_its_lines(start):
    user = start("ties", "switching")
    space = figure(user, "space").space
    for goal in (len(space.matchings) - 1, 3, 0):
        tap(user, figure(user, "space").points[goal] + 2, "space")
        way = figure(user, "space").way
        assert way[-1] == goal
        for here, there in pairwise(way):
            assert (min(here, there), max(here, there)) in space.links
            assert user.finish_move()
            assert user.matching("current") == space.matchings[there]
        assert not user.finish_move()


def test_the_space_is_coloured_by_size_or_cost(start):
    user = start(Instance({"a1": ["h1", "h2"], "a2": ["h1"]}), "switching")
    assert (user["scale"].text, figure(user, "space").goodness) == ("placed: 12", (1, 0))
    user.click("Cost")
    assert (user["scale"].text, figure(user, "space").goodness) == ("rank sum: 31", (0, 1))


def test_a_late_end_of_an_earlier_animation_is_ignored(start):
    user = start("path-and-cycle", "switching")
    user.click("Play")
    late = user.page.all(class_="clock")[0].attributes["data-arrive"]
    user.click("Step", "Step")
    before = shown(user)
    user.send(late)
    assert shown(user) == before


def test_search_finds_agents_and_houses_or_says_why_not(start):
    user = start(PAIRS, "switching")
    assert "too many to draw" in user["space"].text
    user.fill("Find an agent or house", "A1")
    assert figure(user).found_boxes() == [arrow_of(user, "a1").label]
    assert next(iter(user.matching("current"))) == "a1"
    assert [item.text[:5] for item in user["moves"].all("li")] == ["cycle"]
    user.fill("Find an agent or house", "sure")
    assert user["finding"].text == "sure has own in every popular matching."
    user.fill("Show the 1 agent that can never move", True)
    assert arrow_of(user, "sure").still
    assert not user.page.all(data_test="finding")
    user.fill("Find an agent or house", "nobody")
    assert "No agent or house" in user["finding"].text


def test_a_tap_picks_a_move_or_a_house_or_says_that_there_is_no_move(start):
    user = start(Instance({"a1": ["f", "s"], "a2": ["f", "s"], "a3": ["g", "t"]}), "switching")
    tap(user, arrow_of(user, "a1").line.at(0.05))
    assert "checked" in user["moves"].all("input")[0].attributes
    tap(user, arrow_of(user, "a2").label.centre)
    assert not figure(user).picked
    tap(user, arrow_of(user, "a3").label.centre)
    assert "No path or cycle uses this arrow of a3" in user["switching"].text
    house = figure(user).picture.houses[0]
    tap(user, house.box.centre)
    assert figure(user).found == house.names


def test_the_download_is_the_export_of_the_matching_on_show(start):
    user = start(PAIRS, "switching")
    user.click("Step", "Step", "SVG")
    matching = figure(user).picture.graph.matching
    assert matching != popmatch.solve(PAIRS).matching
    (file,) = user.host.files.values()
    assert file.decode() == popmatch.to_svg(PAIRS, "switching", matching=matching)


def test_networkx_is_fetched_for_this_view_alone_and_a_failure_can_be_retried(start):
    user = start()
    user.click("Matching", "Count", "How it works")
    assert "networkx" not in user.host.loaded

    async def fail(_):
        raise PopmatchError("the download failed")

    user.host.load = fail
    user.click("Switching")
    assert "The download failed." in user["switching"].text
    del user.host.load
    user.click("Try again")
    assert figure(user).picture.arrows
    assert user.host.loaded.count("networkx") == 1


def test_where_there_is_no_graph_the_view_says_why(start):
    assert "is none" in start("none-popular", "switching")["switching"].text
    instance = Instance({"a1": ["h1", "h2"], "a2": ["h1"], "a3": []}, fixed={"a3": "h3"})
    user = start(instance.with_rules(groups={"g": {"capacity": 1, "houses": ["h1"]}}), "switching")
    assert "cannot keep the groups" in user["switching"].text
    user.click("Remove that rule", "Step", "Step")
    assert user.matching("current") == {"a1": "h1", "a2": None, "a3": "h3"}


def test_a_graph_too_large_for_the_page_still_moves_and_downloads(start, monkeypatch):
    monkeypatch.setattr("popmatch_web.views.switching.board._MOST_ARROWS", 5)
    user = start(PAIRS, "switching")
    assert "20 arrows are too many" in user["switching"].text
    before = popmatch.to_svg(PAIRS, "switching").encode()
    user.click("Step", "Step", "SVG")
    assert "moved" in user["current"].text
    assert [file != before for file in user.host.files.values()] == [True]
