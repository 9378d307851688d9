import pytest

import popmatch
from popmatch import Instance
from popmatch_web.gallery import EXAMPLES
from tests.support.voting import popular_assignments

TEXT = "Rankings as text"


def assert_answers_are_current(user):
    instance = user.session.instance
    popular = popular_assignments(instance)
    assert user["count"].text == str(len(popular))
    assert user["count"].attributes["data-state"] == "done"
    assert user["variant"].text == instance.variant
    if popular:
        assert tuple(instance.index_matching(user.matching("answer"))) in popular
    assert popmatch.load(user.control(TEXT).text, format="text").instance == instance


def test_answers_and_text_follow_each_visual_edit_and_undo_takes_each_back(start):
    user = start("ties")
    history = [user.session.instance]
    for edit in (
        lambda: user.click("h4, 2nd choice of a1", "← Better"),
        lambda: user.click("Remove a4"),
        lambda: user.fill("Seats in h4", "2"),
        lambda: user.fill("Name of house 1", "Hall, east (new)"),
        lambda: user.click("Add agent"),
        lambda: user.click("h4"),
        lambda: user.click("Remove h5"),
        lambda: user.fill("Seats in every house", "3"),
    ):
        edit()
        assert user.session.instance != history[-1]
        history.append(user.session.instance)
        assert_answers_are_current(user)
    assert user.host.saved[-1].instance == history[-1]
    for earlier in history[-2::-1]:
        user.click("Undo")
        assert user.session.instance == earlier
    user.click("Redo")
    assert user.session.instance == history[1]
    assert_answers_are_current(user)


def test_a_typed_name_becomes_a_new_house_on_the_list(start):
    user = start()
    user.click("Add a house to the list of Student 1")
    user.fill("Find or name a house", "Rowing")
    user.click("New house “Rowing”")
    assert user.session.instance.rankings()["Student 1"][-1] == "Rowing"


def test_a_bad_text_is_marked_at_its_line_kept_and_its_answers_called_stale(start):
    user = start()
    user.fill(TEXT, "a1: h1, h2\na2: h1, h2")
    bad = "a1: h1, h2\na2: h1, (h2"
    user.fill(TEXT, bad)
    assert user.control(TEXT).attributes["style"] == "--line-number:2"
    assert user["count"].attributes["data-state"] == "stale"
    user.click("Count")
    assert "last valid" in user.page.text
    user.click("Instance", "Undo this edit")
    assert_answers_are_current(user)
    assert user["count"].text == "2"
    user.click("Redo")
    assert user.control(TEXT).text == "\n" + bad


@pytest.mark.parametrize(
    ("name", "typed", "cause"),
    [
        ("Name of agent 1", "Student 2", "already called"),
        ("Name of house 1", " ", "empty"),
        ("Seats in Chess", "-1", "at least 0"),
        ("Seats in Chess", "two", "whole number"),
    ],
)
def test_a_refused_field_keeps_what_was_typed(start, name, typed, cause):
    user = start()
    user.fill(name, typed)
    attributes = user.control(name).attributes
    assert (attributes["value"], attributes["aria-invalid"]) == (typed, "true")
    assert cause in user.page.all(role="alert")[0].text
    assert user.session.instance == EXAMPLES["clubs"].instance


def test_an_edit_never_shows_the_count_from_before_it(start):
    user = start(Instance({f"a{n}": [f"f{n // 2}", f"s{n // 2}"] for n in range(400)}))
    before = user["count"].text
    user.wait = False
    user.click("Remove a0")
    assert (user["count"].text, user["count"].attributes["data-state"]) == ("…", "running")
    user.wait_until(lambda: user["count"].attributes["data-state"] == "done")
    assert (before, user["count"].text) == ("1.61 × 10⁶⁰", "8.03 × 10⁵⁹")


def test_generating_pasting_and_the_gallery_each_open_an_instance(start):
    user = start()
    user.click("Generate")
    user.submit(agents="0")
    assert "Agents must be" in user.page.all("dialog")[0].text
    user.submit(agents="8", houses="9", ties="50", seed="3")
    assert user.session.instance == popmatch.generate(8, 9, length=4, ties=0.5, seed=3)
    user.click("Paste")
    user.submit(text="Name\tFirst choice\tSecond choice\na1\tx\ty\na2\tx\ty\n")
    assert user.session.instance.rankings() == {"a1": ["x", "y"], "a2": ["x", "y"]}
    user.click("Examples", EXAMPLES["grid"].title + EXAMPLES["grid"].lesson)
    assert (user["count"].text, user.host.saved[-1].example) == ("131", "grid")
    assert not user.page.all("dialog")


@pytest.mark.parametrize("label", ["JSON", "Text", "CSV"])
def test_a_downloaded_instance_reads_back(start, label):
    user = start("ties")
    user.click("Download", label, "Save file")
    (data,) = user.host.files.values()
    assert popmatch.load(data).instance.rankings() == user.session.instance.rankings()


def test_a_large_instance_is_paged_and_searched(start):
    user = start(Instance({f"a{n}": [f"f{n // 2}", f"s{n // 2}"] for n in range(5000)}))
    assert len(user.screens[-1].body) < 100_000
    user.click("Next agents")
    assert next(iter(user.matching("answer"))) == "a10"
    user.fill("Search agents", "a4999")
    assert list(user.matching("answer")) == ["a4999"]


def test_a_long_list_is_folded_but_a_moved_house_stays_in_view(start):
    user = start(Instance({"a1": [f"h{n}" for n in range(1, 21)]}))
    user.click("h6, 6th choice of a1", "Worse →", "Worse →")
    assert user.control("h6, 8th choice of a1").attributes["aria-expanded"] == "true"
    user.click("12 more", "h20, 20th choice of a1")


def test_a_mistyped_house_in_the_text_is_pointed_out(start):
    user = start()
    user.fill(TEXT, "houses: Chess\na1: Chses")
    assert "Chses" in user["text"].all(class_="notice warning")[0].text


def test_the_click_that_ends_a_renaming_reaches_the_renamed_agent(start):
    user = start()
    user.click("Add agent")
    offer = user.control("Garden").attributes["data-click"]
    user.fill("Name of agent 7", "Visitor")
    user.send(offer)
    user.click("Chess")
    assert user.session.instance.rankings()["Visitor"] == ["Garden", "Chess"]


def test_refused_pasted_text_is_there_to_correct(start):
    user = start()
    user.click("Paste")
    user.submit(text="a1: h1, (h2")
    user.click("Paste")
    assert user.control("Rankings to read").text.strip() == "a1: h1, (h2"
