"""The ways on where no matching is popular or someone is left out, for any view to offer."""

import popmatch
from popmatch import GLOSSARY, Instance, Lottery, Odds, Place, Solution
from popmatch.wording import sentence
from popmatch_web.jobs import Job
from popmatch_web.session import Document, Part, act
from popmatch_web.ui.blocks import hint, notice
from popmatch_web.ui.controls import button
from popmatch_web.ui.markup import Content, Html, tag


class Choices(Part):
    pane = "best"
    """The pane of the Matching view."""
    lottery = "uniform"
    """The lottery that the user chose, where both are possible."""
    _done: tuple[Document, str] | None = None

    def replaced(self) -> None:
        self.pane, self.lottery = "best", "uniform"

    def go(self, pane: str) -> None:
        self.pane = pane
        self.session.show("matching")

    def change(self, instance: Instance, report: str) -> None:
        """Edit the given instance. A second click finds nothing left to do."""
        if instance != self.session.given:
            self.commit(self.session.document.edited(instance), report)

    def commit(self, document: Document, report: str) -> None:
        """Make a change that `last_change` reports."""
        self.session.commit(document)
        self._done = document, report

    def place(self, place: Place) -> None:
        if place != self.session.given.place:
            report = f"The rule is now “{GLOSSARY[place].title}”."
            self.commit(self.session.document.with_place(place), report)

    def undo(self) -> None:
        if self.last_change():
            self.session.undo()

    def add_seats(self) -> None:
        solution = self.session.solution().result
        if solution and _seats_would_help(solution):
            extra = solution.extra_seats or {}, solution.extra_group_seats
            report = popmatch.describe(solution).says("extra seats")
            self.change(self.session.given.with_extra_seats(*extra), f"Added the seats. {report}")

    def mixed_odds(self) -> Job[Odds]:
        instance = self.session.instance
        return self.session.job(
            "mixed odds", lambda: popmatch.odds_steps(instance, lottery="mixed")
        )

    def mixed_draw(self, odds: Odds, seed: int) -> Job[Lottery]:
        instance = self.session.instance
        return self.session.job(
            "mixed draw", lambda: popmatch.sample_steps(instance, seed=seed, odds=odds), seed
        )

    def last_change(self) -> Html | None:
        """What the last click here changed, for as long as Undo would take back just that."""
        if self._done is None or self._done[0] is not self.session.document:
            return None
        undo = button("Undo this", act(self.undo), "undo", "small")
        return notice("good", self._done[1], tools=undo, data_test="changed", id="changed")

    def without_popular(self, solution: Solution) -> Content:
        """Why no matching is popular, and what can be done."""
        if solution.obstacle is None:
            return None
        told = popmatch.describe(solution)
        seats = _way(
            "Add seats",
            told.says("extra seats"),
            button("Add the seats", act(self.add_seats), "plus"),
        )
        obstacle = tag("p.hint", sentence(told.says("obstacle")), data_test="obstacle")
        ways = [self._lottery(), seats if _seats_would_help(solution) else None, self._comparison()]
        return [
            tag(
                "p",
                "However you share out the houses, some other way would win a vote among the "
                "agents. That is common when many want the same ones. ",
                told.says("ways on"),
            ),
            tag("div.ways", ways, data_test="ways"),
            obstacle if solution.obstacle.agents else None,
        ]

    def _lottery(self) -> Html:
        return _way(
            "Hold a fair lottery",
            GLOSSARY["mixed"].meaning,
            button("Go to the lottery", act(self.go, "lottery"), "dice", "primary"),
        )

    def _comparison(self) -> Html:
        return _way(
            "Compare the usual methods",
            "See how many get their first choice by each method and how narrowly it would be "
            "outvoted. Then hand out the one that you prefer.",
            button("Compare methods", act(self.go, "compare"), "right"),
        )


def _way(title: str, text: str, action: Html) -> Html:
    return tag("div.way", tag("h3", title), hint(text), action)


def _seats_would_help(solution: Solution) -> bool:
    """With more seats other houses might close, so then nothing can be promised."""
    return bool(solution.extra_seats or solution.extra_group_seats) and not solution.closed
