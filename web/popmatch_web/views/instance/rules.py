"""The card that holds the rules together, and is out of sight until one is wanted."""

from popmatch import GLOSSARY, PLACES, Instance, Matching
from popmatch.wording import closed_houses
from popmatch_web.session import Part, Session, act
from popmatch_web.ui.blocks import card, hint, outcome, section
from popmatch_web.ui.controls import checkbox, segments
from popmatch_web.ui.markup import Html, tag
from popmatch_web.views.instance.agent_rules import AgentRules
from popmatch_web.views.instance.fields import Fields
from popmatch_web.views.instance.groups import GroupsEditor
from popmatch_web.views.shared.choices import Choices
from popmatch_web.views.shared.minimums import CLOSING, Minimums


class RulesEditor(Part):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.replaced()

    def replaced(self) -> None:
        self.wanted = False

    def open(self) -> None:
        self.wanted = True
        self.session.part(Fields).focus = "group-of-0"

    @property
    def shown(self) -> bool:
        # The controls stay when the last rule is taken away, so that another can be made. They
        # do not arrive while text is being typed, which they would push off the screen.
        document = self.session.document
        self.wanted = self.wanted or (document.instance.has_rules and document.draft is None)
        return self.wanted

    def render(self, matching: Matching | None) -> Html:
        """`matching` is the one on show."""
        session = self.session
        topics = tag(
            "div.topics",
            self._place(),
            self._minimums(),
            session.part(GroupsEditor).render(matching),
            session.part(AgentRules).render(),
            inert=session.document.fault is not None,
        )
        return card("rules", "Rules", topics)

    def _place(self) -> Html:
        choices, place = self.session.part(Choices), self.session.given.place
        options = [(key, GLOSSARY[key].title) for key in PLACES]
        title = "How many to place"
        return section(
            "place",
            title,
            segments(title, options, place, lambda key: act(choices.place, key)),
            hint(GLOSSARY[place].meaning),
        )

    def _minimums(self) -> Html:
        session = self.session
        asked = session.document.close_short
        about = hint("A house's minimum, under Min above, is the fewest agents that it may have.")
        if not (session.given.minimums or asked):
            return section("minimums", "Minimums", about)
        toggle = act(session.part(Minimums).close_short)
        closing = session.closing()
        return section(
            "minimums",
            "Minimums",
            about,
            checkbox("Close houses that are short of their minimum", asked, toggle),
            hint(CLOSING),
            outcome(session, closing, self._closed) if closing and not closing.error else None,
        )

    def _closed(self, running: Instance) -> Html:
        names = [self.session.document.titled(running.houses[house]) for house in running.closed]
        text = f"{closed_houses(names)}."
        return tag("p", text if names else "No house is closed.", data_test="closed-houses")
