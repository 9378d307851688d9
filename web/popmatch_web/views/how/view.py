"""The How it works view: the paper's reduction, step by step, on the current instance."""

from typing import Final

import popmatch
from popmatch_web.session import Part, Session, act
from popmatch_web.ui.blocks import card, columns, notice, row
from popmatch_web.ui.controls import button, segments
from popmatch_web.ui.markup import Content, tag
from popmatch_web.ui.pager import Pager
from popmatch_web.views.how.hardness import HardnessPane
from popmatch_web.views.how.labels import LabelsPane
from popmatch_web.views.how.perfect import PerfectPane
from popmatch_web.views.how.texts import RULES, STEPS
from popmatch_web.views.shared.choices import Choices
from popmatch_web.views.shared.dialogs import Dialogs
from popmatch_web.views.shared.minimums import Minimums
from popmatch_web.views.shared.refusal import Refusal

_FIRST_WITH_G: Final = 3
"""The first step, counted from 0, that needs the graph G′."""
_GRAPHS: Final = {0: "first-choice", 1: "first-choice", _FIRST_WITH_G: "perfect"}
"""What each step offers as an SVG file."""


class HowView(Part):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.step = 0
        agents = Pager(session, "explained-agents", "agents", 12)
        self._labels, self._perfect = LabelsPane(session, agents), PerfectPane(session, agents)

    def download(self, graph: str) -> None:
        self.session.download(f"-{graph}.svg", popmatch.to_svg(self.session.instance, graph))

    def render(self) -> Content:
        session, step = self.session, self.step
        tabs = enumerate([*(tab for tab, *_ in STEPS), "Why it is hard"])
        menu = segments("Step", tabs, step, lambda number: act(self.set, "step", number))
        if step == len(STEPS):
            return [menu, session.part(HardnessPane).render()]
        _, title, *paragraphs = STEPS[step]
        if step < _FIRST_WITH_G:
            paragraphs += [texts[step] for rule, texts in RULES if rule in session.instance.rules]
        text = card(
            "step",
            title,
            (tag("p", paragraph) for paragraph in paragraphs),
            row(
                button("Back", act(self.set, "step", step - 1), "left", disabled=step == 0),
                button("Next", act(self.set, "step", step + 1), "right", "primary"),
            ),
        )
        obstacle = self._obstacle()
        graph = None if obstacle else _GRAPHS.get(step)
        files = graph and button("SVG", act(self.download, graph), "download", "small")
        last_change = session.part(Choices).last_change()
        if session.ready:
            content = obstacle or self._working()
            working = card("working", "In this instance", last_change, content, tools=files)
        else:
            working = session.part(Minimums).card("working")
        return [menu, columns(text, working, "side-first")]

    def _obstacle(self) -> Content:
        """Why this step does not apply to the instance, if it does not, and a way on."""
        session, instance = self.session, self.session.instance
        if refused := instance.rules_beyond_reduction:
            return session.part(Refusal).render("The paper's reduction", refused)
        if self.step < _FIRST_WITH_G or not (instance.groups or instance.has_capacities):
            return None
        cause = (
            "G′ cannot keep groups of houses that share a limit."
            if instance.groups
            else "G′ needs one seat a house: splitting a house into seats would change the count."
        )
        example = act(session.part(Dialogs).open_example, "ties")
        offer = button("Open an example that has G′", example, kind="small")
        return notice(
            "info",
            f"{cause} Steps 1 to 3 still hold, and the other counting methods work from them.",
            tools=None if session.compact else offer,
        )

    def _working(self) -> Content:
        if self.step < _FIRST_WITH_G:
            return self._labels.render(self.step)
        return self._perfect.render(divide=self.step > _FIRST_WITH_G)
