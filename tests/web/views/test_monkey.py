"""Random use of every control, some of it on a screen that is already out of date."""

import random

import pytest

import popmatch
from popmatch_web.session import Document

TYPED = ["", "0", "1", "2", "x", "h1", "a1: h1, h2\na2: h1, h2", "a1: (", "<u>"]
RULED = popmatch.Instance(
    {"a1": ["h1", "h2"], "a2": ["h1"], "a3": ["h3", "h1"], "a4": ["h1", "h2"]},
    {"h1": 2, "h2": 1, "h3": 2, "h4": 0},
    minimums={"h3": 2},
    vetoes={"a2": ["h2"]},
)
SLOW = ('"too-large"', '"run"', '"run_preset"', '"slide"')


def use(user, rng, page):
    kinds = ("click", "change", "input", "submit", "arrive", "keys")
    choices = [
        (element, kind, action)
        for element in page.all()
        for kind in kinds
        if (action := element.attributes.get(f"data-{kind}"))
        and "disabled" not in element.attributes
        and not any(word in action for word in SLOW)
    ]
    element, kind, action = rng.choice(choices)
    if kind in ("click", "arrive"):
        user.send(action)
    elif kind == "keys":
        user.send(action, rng.choice(element.attributes["aria-keyshortcuts"].split()))
    elif kind == "submit":
        fields = [e.attributes["name"] for e in element.all() if "name" in e.attributes]
        user.send(action, {name: rng.choice(TYPED) for name in fields})
    elif element.tag == "select":
        user.send(action, rng.choice(element.all("option")).attributes["value"])
    elif element.attributes.get("type") == "checkbox":
        user.send(action, "checked" not in element.attributes)
    else:
        user.send(action, rng.choice(TYPED))


@pytest.mark.parametrize("seed", range(6))
def test_nothing_goes_wrong_and_the_count_is_never_stale(start, seed):
    rng = random.Random(seed)
    user = start(rng.choice(["clubs", "ties", "capacities", "none-popular"]))
    if seed >= 4:
        user.session.open(Document(RULED, "Rules", close_short=seed % 2 == 0))
    elif seed % 3 == 0:
        user.upload("bids.csv", "Name,Choice 1,Choice 2\na1,x,y\na2,x,z\n")
    page = user.page
    for _ in range(80):
        use(user, rng, page)
        page = user.page if rng.random() < 0.8 else page
        if user.page.all(data_test="count", data_state="done"):
            assert user["count"].text == f"{int(popmatch.count(user.session.instance)):,}"
