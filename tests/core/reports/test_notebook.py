"""Results as short text, as HTML and as data frames."""

import base64
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest

import popmatch
from popmatch import Instance
from popmatch.base.display import Displayed

EVIL = "<img src=x onerror=alert(1)>$a$&"


def results(instance):
    solution = popmatch.solve(instance)
    yield from (instance, popmatch.load(popmatch.dumps(instance).text), solution)
    yield from filter(None, (solution.obstacle, solution.fallback))
    yield from (popmatch.count(instance), popmatch.count(instance, "estimate", samples=100, seed=1))
    yield from (
        popmatch.check(instance, {}),
        popmatch.placement(instance, {}),
        popmatch.list(instance, 3),
        popmatch.explain(instance),
    )
    yield from (
        popmatch.odds(instance),
        popmatch.sample(instance, 2, seed=1),
        popmatch.switch(instance, limit=3),
    )
    if len(instance.agents) < 10:
        mixed, comparison = (
            popmatch.odds(instance, lottery="mixed"),
            popmatch.compare(instance, seed=1),
        )
        yield from (mixed, popmatch.check(instance, mixed.odds), comparison, comparison.methods[0])
        yield from (popmatch.perfect_matching_graph(instance), popmatch.experiment([instance]))
        yield popmatch.finish(popmatch.MatchingSpace.steps(instance))
    if solution.matching is not None:
        yield popmatch.SwitchingGraph(instance, solution.matching)


SOME = Instance({EVIL: [f"{EVIL}h", "y"], "q": [f"{EVIL}h", "y"], "r": []})
NONE = Instance({agent: [f"{EVIL}h", "y"] for agent in (EVIL, "q", "r")})


class Page(HTMLParser):
    def __init__(self, result):
        super().__init__()
        self.tags, self.text, self.pictures = set(), "", []
        self.feed(result._repr_html_())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        if tag == "img":
            kind, _, data = dict(attributes)["src"].partition(",")
            assert kind == "data:image/svg+xml;base64"
            self.pictures.append("".join(ElementTree.fromstring(base64.b64decode(data)).itertext()))

    def handle_data(self, data):
        self.text += f"{data}|"


@pytest.mark.parametrize("instance", [SOME, NONE, Instance({})], ids=["some", "none", "empty"])
def test_names_stay_text(instance):
    allowed = {"div", "p", "strong", "img", "table", "thead", "tbody", "tr", "th", "td", "code"}
    for result in results(instance):
        assert Page(result).tags <= allowed
        assert "<img src=x" not in result._repr_html_()
    page = Page(instance)
    assert (EVIL in page.text and EVIL in page.pictures[0]) == bool(instance.agents)


def test_every_result_is_covered_and_graphs_have_pictures():
    shown = {type(result): result for instance in (NONE, SOME) for result in results(instance)}
    public = (getattr(popmatch, name) for name in popmatch.__all__)
    assert {
        kind for kind in public if isinstance(kind, type) and issubclass(kind, Displayed)
    } <= set(shown)
    for name in ("Instance", "Solution", "PerfectMatchingGraph", "Switching", "SwitchingGraph"):
        assert len(Page(shown[getattr(popmatch, name)]).pictures) == 1


def test_large_results_are_short_and_small_ones_whole():
    for result in results(popmatch.generate(2000, 6000, seed=1)):
        assert len(repr(result)) <= 1000
        assert len(result._repr_html_()) < 10_000
    verdict = popmatch.check(Instance({"p": ["x"]}), {})
    assert eval(repr(verdict), vars(popmatch).copy()) == verdict


def test_a_headline_never_claims_too_much():
    def title(result):
        return re.search("<strong>(.*?)</strong>", result._repr_html_())[1]

    assert title(popmatch.count(SOME)) == "2 popular matchings"
    estimate = popmatch.count(SOME, "fpras", seed=1)
    assert title(estimate).startswith("About ")
    bound = popmatch.Count(**vars(estimate) | {"lower_bound": True})
    assert title(bound).startswith("At least ")
    assert title(popmatch.solve(NONE)) == "No matching is popular"
    assert "NOT POPULAR" in Page(popmatch.solve(NONE)).text


def test_frames_hold_every_row_and_can_be_read_back():
    pytest.importorskip("pandas")
    for result in (*results(SOME), *results(NONE)):
        assert len(result.to_frame().columns) >= 2
    instance = popmatch.generate(40, 90, ties=0.3, seed=1)
    again = popmatch.read(instance.to_frame())
    assert popmatch.count(again).count == popmatch.count(instance).count
    solution = popmatch.solve(instance)
    frame = solution.to_frame()
    assert frame["popular"].all()
    assert popmatch.check(instance, frame).popular
    odds = popmatch.odds(instance).to_frame()
    assert odds.groupby("agent")["probability"].sum().tolist() == pytest.approx([1] * 40)
    assert popmatch.check(instance, odds).margin == pytest.approx(0, abs=1e-6)
    assert not popmatch.solve(NONE).to_frame()["popular"].any()


def test_estimated_odds_show_their_error_bars():
    chances, errors = (
        {"p": [("x", one), (None, other)]} for one, other in ((0.6, 0.4), (0.02, 0.03))
    )
    text = Page(popmatch.Odds(chances, False, errors=errors)).text
    assert "Estimated odds" in text
    assert "x 60.0% ±2.0%, (unmatched) 40.0% ±3.0%" in text
