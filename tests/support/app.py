"""The app without a browser: a host that records, and a user who works the HTML's controls."""

import asyncio
import json
from base64 import b64encode
from dataclasses import dataclass, field
from html.parser import HTMLParser

from popmatch import Instance
from popmatch_web.controller import Controller
from popmatch_web.gallery import DEFAULT, EXAMPLES
from popmatch_web.host import Opening, Shared, Work

TOUR = (
    *("Instance", "Matching", "Browse all", "Lottery", "Odds", "Compare", "Try your own", "Best"),
    *(
        "Count",
        "Switching",
        "Experiments",
        "How it works",
        "2 Even and odd",
        "3 s(a)",
        "4 G′",
        "5 Divide",
    ),
    *("Why it is hard", "1 First choices"),
)
"""Buttons that lead through every pane."""

HOSTILE = Instance(
    {
        "<u>x</u>": ["=1+1", "@{x}"],
        "$$x$$": ["=1+1", '"><img src=x onerror=alert(1)>'],
        "</textarea><u>": ["'&amp;", "@{x}"],
    }
)


class RecordingHost:
    def __init__(self, opening):
        self.opening, self.loaded = opening, []
        self.saved, self.copied, self.files, self.theme = [], [], {}, opening.theme

    def save(self, work):
        self.saved.append(work)

    def share_link(self, work):
        return Shared(f"link to {work.view} with seed {work.seed}")

    def embed_snippet(self, work, *, compact=True):
        return Shared(f"<iframe data-view={work.view} data-compact={compact}>")

    def download(self, name, data, media_type="text/plain"):
        self.files[name] = data

    def copy(self, text):
        self.copied.append(text)

    def set_theme(self, theme):
        self.theme = theme

    async def load(self, pack):
        self.loaded.append(pack)


@dataclass
class Element:
    tag: str
    attributes: dict
    children: list = field(default_factory=list)

    @property
    def text(self):
        return "".join(c if isinstance(c, str) else c.text for c in self.children)

    def all(self, tag=None, **attributes):
        found = []
        for child in self.children:
            if isinstance(child, Element):
                if tag in (None, child.tag) and all(
                    child.attributes.get(key.strip("_").replace("_", "-")) == value
                    for key, value in attributes.items()
                ):
                    found.append(child)
                found += child.all(tag, **attributes)
        return found

    def rows(self):
        return [[cell.text for cell in row.children] for row in self.all("tbody")[0].children]


class _Parser(HTMLParser):
    def __init__(self):
        super().__init__()
        self.open = [Element("page", {})]

    def handle_starttag(self, tag, attributes):
        element = Element(tag, dict(attributes))
        self.open[-1].children.append(element)
        if tag != "input":
            self.open.append(element)

    def handle_endtag(self, tag):
        assert self.open.pop().tag == tag

    def handle_data(self, data):
        self.open[-1].children.append(data)


class User:
    """After each use of a control the app's work is run to its end, unless `wait` is false."""

    def __init__(self, instance=DEFAULT, view="instance", **opening):
        if isinstance(instance, str):
            instance = EXAMPLES[instance].instance
        work = instance if isinstance(instance, Work) else Work(instance, view, title="Test")
        self.host = RecordingHost(Opening(work, **opening))
        self.screens = []
        self.wait = True
        self.loop = asyncio.new_event_loop()
        self.controller = Controller(self.host, self.screens.append)
        self.session = self.controller.session
        self._run(self.controller.draw)

    def _run(self, step):
        async def run():
            step()
            if self.wait:
                await self.controller.idle()

        self.loop.run_until_complete(run())

    def close(self):
        for job in self.session.running():
            job.stop()
        self.loop.run_until_complete(self.controller.idle())
        self.loop.close()

    def wait_until(self, condition):
        while not condition():
            assert self.session.running(), "the work ended first"
            self.loop.run_until_complete(asyncio.sleep(0))

    @property
    def page(self):
        screen, parser = self.screens[-1], _Parser()
        parser.feed(screen.header + screen.body + screen.overlay)
        return parser.open[0]

    def __getitem__(self, test):
        (element,) = self.page.all(data_test=test)
        return element

    def control(self, name):
        """The first control with this accessible name."""
        for element in self.page.all():
            if element.tag == "label" and element.children[0].text == name:
                return element.children[1]
            if element.tag == "label" and element.text == name:
                return element.all("input")[0]
            label = element.attributes.get("aria-label", element.text)
            if element.tag in ("button", "input", "select", "textarea") and label == name:
                return element
        raise LookupError(f"no control is called {name!r}")

    def send(self, action, *values):
        message = json.dumps([len(self.screens), *json.loads(action), *values])
        self._run(lambda: self.controller.receive(message))

    def click(self, *names):
        for name in names:
            attributes = self.control(name).attributes
            assert "disabled" not in attributes
            self.send(attributes["data-click"])

    def fill(self, name, value):
        attributes = self.control(name).attributes
        self.send(attributes.get("data-change") or attributes["data-input"], value)

    def submit(self, within=None, /, **values):
        (form,) = (self[within] if within else self.page).all("form")
        given = {e.attributes["name"]: e.attributes.get("value") for e in form.all("input")}
        self.send(form.attributes["data-submit"], given | values)

    def upload(self, name, data, test="file"):
        data = data.encode() if isinstance(data, str) else data
        file = {"name": name, "size": len(data), "content": b64encode(data).decode()}
        self.send(self[test].attributes["data-file"], file)

    def finish_move(self):
        """Tell the app that the animation has ended. Returns whether there was one."""
        clocks = [e for e in self.page.all(class_="clock") if "data-arrive" in e.attributes]
        if clocks:
            self.send(clocks[0].attributes["data-arrive"])
        return bool(clocks)

    def matching(self, test):
        rows = self[test].rows()
        return {agent: None if house == "unmatched" else house for agent, house, *_ in rows}
