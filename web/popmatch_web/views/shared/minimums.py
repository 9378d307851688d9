"""What stands in for an answer while houses are being closed, or the minimums cannot be met."""

from dataclasses import replace
from typing import Final

from popmatch import Shortfall
from popmatch_web.session import Part, act
from popmatch_web.ui.blocks import card, hint, notice, outcome, row
from popmatch_web.ui.controls import button
from popmatch_web.ui.markup import Content, Html, tag
from popmatch_web.views.instance import edits
from popmatch_web.views.shared.choices import Choices

CLOSING: Final = (
    "Each house then has its minimum or stays empty. A search chooses which houses run, aiming "
    "at the most agents placed and then the most first choices, and runs again after each edit. "
    "Popularity is among the houses left open."
)
_SHORTFALLS: Final = 5
_CLOSABLE: Final = 8


class Minimums(Part):
    def close_short(self, wanted: bool) -> None:
        document = self.session.document
        if wanted != document.close_short:
            report = "Short houses may close." if wanted else "Every house stays open."
            changed = replace(document, close_short=wanted, example=None)
            self.session.part(Choices).commit(changed, report)

    def close(self, house: str) -> None:
        closed = edits.close_house(self.session.given, house)
        report = f"Closed {self.session.document.titled(house)}: it has 0 seats now."
        self.session.part(Choices).change(closed, report)

    def card(self, key: str = "unmet") -> Html:
        """Why the session is not `ready`, and the ways on."""
        session, closing = self.session, self.session.closing()
        last_change = session.part(Choices).last_change()
        if closing and not closing.error:
            return card(key, "Closing short houses", last_change, outcome(session, closing, str))
        job = session.shortfalls()
        title = "The minimums cannot be met" if job.result else "Checking the minimums"
        # Closing fails only where the houses that have fixed places are short by themselves.
        why = outcome(session, closing, str) if closing else None
        offer = self._offer() if job.result and not closing else None
        return card(key, title, last_change, why, offer, outcome(session, job, self._unmet))

    def _offer(self) -> Content:
        if self.session.compact:
            return None
        close = button("Close short houses", act(self.close_short, True), kind="primary")
        return [tag("p", "No allocation gives every house its minimum."), row(close), hint(CLOSING)]

    def _unmet(self, shortfalls: tuple[Shortfall, ...]) -> Content:
        # A house that is short by itself has to go anyway, and that may settle the rest.
        ordered = sorted(shortfalls, key=lambda shortfall: len(shortfall.houses))
        content: list[Content] = [self._shortfall(each) for each in ordered[:_SHORTFALLS]]
        if (hidden := len(ordered) - _SHORTFALLS) > 0:
            content.append(hint(f"And {hidden:,} more, which are shown once these are settled."))
        if not self.session.compact:
            content.append(hint("You can also close a house yourself, or lower its minimum."))
        return content

    def _shortfall(self, shortfall: Shortfall) -> Html:
        document, given = self.session.document, self.session.given
        promised = {given.houses[house] for _, house in given.fixed}
        closable = [house for house in shortfall.houses if house not in promised]
        closers = [
            button(f"Close {document.titled(house)}", act(self.close, house), "close", "small")
            for house in closable[:_CLOSABLE]
        ]
        text = tag("p", f"{shortfall.describe()}.")
        tools = row(closers) if closers and not self.session.compact else None
        return notice("warning", tag("div.shortfall", text, tools), data_test="shortfall")
